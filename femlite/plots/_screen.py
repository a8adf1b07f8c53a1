"""The same panels, drawn again and again at speed, for the labs.

Ticks and text cost matplotlib far more than data do. So each such layer is drawn once on a clear
sheet, and its pixels are kept and pasted whenever the same layer is wanted in the same place.
"""

from __future__ import annotations

import struct
import zlib
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from PIL import Image

from femlite.core.checks import InputError
from femlite.plots._figure import Panels, arrange, blank, new_axes, rows_of
from femlite.plots._slot import Panel, Place, Slot
from femlite.plots._style import DPI

Stamp = tuple[int, int, np.ndarray]  # x and y of the lower left corner; RGBA rows from the bottom


class _Stamps:
    """The layers used most recently, by all labs together, up to a budget of bytes at density 1."""

    def __init__(self, budget: int) -> None:
        self._budget, self._used = budget, 0
        self._kept: OrderedDict[Hashable, Stamp] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], Stamp], density: float = 1.0) -> Stamp:
        if key not in self._kept:
            self._kept[key] = make()
            self._used += self._kept[key][2].nbytes + 1000
        self._kept.move_to_end(key)
        while self._used > self._budget * max(1, density) ** 2 and len(self._kept) > 1:
            self._used -= self._kept.popitem(last=False)[1][2].nbytes + 1000
        return self._kept[key]


_STAMPS = _Stamps(8_000_000)


class _LiveSlot(Slot):
    """Paints each layer at once, and leaves no artist behind."""

    def __init__(self, ax: Axes, place: Place, page: RendererAgg, sheet: RendererAgg) -> None:
        super().__init__(ax, place)
        self._page, self._sheet = page, sheet

    def layer(self, build: Callable[[], Iterable[Artist]], key: Hashable = None) -> None:
        self.fixture(lambda: map(self._adopt, build()), key)

    def fixture(self, prepare: Callable[[], Iterable[Artist]], key: Hashable) -> None:
        if key is None:
            for artist in prepare():
                artist.draw(self._page)
            return
        key = (self.place, self._page.dpi, key)
        x, y, pixels = _STAMPS.get(key, lambda: self._stamp(prepare()), self._page.dpi / DPI)
        if pixels.size:
            self._page.draw_image(self._page.new_gc(), x, y, pixels)

    def _adopt(self, artist: Artist) -> Artist:
        artist.set_figure(self.ax.figure)
        artist.axes = self.ax
        artist.set_clip_box(self.ax.bbox)
        if not artist.is_transform_set():
            artist.set_transform(self.ax.transData)
        return artist

    def _stamp(self, artists: Iterable[Artist]) -> Stamp:
        region = _region(self._sheet, self.place)
        region.view(np.uint32)[:] = 0
        for artist in artists:
            artist.draw(self._sheet)
        inked = region.view(np.uint32)[..., 0] != 0
        rows, columns = np.flatnonzero(inked.any(axis=1)), np.flatnonzero(inked.any(axis=0))
        if not rows.size:
            return 0, 0, np.empty(0)
        pixels = region[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1].copy()
        x, y = (round(at * self._page.dpi / DPI) for at in self.place[:2])
        return x + int(columns[0]), y + int(rows[0]), pixels


def _region(renderer: RendererAgg, place: Place) -> np.ndarray:
    """A view of the pixels of a place, with rows from the bottom."""
    edges = place.x, place.x + place.width, place.y, place.y + place.height
    left, right, bottom, top = (round(at * renderer.dpi / DPI) for at in edges)
    return np.asarray(renderer.buffer_rgba())[::-1][bottom:top, left:right]


class Screen:
    """One retained figure that turns panels into PNG bytes."""

    def __init__(self, projector: bool = False) -> None:
        self._projector = projector
        self._figure = blank((1, 1))
        self._page = self._sheet = RendererAgg(1, 1, DPI)
        self._shown: list[tuple[Panel, Place]] = []

    def png(self, panels: Panels, density: float = 1.0) -> bytes:
        """The picture, 1000 `density` pixels wide. Its layout is the same at every density."""
        if not 0.25 <= density <= 8:
            raise InputError(f"density is pixels to a pixel of the page: 0.25 to 8, not {density}.")
        size, placed = arrange(rows_of(panels), self._projector)
        shown, self._shown = self._shown, []  # an interrupted drawing is never reused
        sheet = round(size[0] * density), round(size[1] * density), DPI * density
        if sheet != (self._page.width, self._page.height, self._page.dpi):
            self._figure.set_dpi(DPI * density)
            self._figure.set_size_inches(size[0] / DPI, size[1] / DPI)
            self._page, self._sheet, shown = RendererAgg(*sheet), RendererAgg(*sheet), []
        while len(self._figure.axes) < len(placed):
            new_axes(self._figure)
        for ax, (panel, place) in zip(self._figure.axes, placed):
            if (panel, place) not in shown:
                _region(self._page, place).view(np.uint32)[:] = 0xFFFFFFFF
                _LiveSlot(ax, place, self._page, self._sheet).show(panel)
        self._shown = placed
        return _png(np.asarray(self._page.buffer_rgba()))


def _png(rgba: np.ndarray) -> bytes:
    """An RGB PNG with each row stored as its difference from the row above.

    Pillow tries every filter on every row, which takes two and a half times as long.
    """
    height, width, _ = rgba.shape
    rgb = np.asarray(Image.fromarray(rgba).convert("RGB")).reshape(height, -1)
    rows = np.full((height, 1 + 3 * width), 2, np.uint8)  # a row starts with its filter: 2 is "up"
    rows[0, 1:], rows[1:, 1:] = rgb[0], rgb[1:] - rgb[:-1]
    chunks = [
        b"IHDR" + struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0),
        b"IDAT" + zlib.compress(rows.data, 1),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
