"""Arrows and perpendiculars, for diagrams of vectors."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike


def arrow(ax: Axes, start: ArrayLike, end: ArrayLike, colour: str = "black") -> None:
    """An arrow whose ends are exactly at the two points."""
    (x0, y0), (x1, y1) = np.asarray(start), np.asarray(end)
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (x1, y1), (x0, y0), arrowprops=style)


def perpendicular(ax: Axes, point: ArrayLike, direction: ArrayLike) -> np.ndarray:
    """Drop a dashed perpendicular onto the line through the origin, and return its foot."""
    top, along = np.asarray(point), np.asarray(direction) / np.linalg.norm(direction)
    foot = (top @ along) * along
    up = (top - foot) / np.linalg.norm(top - foot)
    ax.plot(*np.array([top, foot]).T, color="grey", linestyle="--")
    corner = foot + 0.15 * np.array([up, up - along, -along])
    ax.plot(*corner.T, color="grey", linewidth=1)
    return foot
