"""The diagram of lesson 14."""

from typing import Any

import numpy as np

from femlite import plots


def slanted_channel() -> Any:
    """A tilted square with a wall at rest on one side and a slip wall on the other."""
    along, across = np.array([0.8, 0.6]), np.array([-0.6, 0.8])

    def draw(ax: Any) -> None:
        corners = np.array([0 * along, along, along + across, across])
        ax.fill(*corners.T, facecolor="aliceblue", edgecolor="grey")
        ax.plot(*corners[:2].T, color=plots.COLOURS[1], linewidth=4)
        ax.plot(*corners[2:].T, color="black", linewidth=4)
        for height in np.linspace(0.05, 0.8, 6):
            foot = 0.2 * along + height * across
            ax.annotate(
                "", foot + 0.55 * (1 - height**2) * along, foot, arrowprops={"arrowstyle": "->"}
            )
        middle = 0.35 * along
        ax.annotate(
            "", middle - 0.25 * across, middle, arrowprops={"arrowstyle": "-|>", "color": "black"}
        )
        ax.text(0.45, -0.05, r"$\hat n$")
        ax.text(0.66, 0.2, "slip:\n" + r"$u \cdot \hat n = 0$," + "\nno shear")
        ax.text(-0.3, 1.15, "u = 0", ha="right")

    alt = (
        "A square tilted by 37 degrees. Fluid flows along it with half a parabola as its profile: "
        "fastest on the lower side, which is a slip wall, and at rest on the upper side."
    )
    return plots.diagram(draw, "A slanted slip wall", window=(-0.75, 1.3, -0.15, 1.5), alt=alt)
