"""The stick-slip problem's domain, for lessons 06, 08, 15 and 16."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from femlite import plots


def stick_slip_domain(round_jet: bool = False) -> Any:
    """The domain with its boundary conditions, not to scale (Ruas, Figure 2).

    With `round_jet`, the lower edge is the axis of a tube, and the inflow of mean 1 is a tube's.
    """
    peak, middle = (2, "axis") if round_jet else (1.5, "line of symmetry")
    blue, orange = plots.COLOURS[:2]
    slip = r"$u_y = 0,\ \sigma_{xy} = 0$"

    def draw(ax: Axes) -> None:
        ax.fill([0, 6, 6, 0], [0, 0, 1, 1], facecolor="aliceblue", edgecolor="none")
        ax.fill([0, 2.6, 2.6, 0], [1, 1, 1.1, 1.1], facecolor="lightgrey", hatch="////")
        ax.plot([0, 0, np.nan, 6, 6], [0, 1, np.nan, 0, 1], color="grey")
        ax.plot([2.6, 6], [1, 1], color=blue)
        ax.plot([0, 6], [0, 0], color="black", linestyle="-.")
        ax.plot(2.6, 1, "o", color=orange, zorder=3)
        y = np.linspace(0, 1, 41)
        for x, speed in [(0, peak * (1 - y**2)), (5.2, 1 + 0 * y)]:
            ax.plot(x + 0.5 * speed, y, color=blue, linewidth=1)
            for k in (4, 12, 20, 28, 35):
                arrow = {"arrowstyle": "->", "color": blue, "shrinkA": 0, "shrinkB": 0}
                ax.annotate("", (x + 0.5 * speed[k], y[k]), (x, y[k]), arrowprops=arrow)
        pointer = {"arrowstyle": "-"}
        ax.annotate("lip (20, 1)", (2.6, 0.96), (2.6, 0.5), ha="center", arrowprops=pointer)
        ax.text(1.3, 1.2, "wall: $u = 0$", ha="center")
        ax.text(4.3, 1.2, f"free surface: {slip}", ha="center")
        ax.text(3, -0.1, f"{middle}: {slip}", ha="center", va="top")
        inlet = f"inlet\n$u_x = {peak}(1 - y^2)$\n$u_y = 0$"
        ax.text(-0.1, 0.5, inlet, ha="right", va="center")
        ax.text(6.1, 0.5, "outlet\n$\\sigma_{xx} - p = 0$\n$u_y = 0$", va="center")
        for x, words in [(0, "(0, 0)"), (6, "(50, 0)")]:
            ax.text(x, -0.1, words, ha="center", va="top")

    alt = (
        "A long strip of liquid, entered from the left by a parabolic flow and left by a uniform "
        "one. Its top is a wall as far as the lip at (20, 1), and then a flat free surface. Its "
        f"bottom is the {middle}."
    )
    title = "The stick-slip problem (not to scale)"
    return plots.diagram(draw, title, window=(-1.7, 7.4, -0.4, 1.5), alt=alt, width=2.6)
