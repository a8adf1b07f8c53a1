"""A panel, and how it draws itself in a matplotlib Axes. Lengths are in pixels."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.cm import ScalarMappable
from matplotlib.image import AxesImage
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text

from femlite.checks import InputError
from femlite.plots._axis import Axis
from femlite.plots._colours import Scale
from femlite.plots._display import Shown
from femlite.plots._style import FONT, GREY, INK, POINT, Range, literal, text_width

# The room around the axes, and the height of a colour bar and of a legend's row, in type sizes.
LEFT, RIGHT, TOP, BOTTOM, BAR, ROW = 3.9, 1.5, 2.3, 2.9, 2.4, 1.25


class Key(NamedTuple):
    """One entry of a legend."""

    label: str
    colour: str
    style: Any = "-"
    marker: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Panel(Shown):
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

    def _figure(self) -> Any:
        from femlite.plots._figure import picture_of

        return picture_of(self)

    def legend_shape(self, room: float) -> tuple[int, int, float]:
        """The rows and columns of a legend in `room` type sizes, and its width in its own."""
        widths = np.array([text_width(key.label) + 2.9 for key in self.legend])
        for rows in range(1, len(widths) + 1):
            columns = np.array_split(widths, -(-len(widths) // rows))
            if 0.8 * (width := sum(map(max, columns))) <= room - LEFT + RIGHT or len(columns) == 1:
                return rows, len(columns), width
        return 0, 0, 0.0

    def footer(self, room: float) -> float:
        """The height of the colour bar and legend, in type sizes."""
        rows = self.legend_shape(room)[0]
        return (BAR if self.scale else 0) + (ROW * rows + 0.3 if rows else 0)


class Slot:
    """Draws a panel in anyone's Axes, as ordinary artists, and leaves the rest to matplotlib."""

    def __init__(self, ax: Any, size: Sequence[float], em: float) -> None:
        self.ax, self.em = ax, em
        self.size = round(size[0]), round(size[1])  # of the axes, as far as it is known
        self.geometry: Hashable = None  # in a lab: all that fixes where a data point lands
        self.taken = len({str(line.get_color()) for line in ax.lines} - {GREY})  # colours in use
        self._colours: Any = None  # the image that the colour bar explains

    def show(self, panel: Panel) -> None:
        panel.draw(self)
        if str(panel.title).strip():
            self.title(str(panel.title))
        if panel.scale:
            self.colour_bar(panel.scale)
        if panel.legend:
            self.legend(panel)

    def layer(self, build: Callable[[], Iterable[Artist]], key: Hashable = None) -> None:
        """Add artists. A key promises that they depend on nothing but it and the place."""
        for artist in build():
            if isinstance(artist, Line2D):
                self.ax.add_line(artist)
            elif isinstance(artist, AxesImage):
                self._colours = self.ax.add_image(artist)
                artist.set_in_layout(False)  # or a zoom would make room for all of it
                artist.sticky_edges.x[:], artist.sticky_edges.y[:] = np.reshape(
                    artist.get_extent(), (2, 2)
                )
            else:
                self.ax.add_artist(artist)

    def axes(
        self, x: Axis, y: Axis, aspect: float | None = None, grid: bool = False, fixed: bool = False
    ) -> None:
        """Set up the axes, with this height over width. Unless fixed, they grow to hold more."""
        ax, shared = self.ax, self.ax.has_data()
        for axis, wish, name in ((ax.xaxis, x, "x"), (ax.yaxis, y, "y")):
            if wish.log:
                ax.set(**{f"{name}scale": "log"})
            if wish.ticks is not None:
                axis.set_ticks([at for at, _ in wish.ticks], [text for _, text in wish.ticks])
                axis.set_ticks([], minor=True)
                literal(*axis.get_ticklabels())
            if wish.label:
                literal(axis.set_label_text(wish.label))
            getattr(ax, f"set_{name}lim")(wish.limits, auto=not fixed)
        if grid:
            ax.grid(True)
        else:
            ax.update_datalim(np.transpose([x.limits, y.limits]))
        if shared and not fixed:
            ax.autoscale()  # when it is next drawn
        if aspect:
            ax.set_aspect(aspect * np.ptp(x.limits) / np.ptp(y.limits))
            width = min(self.size[0], self.size[1] / aspect)
            self.size = max(2, round(width)), max(2, round(width * aspect))

    def no_axes(self, xlim: Range = (0, 1), ylim: Range = (0, 1), aspect: Any = None) -> None:
        """Coordinates with no frame and no ticks."""
        self.axes(Axis(xlim, ticks=()), Axis(ylim, ticks=()), aspect, fixed=True)
        self.ax.set_axis_off()
        self.geometry = None

    def by_hand(self, draw: Callable[[Any], object]) -> None:
        draw(self.ax)

    def title(self, title: str, **style: Any) -> None:
        literal(self.ax.set_title(title, **style))

    def colour_bar(self, scale: Scale) -> None:
        beyond = ["neither", "min", "max", "both"][scale.below + 2 * scale.above]
        self.ax.figure.colorbar(self._mappable(scale), ax=self.ax, extend=beyond)

    def _mappable(self, scale: Scale) -> Any:
        return self._colours or ScalarMappable(**scale.style)

    def legend(self, panel: Panel) -> None:
        """The legend of all that the Axes holds, and of the panel's parts and bars."""
        ours = {key.label for key in panel.legend}
        held = {line.get_label() for line in self.ax.lines}
        self.layer(lambda: [self.line([], [], k) for k in panel.legend if k.label not in held])
        handles, labels = self.ax.get_legend_handles_labels()
        handles += [h for h in self.ax.lines if h.get_label() in ours - set(labels)]  # as "_wall"
        self.legend_of(handles, panel)

    def legend_of(self, handles: list[Any], panel: Panel, **style: Any) -> Legend:
        legend = self.ax.legend(handles, ["-"] * len(handles), **style)
        for text, handle in zip(legend.get_texts(), handles):
            text.set_text(handle.get_label())
            if any(handle.get_label() == key.label for key in panel.legend):
                literal(text)
        return legend

    def text(self, x: float, y: float, text: str, scale: float = 1.0, **style: Any) -> Text:
        """Literal text, centred at a point in the data's coordinates unless told otherwise."""
        style = {"ha": "center", "va": "center", "color": INK, "clip_on": False, **style}
        size = scale * self.em * POINT
        return Text(x, y, text, size=size, family=FONT, parse_math=False, usetex=False, **style)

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
