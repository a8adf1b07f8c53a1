"""The diagram of lesson 02: what the interpolant r_h matches."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from femlite import plots

_BLUE, _ORANGE = plots.COLOURS[:2]
_WINDOW = (-0.2, 1.2, -0.3, 0.95)


def _triangle(ax: Axes, quadratic: bool) -> None:
    corners = np.array([(0, 0), (1, 0), (0.45, 0.85)])
    for start, end in zip(corners, np.roll(corners, 1, axis=0), strict=True):
        ax.plot(*np.linspace(start, end, 11)[[1, -2]].T, color=_BLUE, linewidth=6)
    ax.fill(*corners.T, fill=False, edgecolor="black")
    ax.text(0.5, -0.14, "3 edge means", ha="center", color=_BLUE)
    if quadratic:
        ax.plot(*corners.T, "o", color="black", markersize=10)
        ax.text(0.5, -0.27, "3 vertex values", ha="center")
        x, y = corners.mean(axis=0)
        for tip in [(x + 0.22, y), (x, y + 0.22)]:
            look = {"arrowstyle": "-|>", "color": _ORANGE, "linewidth": 2.5, "shrinkA": 0}
            ax.annotate("", tip, (x, y), arrowprops=look)
        ax.text(x, y - 0.15, "bubble", ha="center", color=_ORANGE)


def _edge(ax: Axes) -> None:
    t = np.linspace(0, 1, 201)
    v = 0.3 + 0.3 * t + 0.25 * np.sin(np.pi * t) + 0.13 * np.sin(3 * np.pi * t)
    ends, arch = 0.3 + 0.3 * t, t * (1 - t)
    quadratic = ends + arch * (v - ends).mean() / arch.mean()
    ax.fill_between(t, v, quadratic, color=_BLUE, alpha=0.25, linewidth=0)
    ax.plot(t, v, color="black")
    ax.plot(t, quadratic, "--", color=_BLUE)
    ax.plot([0, 1], v[[0, -1]], "o", color="black")
    ax.plot([0, 1], [0, 0], color=_BLUE, linewidth=6)
    ax.text(0.1, 0.6, "v", ha="center")
    ax.text(0.5, 0.8, "$r_h v$", ha="center", color=_BLUE)
    ax.text(0.5, -0.14, "the shaded areas cancel", ha="center")


def interpolants() -> Figure:
    """The conditions that define r_h on a triangle, in both examples, and along one edge."""
    return plots.figure(
        plots.diagram(
            lambda ax: _triangle(ax, quadratic=False),
            "Example 2",
            window=_WINDOW,
            alt="A triangle. The interpolant matches the mean over each of its three edges.",
        ),
        plots.diagram(
            lambda ax: _triangle(ax, quadratic=True),
            "Example 1",
            window=_WINDOW,
            alt="The same, with the three vertex values and the bubble's two components too.",
        ),
        plots.diagram(
            _edge,
            "Example 1, along an edge",
            window=_WINDOW,
            alt="A wavy function, and the parabola with the same end values and the same mean.",
        ),
    )
