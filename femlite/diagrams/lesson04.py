"""Lesson 04: a shear, the entries of a stress, and the projection of a strain."""

from typing import Any

from matplotlib.axes import Axes

from femlite import plots
from femlite.diagrams._arrows import arrow, perpendicular

_BLUE, _ORANGE = plots.COLOURS[:2]


def shear_and_stress() -> Any:
    """A simple shear, beside the forces that a stress puts on a small square."""

    def shear(ax: Axes) -> None:
        ax.fill([0, 3, 3, 0], [0, 0, 2, 2], facecolor="aliceblue", edgecolor="none")
        ax.plot([0.2, 0.2, 1.2, 0.2], [0, 2, 2, 0], color=_BLUE, linewidth=1)
        for y in (0.5, 1, 1.5, 2):
            arrow(ax, (0.2, y), (0.2 + y / 2, y), _BLUE)
        ax.fill([1.5, 2.3, 2.3, 1.5], [0.6, 0.6, 1.4, 1.4], fill=False, linestyle=":")
        ax.fill([1.5, 2.3, 2.7, 1.9], [0.6, 0.6, 1.4, 1.4], fill=False, edgecolor=_ORANGE)
        ax.text(0.7, 2.1, "$u = (gy, 0)$", ha="center")
        ax.text(2.1, 0.45, "a square leans", ha="center", va="top")

    def stress(ax: Axes) -> None:
        ax.fill([-1, 1, 1, -1], [-1, -1, 1, 1], facecolor="aliceblue", edgecolor="black")
        for s in (1, -1):
            arrow(ax, (1.2 * s, 0), (2 * s, 0), _BLUE)
            arrow(ax, (0, 1.2 * s), (0, 2 * s), _BLUE)
            arrow(ax, (1.15 * s, -0.7 * s), (1.15 * s, 0.7 * s), _ORANGE)
            arrow(ax, (-0.7 * s, 1.15 * s), (0.7 * s, 1.15 * s), _ORANGE)
        places = [(2.05, 0, "xx"), (0.15, 1.95, "yy"), (1.3, 0.65, "yx"), (0.65, 1.4, "xy")]
        for x, y, entry in places:
            ax.text(x, y, rf"$\sigma_{{{entry}}}$", va="center")

    alt = "Layers of liquid move to the right, the higher ones faster, so that a square leans over."
    left = plots.diagram(shear, "A shear", window=(-0.1, 3.1, -0.1, 2.5), alt=alt)
    alt = (
        "A square. The entries xx and yy of the stress pull on its sides; xy and yx act along them."
    )
    right = plots.diagram(
        stress, "Forces on a small square", window=(-2.7, 2.7, -2.2, 2.2), alt=alt
    )
    return plots.figure(left, right)


def projection() -> Any:
    """A strain as an arrow, split into the part that the stress space keeps and the rest."""

    def draw(ax: Axes) -> None:
        ax.fill(
            [-1.2, 4, 4.9, -0.3], [-0.6, -0.6, 0.5, 0.5], facecolor="aliceblue", edgecolor="grey"
        )
        arrow(ax, (0, 0), (2.8, 1.8))
        arrow(ax, (0, 0), perpendicular(ax, (2.8, 1.8), (1, 0)), _BLUE)
        ax.text(1.4, 1.15, r"$\varepsilon(v)$", ha="right")
        ax.text(1.5, -0.12, r"kept: $\Pi\varepsilon(v)$", ha="center", va="top")
        ax.text(2.9, 1.1, r"lost: $\varepsilon(v) - \Pi\varepsilon(v)$")
        ax.text(3.7, -0.15, r"$\Sigma_h$")

    alt = (
        "The stress space as a plane, and the strain as an arrow that rises out of it. Its shadow "
        "in the plane is the kept part, and the lost part stands at a right angle to the plane."
    )
    return plots.diagram(draw, window=(-1.4, 5.4, -0.7, 2), alt=alt, width=1.8)
