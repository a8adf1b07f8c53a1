"""The dumbbell picture of a polymer, for lesson 15."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from femlite import plots

_BLUE, _ORANGE = plots.COLOURS[:2]


def _arrow(ax: Axes, tail: Any, head: Any, colour: str) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tuple(head), tuple(tail), arrowprops=style)


def _one(ax: Axes) -> None:
    r = np.array([2.6, 2.0])
    t = np.linspace(-0.5, 0.5, 25)[:, None]
    zigzag = np.r_[0, 0, 0, 0, np.resize([0, 1, 0, -1], 17), 0, 0, 0, 0][:, None]
    ax.plot(*(t * r + 0.06 * zigzag * r[::-1] * [-1, 1]).T, color="black")
    for end in (-r / 2, r / 2):
        ax.plot(*end, "o", color=_ORANGE, markersize=16, zorder=3)
        _arrow(ax, end, end + np.array([1.3 * end[1], 0]), _BLUE)
    shift = np.array([0.45, -0.6])
    _arrow(ax, shift - r / 2, shift + r / 2, "black")
    ax.text(0.7, -1.0, "$r$")
    ax.text(2.1, 1.35, "faster", color=_BLUE, ha="center")
    ax.text(-2.1, -0.8, "slower", color=_BLUE, ha="center")


def _cloud(weissenberg: float) -> Any:
    c = np.array([[1 + 2 * weissenberg**2, weissenberg], [weissenberg, 1]])
    root, angle = np.linalg.cholesky(c), np.linspace(0, 2 * np.pi, 200)

    def draw(ax: Axes) -> None:
        ends = root @ np.random.default_rng(0).normal(size=(2, 250))
        ax.plot(*ends, "o", color=_ORANGE, markersize=2.5)
        ax.plot(*(2 * root @ [np.cos(angle), np.sin(angle)]), color="black")
        for y in (-3.2, 3.2) if weissenberg else ():
            _arrow(ax, (-y / 2, y), (y / 2, y), _BLUE)

    return draw


def dumbbells() -> Any:
    """One dumbbell in a shear flow, and the vectors r of many, at rest and in that flow."""
    one = (
        "Two beads joined by a spring, along a slanting vector r. The flow pulls the upper bead to "
        "the right and the lower to the left."
    )
    rest, sheared = "A round cloud of points.", "The cloud, drawn out into a tilted ellipse."
    return plots.figure(
        plots.diagram(_one, "A dumbbell in shear", window=(-3, 3, -2.4, 2.4), alt=one),
        plots.diagram(_cloud(0), "Many r, at rest", window=(-5, 5, -4, 4), alt=rest),
        plots.diagram(_cloud(1), "Many r, in shear", window=(-5, 5, -4, 4), alt=sheared),
    )
