"""The diagrams of lesson 01: the cavity, locking and the checkerboard."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import femlite as fl
from femlite import plots

_BLUE, _ORANGE = plots.COLOURS[:2]
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center"}


def _arrow(ax: Axes, start: Any, end: Any, colour: str, style: str = "-|>") -> None:
    look = {"arrowstyle": style, "color": colour, "linewidth": 2.5, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=look)


def cavity() -> plots.Panel:
    """The lid-driven cavity, with its boundary values."""

    def draw(ax: Axes) -> None:
        ax.fill([0, 1, 1, 0], [0, 0, 1, 1], facecolor="aliceblue")
        ax.plot([0, 0, 1, 1], [1, 0, 0, 1], color="black", linewidth=3)
        _arrow(ax, (0, 1), (1, 1), _ORANGE)
        ax.text(0.5, 1.1, "u = (1, 0)", **_CENTRED)
        ax.text(0.5, 0.5, "f = 0", **_CENTRED)
        for x, y, turn in [(-0.1, 0.5, 90), (1.1, 0.5, 90), (0.5, -0.1, 0)]:
            ax.text(x, y, "u = 0", rotation=turn, **_CENTRED)

    alt = (
        "A square with no force inside. The velocity is (1, 0) on top and zero on the other sides."
    )
    return plots.diagram(draw, "The cavity", window=(-0.2, 1.2, -0.2, 1.2), alt=alt, width=0.8)


def pinned_vertex() -> Figure:
    """Two triangles in a corner, and the motion that each allows their common vertex."""
    mesh = fl.rectangle([0, 1, 2], [0, 1, 2], "tri")

    def panel(
        cell: int, way: tuple[float, float], colour: str, title: str, alt: str
    ) -> plots.Panel:
        def draw(ax: Axes) -> None:
            corners = mesh.points[mesh.cells[cell]]
            ax.plot(*mesh.points[mesh.facets].T, color="grey", linewidth=0.8)
            ax.fill(*corners.T, color=colour, alpha=0.35)
            for sign in (-1, 1):
                moved = np.where((corners == 1).all(axis=1)[:, None], sign * np.array(way), 0)
                ax.fill(*(corners + moved).T, fill=False, edgecolor=colour, linestyle="--")
            ax.plot([0, 0, 2], [2, 0, 0], color="black", linewidth=4)
            _arrow(ax, np.subtract(1, way), np.add(1, way), colour, "<|-|>")
            ax.plot(1, 1, "o", color="black", zorder=5)
            ax.text(1, -0.15, "floor", **_CENTRED)
            ax.text(-0.15, 1, "wall", rotation=90, **_CENTRED)

        return plots.diagram(draw, title, window=(-0.8, 2.6, -0.3, 2.05), alt=alt)

    keeps = "A triangle with a side on the {} keeps its area if its third vertex moves {}."
    return plots.figure(
        panel(0, (0.5, 0), _BLUE, "Only sideways", keeps.format("floor", "sideways")),
        panel(1, (0, 0.5), _ORANGE, "Only up or down", keeps.format("wall", "up or down")),
    )


def stencil() -> Figure:
    """The four squares round a vertex, and the flow that each of its basis functions drives."""

    def panel(axis: int, title: str, alt: str) -> plots.Panel:
        along, across = np.eye(2)[[axis, 1 - axis]]

        def draw(ax: Axes) -> None:
            for name, x, y in [("NE", 1, 1), ("NW", -1, 1), ("SW", -1, -1), ("SE", 1, -1)]:
                shade = "moccasin" if x * y > 0 else "lightblue"
                ax.fill([0, x, x, 0], [0, 0, y, y], facecolor=shade, edgecolor="black")
                label = f"$q_{{{name}}}$\n{'out' if (x, y)[axis] < 0 else 'in'}"
                ax.text(0.62 * x, 0.62 * y, label, **_CENTRED)
            for s in np.linspace(-2 / 3, 2 / 3, 5):
                half = 0.45 * (1 - abs(s)) * along
                _arrow(ax, s * across - half, s * across + half, "black")
            ax.plot(0, 0, "o", color="black")
            _arrow(ax, (0, -1.1), (1, -1.1), "grey", "<->")
            ax.text(0.5, -1.25, "1/n", **_CENTRED)

        return plots.diagram(draw, title, window=(-1.7, 1.7, -1.4, 1.05), alt=alt)

    flows = "Four squares round a vertex, as a checkerboard. Fluid goes from the {} two to the {}."
    return plots.figure(
        panel(0, "v along x", flows.format("western", "eastern")),
        panel(1, "v along y", flows.format("southern", "northern")),
    )
