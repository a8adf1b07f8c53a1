"""The diagram of lesson 09: a cell's own axes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from femlite import plots


def _cell(corners: ArrayLike, title: str, names: str) -> plots.Panel:
    """The corners in their order, the lines that join opposite midpoints, and arrows along them."""
    points = np.array(corners, float)
    centre, middles = points.mean(axis=0), (points + np.roll(points, -1, axis=0)) / 2

    def draw(ax: Axes) -> None:
        ax.fill(*points.T, facecolor="aliceblue", edgecolor="black")
        for k, point in enumerate(points):
            x, y = point + 0.2 * (point - centre) / np.linalg.norm(point - centre)
            ax.text(x, y, str(k), ha="center", va="center")
        for name, side, colour in zip(names, (1, 2), plots.COLOURS):
            line = middles[[side - 2, side]]
            ax.plot(*line.T, ":", color="grey", zorder=1)
            way = (line[1] - line[0]) / np.linalg.norm(line[1] - line[0])
            ax.arrow(*centre, *0.7 * way, width=0.03, color=colour, length_includes_head=True)
            x, y = centre + 0.55 * way + 0.22 * np.array([-way[1], way[0]])
            ax.text(x, y, f"${name}$", color=colour, ha="center", va="center", size="large")

    return plots.diagram(draw, title, window=(-1.7, 1.7, -1.5, 1.5), alt=title)


def tangents() -> Figure:
    """The reference square, and the tangents s and t on two of its images."""
    square = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    general = [(-1.4, -1.25), (0.7, -0.8), (1.4, 1.2), (-0.7, 0.5)]
    return plots.figure(
        _cell(square, "The reference square", "xy"),
        _cell(np.roll(square, -1, axis=0), "Listed from another corner", "st"),
        _cell(general, "A general cell", "st"),
        alt="Three cells with their corners numbered 0 to 3. On the reference square x points "
        "right and y up. On a square listed from its lower right, s points up and t left. On a "
        "general cell, s and t point from the centre to the middles of two sides, and are not "
        "perpendicular.",
    )
