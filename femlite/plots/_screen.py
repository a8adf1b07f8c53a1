"""The same panels, drawn again and again at speed, for the labs.

Ticks and text cost matplotlib far more than data do. So each such layer is drawn once on a clear
sheet, and its pixels are kept and pasted whenever the same layer is wanted in the same place.
"""

from __future__ import annotations

import re
import struct
import zlib
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.image import BboxImage
from matplotlib.transforms import Bbox, TransformedBbox
from PIL import Image

from femlite.checks import InputError
from femlite.plots._axis import Axis, Ticks
from femlite.plots._colours import Scale
from femlite.plots._digits import Digits
from femlite.plots._figure import TYPE, CourseSlot, Panels, Place, arrange, rows_of, styled
from femlite.plots._slot import BOTTOM, LEFT, RIGHT, TOP, Panel
from femlite.plots._style import DPI, FONT, POINT, text_width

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
_WORDS = re.compile("[^-−0-9.·/⁻⁰¹²³⁴-⁹]")  # a character that is no part of a number


class _LiveSlot(CourseSlot):
    """Places a panel by arithmetic, paints each layer at once, and leaves no artist behind."""

    def __init__(self, ax: Axes, place: Place, page: RendererAgg, sheet: RendererAgg) -> None:
        super().__init__(ax, place)
        self._page, self._sheet = page, sheet
        self.box: tuple[int, int, int, int] = place[:4]  # of the axes: x, y, width, height

    def show(self, panel: Panel) -> None:
        super().show(panel)
        if self.geometry:
            # Each spine apart, so as not to paste what they enclose.
            for side, spine in self.ax.spines.items():
                self.fixture([spine].copy, (side, self.box))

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

    def axes(
        self, x: Axis, y: Axis, aspect: float | None = None, grid: bool = False, fixed: bool = False
    ) -> None:
        """Place the axes, as large as fits with the given height over width."""
        place, em, ax = self.place, self.em, self.ax
        height = place.height - place.footer - (TOP + BOTTOM) * em
        tall = min(height, aspect * (place.width - (LEFT + RIGHT) * em)) if aspect else height
        y_marks = y.marks(int(np.clip(tall / (2.6 * em), 1, 5)))
        if y.ticks is None and tall < 1.1 * em * len(y_marks):  # a thin strip has room for its ends
            y_marks = y_marks[:: max(1, len(y_marks) - 1)]
        digits = 0.9 * max((text_width(label) for _, label in y_marks if label), default=0)
        left = max(LEFT, digits + (2.1 if y.label else 0.8)) * em
        room = place.width - left - RIGHT * em
        width, tall = room, height
        if aspect:
            width, tall = min(room, height / aspect), min(height, room * aspect)
        x0 = round(place.x + left + (room - width) / 2)
        y0 = round(place.y + place.footer + BOTTOM * em + (height - tall) / 2)
        self.box = box = (x0, y0, max(2, round(width)), max(2, round(tall)))
        self.size, self.room = box[2:], (place.width - left) / em + RIGHT
        self.geometry = (box, x.limits, y.limits, x.log, y.log)
        ax.set_position(box / np.tile(ax.figure.get_size_inches() * DPI, 2))
        scales = ["log" if axis.log else "linear" for axis in (x, y)]
        if scales != [ax.get_xscale(), ax.get_yscale()]:
            ax.update({"xlim": (1, 10), "ylim": (1, 10), "xscale": scales[0], "yscale": scales[1]})
        if (x.limits, y.limits) != (ax.get_xlim(), ax.get_ylim()):
            ax.set_xlim(x.limits)
            ax.set_ylim(y.limits)

        def along_x() -> list[Artist]:
            marks = x.marks(int(np.clip(width / (3.6 * em), 1, 6)))
            if 0.6 * em * sum(len(label) + 1 for _, label in marks) > width:
                marks = x.marks(2)
            ax.xaxis.set_label_coords(0.5, -1.55 * em / box[3])
            return self._ticks(ax.xaxis, marks, x.label, grid, place.width - 2 * left + 2 * em)

        def along_y() -> list[Artist]:
            ax.yaxis.set_label_coords(-(digits + 0.8) * em / box[2], 0.5)
            return self._ticks(ax.yaxis, y_marks, y.label, grid, height + 3 * em)

        self.fixture(along_x, ("x", x, box, grid))
        self.fixture(along_y, ("y", y, box, grid))

    def by_hand(self, draw: Callable[[Any], object]) -> None:
        before = set(self.ax.get_children())
        try:
            draw(self.ax)
        finally:
            added = [artist for artist in self.ax.get_children() if artist not in before]
            for artist in sorted(added, key=Artist.get_zorder):
                artist.draw(self._page)
                artist.remove()

    def _ticks(self, axis: Any, marks: Ticks, label: str, grid: bool, room: float) -> list[Artist]:
        size, words = self.em * POINT, any(map(_WORDS.search, (text for _, text in marks)))
        axis.set_ticks([at for at, _ in marks])
        axis.set_ticklabels([text * words for _, text in marks], parse_math=False, size=0.9 * size)
        axis.set_ticks([], minor=True)
        axis.grid(grid)
        scale = min(1.0, room / self.em / text_width(label)) if len(label) > 8 else 1.0
        axis.set_label_text(label, size=scale * size, family=FONT, parse_math=False, usetex=False)
        return [axis] if words else [axis, *(self._number(axis, *mark) for mark in marks)]

    def _number(self, axis: Any, at: float, text: str) -> Digits:
        x, y, width, height = self.box
        low, value, high = axis.get_transform().transform(
            np.insert(axis.get_view_interval(), 1, at)
        )
        share, size, gap = (value - low) / (high - low), 0.9 * self.em, 5 / POINT
        if axis is self.ax.xaxis:
            return Digits(text, size, x + share * width, y - gap - 0.76 * size, 0.5)
        return Digits(text, size, x - gap, y + share * height - 0.38 * size, 1)

    def title(self, title: str, **_: Any) -> None:
        def text() -> list[Artist]:
            CourseSlot.title(self, title)
            return [self.ax.title]

        self.fixture(text, ("title", title, self.box))

    def colour_bar(self, scale: Scale) -> None:
        """An image and three numbers: matplotlib's own takes as long as the rest of a redraw."""
        wide, beneath = self._bar_width(), self._beneath()

        def bar() -> list[Artist]:
            box = Bbox.from_bounds(0.5 - wide / 2, -BOTTOM - 0.95, wide, 0.75)
            image = BboxImage(TransformedBbox(box, beneath), clip_on=False)
            image.set_data(scale.paint(np.linspace(scale.low, scale.high, 255)[None]))
            return [image]

        self.layer(bar, ("bar", scale.colours, self.box))
        x, y, width, _ = self.box
        for k, text in enumerate(scale.labels()):
            if k != 1 or not self._crowded(scale):
                at = x + width * (0.5 + (k - 1) * wide / 2), y - (BOTTOM + 1.95) * self.em
                Digits(text, 0.9 * self.em, *at, k / 2).draw(self._page)

    def legend(self, panel: Panel) -> None:
        def legend() -> list[Artist]:
            return [self.legend_of([self.line([], [], key) for key in panel.legend], panel)]

        self.fixture(legend, ("legend", *panel.legend, self.box, bool(panel.scale)))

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
        self._figure = Figure(dpi=DPI)
        FigureCanvasAgg(self._figure)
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
            styled(self._figure.add_axes((0, 0, 1, 1)), TYPE)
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
    rgb = np.frombuffer(Image.fromarray(rgba).tobytes("raw", "RGB"), np.uint8).reshape(height, -1)
    rows = np.full((height, 1 + 3 * width), 2, np.uint8)  # a row starts with its filter: 2 is "up"
    rows[0, 1:] = rgb[0]
    np.subtract(rgb[1:], rgb[:-1], out=rows[1:, 1:])
    chunks = [
        b"IHDR" + struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0),
        b"IDAT" + zlib.compress(rows.data, 1),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
