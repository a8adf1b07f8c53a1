"""Lesson 05: which space must feel which."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Ellipse

from femlite import plots
from femlite.diagrams._arrows import arrow


def who_feels_whom() -> Any:
    """The three spaces, joined by conditions (6) and (4)."""

    def draw(ax: Axes) -> None:
        names = [r"stresses $\Sigma_h$", "velocities $V_h$", "pressures $Q_h$"]
        for k, name in enumerate(names):
            ax.add_patch(Ellipse((4 * k, 0), 2.2, 1.4, facecolor="aliceblue", edgecolor="black"))
            ax.text(4 * k, 0.85, name, ha="center")
        ax.add_patch(Ellipse((3.65, 0), 1.1, 0.8, facecolor="white", edgecolor="black"))
        ax.text(3.65, 0, "$Z_h$", ha="center", va="center")
        for start, end, words in [
            (1.1, 3.1, r"(6): $\gamma_\sigma$"),
            (5.1, 6.9, r"(4): $\gamma_p$"),
        ]:
            arrow(ax, (start, 0), (end, 0), plots.COLOURS[1])
            ax.text(start + 0.9, 0.12, "must feel", ha="center")
            ax.text(start + 0.9, -0.12, words, ha="center", va="top")

    alt = (
        "Three ovals. The stresses must feel the divergence-free part of the velocities, which is "
        "condition (6). The velocities must feel the pressures, which is condition (4)."
    )
    return plots.diagram(draw, window=(-1.3, 9.3, -0.8, 1.3), alt=alt, width=2.6)
