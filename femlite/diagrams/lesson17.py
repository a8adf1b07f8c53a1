"""The diagram of lesson 17."""

from typing import Any

import numpy as np

from femlite import plots


def long_channel() -> Any:
    """The pressure cos(πx / L) in a closed channel, and the weak flow that it drives."""

    def draw(ax: Any) -> None:
        ax.fill([0, 6, 6, 0], [0, 0, 1, 1], facecolor="aliceblue", edgecolor="black", linewidth=2)
        x = np.linspace(0, 6, 61)
        ax.plot(x, 1.9 + 0.5 * np.cos(np.pi * x / 6), color=plots.COLOURS[1], linewidth=3)
        ax.plot([0, 6], [1.9, 1.9], color="grey", linewidth=1, linestyle=":")
        ax.text(3.3, 2.1, r"$q = \cos(\pi x / L)$")
        for foot in (0.7, 1.7, 2.7, 3.7, 4.7):
            for y in (0.17, 0.33, 0.5, 0.67, 0.83):
                speed = 3 * y * (1 - y) * np.sin(np.pi * (foot + 0.3) / 6)
                arrow = {"arrowstyle": "->", "shrinkA": 0, "shrinkB": 0}
                ax.annotate("", (foot + speed, y), (foot, y), arrowprops=arrow)
        ax.text(3, -0.35, "$L$", ha="center")
        ax.text(-0.15, 0.5, "1", ha="right", va="center")

    alt = (
        "A closed channel of length L and width 1, under the graph of a pressure that falls from "
        "one end to the other as half a cosine wave. The velocity that it drives has a parabolic "
        "profile, and is fastest half-way along, where the pressure is steepest."
    )
    title = "The pressure that a long channel feels least"
    return plots.diagram(draw, title, window=(-0.5, 6.2, -0.5, 2.6), alt=alt)
