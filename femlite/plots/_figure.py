"""Panels in rows, as an ordinary matplotlib figure."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import LinearLocator
from matplotlib.transforms import Affine2D, ScaledTranslation, blended_transform_factory

from femlite.checks import InputError
from femlite.plots._axis import Axis, Numbers, RoundTicks
from femlite.plots._colours import Scale
from femlite.plots._display import Picture, in_pyplot, shown_once
from femlite.plots._slot import BAR, BOTTOM, LEFT, RIGHT, TOP, Panel, Slot
from femlite.plots._style import COLOURS, DPI, INK, POINT, fitted

WIDTH = 1000  # pixels: a notebook's column on a laptop
TYPE, PROJECTOR_TYPE = 16.0, 20.0
_LEGEND = {"loc": "upper center", "frameon": False, "labelcolor": INK, "labelspacing": 0.3}
_LEGEND |= {"handlelength": 1.7, "handletextpad": 0.4, "columnspacing": 0.8, "borderaxespad": 0}
_BLANK = Panel("", lambda slot: slot.no_axes())  # fills up the last row

Panels = Panel | Sequence[Panel | Sequence[Panel]]


class Place(NamedTuple):
    """Where a panel goes, from the figure's lower left corner, and its type size."""

    x: int
    y: int
    width: int
    height: int
    footer: int
    em: float


def rows_of(panels: Panels, columns: int | None = None) -> list[list[Panel]]:
    """A list of lists gives the rows. A flat list is wrapped, at three a row unless told."""
    items: list[Any] = list(panels) if isinstance(panels, Sequence) else [panels]
    rows = [list(item) if isinstance(item, list | tuple) else [item] for item in items]
    flat = [panel for row in rows for panel in row]
    strangers = [type(panel).__name__ for panel in flat if not isinstance(panel, Panel)]
    if strangers or not rows or not all(rows):
        raise InputError(
            "A figure is made of panels, such as plots.field(flow.pressure), "
            f"but got {'a ' + strangers[0] if strangers else 'none'}."
        )
    if any(isinstance(item, list | tuple) for item in items):
        return rows
    if columns is None:
        columns = math.ceil(len(flat) / math.ceil(len(flat) / 3))
    if not isinstance(columns, int) or columns < 1:
        raise InputError(f"columns must be a positive whole number, not {columns!r}.")
    flat += [_BLANK] * (-len(flat) % min(columns, len(flat)))
    return [flat[k : k + columns] for k in range(0, len(flat), columns)]


def describe(panels: Panels) -> str:
    """Alt text: what the panels show, in reading order."""
    told = [panel.alt or panel.title for row in rows_of(panels) for panel in row]
    told = [text for text in told if text]
    return " ".join(f"({k}) " * (len(told) > 1) + text for k, text in enumerate(told, 1))


def arrange(
    rows: list[list[Panel]], projector: bool, width: int = WIDTH
) -> tuple[tuple[int, int], list[tuple[Panel, Place]]]:
    """The figure's size and each panel's place, by arithmetic alone: nothing is drawn."""
    em = (PROJECTOR_TYPE if projector else TYPE) * min(1, 3.4 / max(map(len, rows))) ** 0.7
    tallest = 310 if len(rows) == 1 else 205
    placed: list[tuple[Panel, Place]] = []
    y = 0
    for row in reversed(rows):
        shares = np.cumsum([0] + [panel.width for panel in row])
        edges = np.rint(width * shares / shares[-1]).astype(int).tolist()
        widths = np.diff(edges).tolist()
        footer = round(em * max(panel.footer(w / em) for panel, w in zip(row, widths)))
        wishes = [
            (panel.aspect or 0.85) * (w - (LEFT + RIGHT) * em) for panel, w in zip(row, widths)
        ]
        height = round(np.clip(max(wishes), 2 * em, tallest) + (TOP + BOTTOM) * em) + footer
        places = [Place(x, y, w, height, footer, em) for x, w in zip(edges, widths)]
        placed[:0] = list(zip(row, places))
        y += height
    return (width, y), placed


def styled(ax: Any, em: float) -> Any:
    """The Axes in the course's style. Its ticks are Unicode, which LaTeX must not be given."""
    ax.set(facecolor="white", axisbelow=True)
    ax.tick_params(colors=INK, length=3, pad=2, grid_color="#e4e4e4")
    ax.tick_params(which="both", labelsize=0.9 * em * POINT)
    ax.spines[:].set_color("#555555")
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set(size=em * POINT, color=INK)
        axis.offsetText.set_usetex(False)
        count = 30 if axis.label.get_usetex() else 1  # in older matplotlib new ticks forget this
        for tick in (*axis.get_major_ticks(count), *axis.get_minor_ticks(count)):
            tick.label1.set_usetex(False)
            tick.label2.set_usetex(False)
    return ax


