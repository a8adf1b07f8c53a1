"""A panel, and the rectangle of a figure in which it draws itself. Lengths are in pixels."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.image import BboxImage
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox, TransformedBbox

from femlite.core.checks import InputError
from femlite.plots._axis import Axis, Ticks
from femlite.plots._colours import Scale
from femlite.plots._style import DPI, FONT, INK, POINT, fitted, text_width

# The room around the axes, and the height of a colour bar and of a legend's row, in type sizes.
LEFT, RIGHT, TOP, BOTTOM, BAR, ROW = 3.9, 1.5, 2.3, 2.9, 2.4, 1.25


class Key(NamedTuple):
    """One entry of a legend."""

    label: str
    colour: str
    style: Any = "-"
    marker: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Panel:
    """One picture, described but not yet drawn. It shows itself as a notebook cell's value."""

    title: str
    draw: Callable[[Slot], None]
    width: float = 1.0  # its share of a row
    aspect: float | None = None  # height over width, where the shape matters
    scale: Scale | None = None  # the colour bar
    legend: Sequence[Key] = field(default=())
    alt: str = ""  # what it shows, for a reader who cannot see it

    def __post_init__(self) -> None:
        if not 0 < self.width < np.inf:
            raise InputError(f"width is a panel's share of its row: positive, not {self.width}.")

    def __repr__(self) -> str:
        return "<femlite figure>"

    def _repr_png_(self) -> bytes:
        from femlite.plots._figure import figure, png_of

        return png_of(figure(self))

    def legend_widths(self, columns: int) -> list[float]:
        """The width of each of the legend's columns, in units of its type size."""
        widths = [text_width(key.label) + 3.1 for key in self.legend]
        return [max(widths[k::columns]) for k in range(columns)]

    def legend_shape(self, room: float) -> tuple[int, int]:
        """The fewest rows, and their columns, that hold the legend in `room` type sizes."""
        count = len(self.legend)
        for rows in range(1, count):
            if 0.9 * sum(self.legend_widths(columns := -(-count // rows))) <= room:
                return rows, columns
        return count, 1

    def footer(self, room: float) -> float:
        """The height of the colour bar and legend, in type sizes."""
        rows = self.legend_shape(room)[0]
        return (BAR if self.scale else 0) + (ROW * rows + 0.3 if rows else 0)


class Place(NamedTuple):
    """Where a panel goes, from the figure's lower left corner, and its type size."""

    x: int
    y: int
    width: int
    height: int
    footer: int
    em: float


class Slot:
    """Draws one panel, layer by layer, as ordinary artists of a matplotlib Axes."""

    def __init__(self, ax: Axes, place: Place) -> None:
        self.ax, self.place, self.em = ax, place, place.em
        self.geometry: Hashable = None  # all that fixes where a data point lands
        self.box: tuple[int, int, int, int] = place[:4]  # of the axes: x, y, width, height
        self._floor = float(place.y + place.footer)  # the top of what is left of the footer
        self._depth = 2.0

    def layer(self, build: Callable[[], Iterable[Artist]], key: Hashable = None) -> None:
        """Add artists on top. A key promises that they depend on nothing but it and the place."""
        for artist in build():
            self._depth += 0.001
            artist.set_zorder(self._depth)
            if isinstance(artist, Line2D):
                self.ax.add_line(artist)
            else:
                self.ax.add_artist(artist)

    def fixture(self, prepare: Callable[[], Iterable[Artist]], key: Hashable) -> None:
        """Set up artists that the Axes owns already."""
        prepare()

    def show(self, panel: Panel) -> None:
        panel.draw(self)
        if self.geometry:
            self.fixture(self.ax.spines.values, ("spines", self.box))
        self._title(str(panel.title))
        if panel.scale:
            self._colour_bar(panel.scale)
        if panel.legend:
            self._legend(panel)

    def axes(self, x: Axis, y: Axis, aspect: float | None = None, grid: bool = False) -> None:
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
        self._floor = y0 - BOTTOM * em
        self.geometry = (box, x.limits, y.limits, x.log, y.log)
        ax.set_position(self._fractions(*box))
        scales = ["log" if axis.log else "linear" for axis in (x, y)]
        if scales != [ax.get_xscale(), ax.get_yscale()]:
            ax.update({"xlim": (1, 10), "ylim": (1, 10), "xscale": scales[0], "yscale": scales[1]})
        ax.set_xlim(x.limits)
        ax.set_ylim(y.limits)

        def along_x() -> list[Artist]:
            marks = x.marks(int(np.clip(width / (3.6 * em), 1, 6)))
            if 0.6 * em * sum(len(label) + 1 for _, label in marks) > width:
                marks = x.marks(2)
            ax.xaxis.set_label_coords(0.5, -1.55 * em / box[3])
            return [self._ticks(ax.xaxis, marks, x.label, grid, place.width - 2 * left + 2 * em)]

        def along_y() -> list[Artist]:
            ax.yaxis.set_label_coords(-(digits + 0.8) * em / box[2], 0.5)
            return [self._ticks(ax.yaxis, y_marks, y.label, grid, height + 3 * em)]

        self.fixture(along_x, ("x", x, box, grid))
        self.fixture(along_y, ("y", y, box, grid))

    def no_axes(self) -> None:
        """Use the whole slot, with coordinates from 0 to 1 and no ticks."""
        self.ax.set_position(self._fractions(*self.box))
        self.ax.set_axis_off()

    def text(self, x: float, y: float, text: str, scale: float = 1.0, **style: Any) -> Text:
        """Literal text, centred at a point in the data's coordinates unless told otherwise."""
        style = {"ha": "center", "va": "center", "color": INK, "clip_on": False, **style}
        size = scale * self.em * POINT
        return Text(x, y, text, size=size, family=FONT, parse_math=False, usetex=False, **style)

    def caption(self, x: float, y: float, text: str, scale: float = 1.0, **style: Any) -> None:
        """Add text at a pixel of the figure."""
        figure = self.ax.figure
        u, v, _, _ = self._fractions(x, y, 0, 0)
        self.layer(
            lambda: [self.text(u, v, text, scale, transform=figure.transFigure, **style)],
            ("caption", x, y, text, scale, *style.items()),
        )

    def _fractions(
        self, x: float, y: float, w: float, h: float
    ) -> tuple[float, float, float, float]:
        width, height = np.multiply(self.ax.figure.bbox.size, DPI / self.ax.figure.dpi)
        return x / width, y / height, w / width, h / height

    def _ticks(self, axis: Any, marks: Ticks, label: str, grid: bool, room: float) -> Artist:
        size = self.em * POINT
        axis.set_ticks([at for at, _ in marks])
        axis.set_ticklabels([text for _, text in marks], parse_math=False, size=0.9 * size)
        axis.set_ticks([], minor=True)
        axis.grid(grid)
        scale = min(1.0, room / self.em / text_width(label)) if len(label) > 8 else 1.0
        axis.set_label_text(label, size=scale * size, family=FONT, color=INK, parse_math=False)
        return axis

    def _title(self, title: str) -> None:
        if not title.strip():
            return
        place, (x, y, width, height) = self.place, self.box
        text, scale = fitted(title, place.width / self.em - 0.8)
        half = 0.5 * self.em * (scale * max(map(text_width, text.split("\n"))) + 0.6)
        centre = min(x + width / 2, place.x + place.width - half)
        top = min(y + height + TOP * self.em, place.y + place.height)
        self.caption(round(centre), top - 0.52 * TOP * self.em, text, scale, linespacing=1.05)

    def _colour_bar(self, scale: Scale) -> None:
        place, em = self.place, self.em
        width = min(place.width - (LEFT + RIGHT) * em, 22 * em)
        x = round(place.x + (place.width + (LEFT - RIGHT) * em - width) / 2)
        y = round(self._floor - 0.95 * em)
        self._floor -= BAR * em

        def bar() -> list[Artist]:
            box = Bbox.from_bounds(*self._fractions(x, y, width, 0.75 * em))
            image = BboxImage(TransformedBbox(box, self.ax.figure.transFigure), clip_on=False)
            image.set_data(scale.palette[None, :-1])
            return [image]

        self.layer(bar, ("bar", scale.colours, y))
        low, middle, high = scale.labels()
        self.caption(x, y - 0.75 * em, low, 0.9, ha="left")
        self.caption(x + width, y - 0.75 * em, high, 0.9, ha="right")
        if 0.62 * (2 * max(len(low), len(high)) + len(middle)) < width / em:
            self.caption(x + width / 2, y - 0.75 * em, middle, 0.9)

    def _legend(self, panel: Panel) -> None:
        place, em = self.place, self.em
        columns = panel.legend_shape(place.width / em)[1]
        edges = np.cumsum([0, *panel.legend_widths(columns)])
        scale = min(0.9, place.width / em / edges[-1])
        edges = scale * em * edges
        start = max(place.x, self.box[0] + (self.box[2] - edges[-1]) / 2)
        start = min(start, place.x + place.width - edges[-1]) + 0.4 * em
        for k, key in enumerate(panel.legend):
            x = round(start + edges[k % columns])
            y = round(self._floor - (k // columns + 0.6) * ROW * em)
            self._sample(key, x, y, 1.7 * scale * em)
            self.caption(x + 2.1 * scale * em, y, key.label, scale, ha="left")

    def _sample(self, key: Key, x: float, y: float, length: float) -> None:
        x0, y0, dx, _ = self._fractions(x, y, length, 0)
        xs, transform = [x0, x0 + dx / 2, x0 + dx], self.ax.figure.transFigure
        self.layer(
            lambda: [
                self.line(xs, [y0] * 3, key, markevery=[1], transform=transform, clip_on=False)
            ],
            ("sample", key[1:], x, y, length),
        )

    def line(self, x: Any, y: Any, key: Key, **style: Any) -> Line2D:
        """A line in the colour, dashes and marker of a legend's entry."""
        return Line2D(
            x,
            y,
            color=key.colour,
            linestyle=key.style or "none",
            marker=key.marker or "none",
            linewidth=0.115 * self.em,
            markersize=0.38 * self.em,
            label=key.label,
            **style,
        )
