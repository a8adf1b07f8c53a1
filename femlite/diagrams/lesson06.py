"""Lesson 06: a rectangular cell with its bubble, and the angle between two spaces."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

import femlite as fl
from femlite import plots
from femlite.diagrams._arrows import arrow, perpendicular

_BLUE, _ORANGE = plots.COLOURS[:2]


def cell_and_bubble() -> Any:
    """A rectangle with the nine nodes of Q2, beside the bubble function as a surface."""

    def draw(ax: Axes) -> None:
        ax.fill([-2, 2, 2, -2], [-1, -1, 1, 1], facecolor="aliceblue", edgecolor="black")
        ax.plot(*np.meshgrid([-2, 0, 2], [-1, 0, 1]), "o", color=_BLUE)
        for x, y, name in [(1, 0, "$x$"), (0, 0.65, "$y$")]:
            arrow(ax, (0, 0), (x, y))
            ax.text(x + 0.1, y, name, va="center")
        ax.text(0, -1.2, "width $a$", ha="center", va="top")
        ax.text(2.2, 0, "height\n$a/r$", va="center")
        ax.text(-2, -1.2, "(−1, −1)", ha="center", va="top")
        ax.text(2, 1.2, "(1, 1)", ha="center")

    alt = "A rectangle of width a and height a/r, with nine nodes and coordinates from −1 to 1."
    square = fl.rectangle([-1, 1], [-1, 1], "quad")
    phi = fl.as_field(square, lambda x, y: (1 - x**2) * (1 - y**2) / 4)
    return plots.figure(
        plots.diagram(
            draw, "A cell K, and the nodes of Q2", window=(-2.7, 3.1, -2.9, 2.9), alt=alt
        ),
        plots.surface(phi, "The bubble function φ", alt="A dome that is zero on the cell's edges."),
    )


def angle_between_spaces() -> Any:
    """A cell's strains and its bubbles as two lines, each projected onto the other."""
    slope = np.array([np.cos(0.9), np.sin(0.9)])

    def spaces(ax: Axes) -> None:
        ax.plot([-0.3, 3.6], [0, 0], color=_ORANGE, linewidth=1)
        ax.plot(*np.outer(slope, [-0.3, 3.3]), color=_BLUE, linewidth=1)
        ax.text(3.6, 0.12, "bubbles", ha="center")
        ax.text(2.1, 2.7, "strains", ha="center")
        turn = np.linspace(0, 0.9, 20)
        ax.plot(0.45 * np.cos(turn), 0.45 * np.sin(turn), color="black", linewidth=1)
        ax.text(0.5, 0.2, r"$\theta$")

    def down(ax: Axes) -> None:
        spaces(ax)
        arrow(ax, (0, 0), 2.8 * slope, _BLUE)
        arrow(ax, (0, 0), perpendicular(ax, 2.8 * slope, (1, 0)), _ORANGE)
        ax.text(1.15, 1.75, "$e$")
        ax.text(0.9, -0.15, r"$\gamma_K \|e\|$", ha="center", va="top")

    def back(ax: Axes) -> None:
        spaces(ax)
        arrow(ax, (0, 0), (2.8, 0), _ORANGE)
        arrow(ax, (0, 0), perpendicular(ax, (2.8, 0), slope), _BLUE)
        ax.text(2.2, -0.15, r"$\tau_b$", va="top")
        ax.text(0.5, 0.85, r"$\gamma_K \|\tau_b\|$", ha="right")

    window = (-0.9, 4.3, -0.6, 3)
    alt = (
        "Two lines, strains and bubbles, at an angle θ. A {} projects onto the {}, shrunk by cos θ."
    )
    return plots.figure(
        plots.diagram(down, "From a strain", window=window, alt=alt.format("strain", "bubbles")),
        plots.diagram(back, "From a bubble", window=window, alt=alt.format("bubble", "strains")),
    )