class CourseSlot(Slot):
    """Draws a panel in an Axes of our own, with its colour bar and legend beneath it."""

    def __init__(self, ax: Axes, place: Place) -> None:
        wide = place.width - (LEFT + RIGHT) * place.em
        super().__init__(
            ax, (wide, place.height - place.footer - (TOP + BOTTOM) * place.em), place.em
        )
        self.place = place
        self.room = place.width / place.em - LEFT + RIGHT  # for text centred on the axes

    def axes(self, x: Axis, y: Axis, *shape: Any, **options: Any) -> None:
        super().axes(x, y, *shape, **options)
        for axis, wish in ((self.ax.xaxis, x), (self.ax.yaxis, y)):
            if wish.ticks is None:
                RoundTicks(axis)

    def title(self, title: str, **_: Any) -> None:
        text, scale = fitted(title, self.room)
        super().title(text, size=scale * self.em * POINT, color=INK, linespacing=1.05)

    def colour_bar(self, scale: Scale) -> None:
        wide = self._bar_width()
        bounds = (0.5 - wide / 2, -BOTTOM - 0.95, wide, 0.75)
        inset = styled(self.ax.inset_axes(bounds, transform=self._beneath()), self.em)
        bar = self.ax.figure.colorbar(self._mappable(scale), cax=inset, orientation="horizontal")
        labels = zip(np.linspace(scale.low, scale.high, 3), scale.labels())
        bar.locator, bar.formatter = (
            LinearLocator(2 if self._crowded(scale) else 3),
            Numbers(labels),
        )
        bar.outline.set_visible(False)
        inset.tick_params(length=0)
        ends = inset.get_xticklabels()
        ends[0].set_ha("left")
        ends[-1].set_ha("right")

    def legend_of(self, handles: list[Any], panel: Panel, **_: Any) -> Any:
        columns, width = panel.legend_shape(self.place.width / self.em)[1:]
        return super().legend_of(
            handles,
            panel,
            ncols=columns,
            fontsize=min(0.9, self.room / width) * self.em * POINT,
            bbox_to_anchor=(0.5, -BOTTOM - (BAR if panel.scale else 0)),
            bbox_transform=self._beneath(),
            **_LEGEND,
        )

    def _bar_width(self) -> float:
        """As a share of the axes' width."""
        return (
            min(self.room - 2 * RIGHT, np.clip(self.size[0] / self.em, 13, 22))
            * self.em
            / self.size[0]
        )

    def _crowded(self, scale: Scale) -> bool:
        low, middle, high = map(len, scale.labels())
        return 0.62 * (2 * max(low, high) + middle) > self._bar_width() * self.size[0] / self.em

    def _beneath(self) -> Any:
        """Across, shares of the axes' width; up, type sizes from their lower edge."""
        ax = self.ax
        up = Affine2D().scale(self.em / DPI) + ax.figure.dpi_scale_trans
        return blended_transform_factory(ax.transAxes, up + ScaledTranslation(0, 0, ax.transAxes))


def figure(
    *panels: Panel | Sequence[Panel],
    columns: int | None = None,
    projector: bool = False,
    ax: Any = None,
    alt: str = "",
) -> Figure:
    """Panels side by side, `figure(a, b)`, or by rows, `figure([a, b], [c])`, in a pyplot figure.

    projector: larger type. alt: what it shows, in place of the panels' own alt text.
    ax: draw in your own Axes, one for each panel, and return their figure.
    """
    rows = rows_of(panels, columns)
    if ax is None:
        picture = picture_of(rows, projector, in_pyplot)
        picture.alt = str(alt) or picture.alt
        for image in picture.gca().images[:1]:
            sys.modules["matplotlib.pyplot"].sci(image)  # for plt.clim and plt.colorbar
        return picture
    flat = [panel for row in rows for panel in row if panel is not _BLANK]
    if len(theirs := axes_of(ax)) != len(flat):
        raise InputError(
            f"This picture has {len(flat)} panel{'s' * (len(flat) > 1)}, and ax has {len(theirs)} "
            f"Axes. Give one for each, as from plt.subplots(1, {len(flat)}), or draw fewer panels."
        )
    for panel, one in zip(flat, theirs):
        em = one.xaxis.label.get_size() / POINT
        Slot(one, one.bbox.size * DPI / one.figure.dpi, em).show(panel)
    root = theirs[0].figure.figure  # that of a subfigure too
    return shown_once(root)


def axes_of(ax: Any) -> list[Any]:
    """One Axes, or a list or an array of them, as a list."""
    found = list(np.ravel(np.array(ax, dtype=object)))
    if not found or not all(isinstance(one, Axes) and one.name == "rectilinear" for one in found):
        raise InputError(f"ax takes plane Axes, as from fig, ax = plt.subplots(), not {ax!r}.")
    return found


def picture_of(panels: Panels, projector: bool = False, new: Any = Picture) -> Picture:
    """The panels in a new figure, which by default pyplot does not know."""
    rows = rows_of(panels)
    narrow = all(len(row) == 1 and (row[0].aspect or 1) > 0.4 for row in rows)
    size, placed = arrange(rows, projector, 560 if narrow else WIDTH)
    picture = new(figsize=np.divide(size, DPI), dpi=DPI, facecolor="white", layout="constrained")
    picture.alt = describe(rows)
    picture.get_layout_engine().set(w_pad=0.13, h_pad=0.06)
    if not picture.canvas.manager:
        FigureCanvasAgg(picture)
    heights = {place.y: place.height for _, place in placed}
    cells = [
        cell
        for band, row in zip(
            picture.add_gridspec(len(rows), height_ratios=[*heights.values()]), rows
        )
        for cell in band.subgridspec(1, len(row), width_ratios=[panel.width for panel in row])
    ]
    for (panel, place), cell in zip(placed, cells):
        ax = styled(picture.add_subplot(cell), place.em)
        CourseSlot(ax, place).show(panel)
        ax.set_prop_cycle(color=np.roll(COLOURS, -len(panel.legend) or -1))  # for a student's lines
    picture.sca(picture.axes[0])
    return picture
