"""The diagram of lesson 12: the hourglass mode."""

import numpy as np
from matplotlib.axes import Axes

from femlite import plots


def hourglass() -> plots.Panel:
    """A grid whose vertices move left and right in turn."""
    x, y = np.meshgrid(np.arange(4.0), np.arange(4.0))
    shift = 0.22 * (-1) ** (x + y)

    def draw(ax: Axes) -> None:
        for across, style in [(x, ":"), (x + shift, "-")]:
            ax.plot(across, y, style, across.T, y.T, style, color="black", linewidth=1.2)
        cell = ([1, 1, 2, 2], [1, 2, 2, 1])
        ax.fill((x + shift)[cell], y[cell], color="navajowhite")
        for start, height, step in zip(x.flat, y.flat, shift.flat):
            arrow = {"width": 0.025, "head_length": 0.11, "length_includes_head": True}
            ax.arrow(start, height, step, 0, color=plots.COLOURS[0], zorder=3, **arrow)
        ax.text(1.5, 1.8, "stretched", ha="center", va="center", size="x-small")
        ax.text(1.5, 0.82, "squeezed", ha="center", va="center", size="x-small")

    alt = (
        "The vertices of a square grid move left and right in turn. Each square becomes a "
        "trapezoid of the same area, stretched along one edge and squeezed along the opposite one."
    )
    return plots.diagram(draw, "An hourglass mode", window=(-0.4, 3.4, -0.3, 3.3), alt=alt)
