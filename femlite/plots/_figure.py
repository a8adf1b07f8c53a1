"""Panels in rows, as an ordinary matplotlib figure."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from femlite.core.checks import InputError
from femlite.plots._slot import BOTTOM, LEFT, RIGHT, TOP, Panel, Place, Slot
from femlite.plots._style import DPI, INK

WIDTH = 1000  # pixels: a notebook's column on a laptop
TYPE, PROJECTOR_TYPE = 16.0, 20.0

Panels = Panel | Sequence[Panel | Sequence[Panel]]


class Picture(Figure):
    """A figure that pyplot does not know, so it shows once, as a cell's value, and is freed."""

    def __repr__(self) -> str:
        return "<femlite figure>"

    __str__ = __repr__

    def _repr_png_(self) -> bytes:
        return png_of(self)


def png_of(picture: Figure) -> bytes:
    buffer = io.BytesIO()
    picture.savefig(buffer, format="png", dpi=DPI, facecolor="white", metadata={"Software": None})
    return buffer.getvalue()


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
    flat += [Panel("", Slot.no_axes)] * (-len(flat) % min(columns, len(flat)))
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


def blank(size: tuple[int, int]) -> Picture:
    picture = Picture(figsize=(size[0] / DPI, size[1] / DPI), dpi=DPI, facecolor="white")
    picture.set_layout_engine("none")
    FigureCanvasAgg(picture)
    return picture


def new_axes(picture: Figure) -> Axes:
    ax = picture.add_axes((0, 0, 1, 1), facecolor="white", axisbelow=True)
    ax.tick_params(colors=INK, length=3, pad=2, grid_color="#e4e4e4")
    ax.spines[:].set_color("#555555")
    return ax


def figure(
    *panels: Panel | Sequence[Panel], columns: int | None = None, projector: bool = False
) -> Figure:
    """Panels side by side, in a Figure, `figure(a, b)`, or by rows `figure([a, b], [c])`.

    `projector=True` gives larger type.
    """
    return picture_of(rows_of(panels, columns), projector)


def picture_of(panels: Panels, projector: bool = False) -> Figure:
    """The panels in a figure that pyplot does not know."""
    rows = rows_of(panels)
    lone = rows[0][0] if max(map(len, rows)) == 1 else None
    narrow = lone is not None and all((row[0].aspect or 1) > 0.4 for row in rows)
    size, placed = arrange(rows, projector, 560 if narrow else WIDTH)
    picture = blank(size)
    for panel, place in placed:
        Slot(new_axes(picture), place).show(panel)
    return picture
