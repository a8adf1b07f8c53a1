"""The diagrams of lesson 11: a macro-element, what each operator reads, and a shared edge."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from femlite import plots

_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_FILLS = {"1": "navajowhite", "−1": "lightskyblue", "0": "white", "": "white"}


def _macro(title: str, labels: Sequence[str], dots: Sequence[tuple[int, int]] = ()) -> plots.Panel:
    """Four cells with a label each, anticlockwise from the lower left, and dots at vertices."""

    def draw(ax: Axes) -> None:
        for centre, label in zip(_CORNERS / 2, labels):
            fill = _FILLS.get(label, "aliceblue")
            ax.fill(*(centre + _CORNERS / 2).T, facecolor=fill, edgecolor="grey")
            ax.text(centre[0], centre[1], label, ha="center", va="center", size="large")
        ax.fill(*_CORNERS.T, fill=False, edgecolor="black")
        for x, y in dots:
            ax.plot(x, y, "o", color=plots.COLOURS[1], markersize=9)

    return plots.diagram(draw, title, window=(-1.15, 1.15, -1.15, 1.15), alt=title)


def macro_element() -> Figure:
    """The numbering of the four cells, the checkerboard, and the three functions of space (3)."""
    return plots.figure(
        _macro("Four cells", [f"$q_{k}$" for k in (1, 2, 3, 4)], [(0, 0)]),
        _macro("Checkerboard", ["1", "−1", "1", "−1"]),
        _macro("μ₁", "1100"),
        _macro("μ₂", "1001"),
        _macro("μ₃", "0011"),
        columns=5,
        projector=True,
        alt="Four cells round a vertex, numbered anticlockwise from the lower left. The "
        "checkerboard is 1 on cells 1 and 3 and −1 on the others. μ₁, μ₂ and μ₃ are 1 on the "
        "lower, left and upper halves, and 0 elsewhere.",
    )


def operators() -> Figure:
    """The data that each operator reads, to give its value in the lower left cell."""
    means, blank = [f"$m_{k}$" for k in (1, 2, 3, 4)], [""] * 4
    nine = [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)]
    return plots.figure(
        _macro("iₕ: 4 values", blank, [point for point in nine if max(point) < 1]),
        _macro("j̃ₕ: 1 mean", [means[0], *blank[1:]]),
        _macro("jₕ: 4 means", means),
        _macro("Iₕ: 9 values", blank, nine),
        _macro("Jₕ: 4 means", means),
        columns=5,
        projector=True,
        alt="What five operators read for the lower left cell of a macro-element. Small i reads "
        "that cell's four vertices, and j tilde its mean. Small j and capital J read all four "
        "means. Capital I reads all nine vertices.",
    )


def shared_edge() -> plots.Panel:
    """Two rectangles of different widths, which have the same weight F on their common edge."""

    def draw(ax: Axes) -> None:
        for left, right, name in [(0, 3, "$K$"), (3, 4, "$K'$")]:
            ax.fill([left, right, right, left], [0, 0, 1, 1], fc="aliceblue", ec="black")
            ax.text((left + right) / 2, 0.5, name, ha="center", va="center")
        ax.plot([3, 3], [0, 1], color=plots.COLOURS[1], linewidth=4)
        for x, name in [(0, "$x_0$"), (3, "$x_1$")]:
            ax.text(x, -0.2, name, ha="center", va="center")
        for y, name in [(0, "$y_0$"), (1, "$y_1$")]:
            ax.text(-0.2, y, name, ha="center", va="center")
        heights = np.linspace(0, 1, 30)
        ax.fill_betweenx(heights, 5.2, 5.2 + 2 * heights * (heights - 1), color="lightgrey")
        ax.text(5.3, 0.5, "the weight\n$F_K(y) = F_{K'}(y)$", va="center")

    alt = (
        "A wide rectangle K and a narrow one K′ share a vertical edge. Both reach from y₀ to y₁, "
        "so both have the same parabola F, which is zero at those two heights."
    )
    return plots.diagram(draw, window=(-1.5, 7.5, -0.4, 1.2), alt=alt)
