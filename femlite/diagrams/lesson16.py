"""A cell at a round wall, and a cell that goes round an axis, for lesson 16."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from femlite import plots
from femlite.diagrams._arrows import arrow

_BLUE, _ORANGE = plots.COLOURS[:2]
_HALF = 0.7  # half the angle that the cell's edge spans


def _cell(curved: bool) -> Any:
    def draw(ax: Axes) -> None:
        wall = 1j * np.exp(1j * np.linspace(-0.95, 0.95, 100))
        a, b, c = 1j * np.exp(1j * _HALF), 1j * np.exp(-1j * _HALF), 0.1j
        t, gap = np.linspace(0, 1, 41), 1j - (a + b) / 2
        edge = a + t * (b - a) + curved * 4 * t * (1 - t) * gap
        outline, nodes = np.r_[edge, c], np.array([a, b, c, (a + c) / 2, (b + c) / 2])
        ax.fill(outline.real, outline.imag, facecolor="aliceblue", edgecolor=_BLUE, linewidth=2)
        ax.plot(wall.real, wall.imag, ":", color="black")
        ax.plot(nodes.real, nodes.imag, "o", color=_BLUE, markersize=8)
        ax.plot(0, edge[20].imag, "o", color=_ORANGE, markersize=10, zorder=4)
        ax.text(0.45, 0.97, "true wall")
        if curved:
            ax.text(0, 1.08, "$x_i$", ha="center")
        else:
            arrow(ax, (0, edge[20].imag), (0, 1))
            ax.text(0.04, 0.85, "$d$")
            ax.text(0, 0.62, r"side $\ell$", ha="center")

    return draw


def wall_cells() -> Any:
    """A quadratic triangle at a circle, with its middle node on the chord and on the circle."""
    straight = "A triangle with two corners on a circle. Its side's middle node falls short by d."
    curved = "The middle node has moved onto the circle, and the side is a parabola close to it."
    window = (-1.1, 1.1, 0, 1.22)
    return plots.figure(
        plots.diagram(_cell(False), "Straight", window=window, alt=straight),
        plots.diagram(_cell(True), "Curved", window=window, alt=curved),
    )


def _side(ax: Axes) -> None:
    angle = np.linspace(0, 2 * np.pi, 200)
    ax.fill([0, 4, 4, 0], [0, 0, 1.5, 1.5], facecolor="aliceblue", edgecolor=_BLUE)
    ax.plot([0, 4], [-1.5, -1.5], color="grey", linewidth=1)
    for x in (0, 4):
        ax.plot(x + 0.4 * np.sin(angle), 1.5 * np.cos(angle), color="grey", linewidth=1)
    ax.plot(2 + 0.27 * np.sin(angle), np.cos(angle), color=_ORANGE)
    ax.plot(2, 1, "o", color=_ORANGE, markersize=9)
    arrow(ax, (-0.7, 0), (4.9, 0))
    arrow(ax, (0, 0), (0, 2))
    ax.text(4.75, 0.15, "$x$")
    ax.text(0.12, 1.8, "$y$")
    ax.text(3, 1.62, "the mesh", color=_BLUE, ha="center")
    ax.text(2.35, -0.8, "a ring", color=_ORANGE)


def _front(ax: Axes) -> None:
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    ax.plot(1.1 * turn.real, 1.1 * turn.imag, color=_ORANGE)
    ax.plot(1.6 * turn.real, 1.6 * turn.imag, "--", color=_ORANGE)
    for z in turn[:-1:25]:
        arrow(ax, (1.1 * z.real, 1.1 * z.imag), (1.6 * z.real, 1.6 * z.imag), _BLUE)
    ax.plot([0, 0], [0, 1.1], color="black", linewidth=1)
    ax.plot(0, 0, "o", color="black")
    ax.text(0.1, 0.45, "$y$")
    ax.text(0.1, 1.75, "$u_y$", color=_BLUE)


def rings() -> Any:
    """A point of a revolved mesh is a ring, which a radial velocity stretches."""
    side = "A pipe along the x axis. Its upper half section is shaded, and one point sweeps a ring."
    front = "A circle of radius y. Arrows carry it outwards to a larger, dashed circle."
    return plots.figure(
        plots.diagram(_side, "From the side", window=(-0.8, 5.1, -1.8, 2.2), alt=side, width=1.45),
        plots.diagram(_front, "Along the axis", window=(-2, 2, -1.8, 2.2), alt=front),
    )
