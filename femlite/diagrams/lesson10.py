"""The diagram of lesson 10: Cook's membrane and its conditions."""

from matplotlib.axes import Axes

from femlite import plots


def membrane() -> plots.Panel:
    """The panel at rest, with its clamp and its load."""

    def draw(ax: Axes) -> None:
        ax.fill([0, 48, 48, 0], [0, 44, 60, 44], facecolor="aliceblue", edgecolor="black")
        ax.fill([-3, 0, 0, -3], [0, 0, 44, 44], color="grey")
        ax.arrow(51, 44, 0, 16, width=0.7, color=plots.COLOURS[1], length_includes_head=True)
        ax.text(-8, 22, "clamped", rotation=90, ha="center", va="center")
        ax.text(57, 52, "load 100", rotation=90, ha="center", va="center")
        ax.text(19, 55, "free", rotation=18, ha="center", va="center")
        ax.text(28, 19, "free", rotation=43, ha="center", va="center")
        ax.text(0, -6, "(0, 0)", ha="center")
        ax.text(45, 64, "(48, 60)", ha="center")

    alt = "A tapered panel, clamped on its tall left edge and pulled up along its short right edge."
    return plots.diagram(draw, "Cook's membrane", window=(-13, 62, -9, 72), alt=alt)
