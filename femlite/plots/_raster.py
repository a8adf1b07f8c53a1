"""Values at the corners of many small triangles, turned into pixels.

Each pixel takes its value from the one triangle that holds its centre, so a jump between cells
stays a jump. matplotlib's own triangle shading blends colours, not values, and is far slower.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from femlite.plots._colours import Scale, paint
from femlite.plots._style import Range


def _runs(starts: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every whole number in each range [start, stop), and the range that it belongs to."""
    counts = np.maximum(stops - starts, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner], owner


@lru_cache(maxsize=4)
def _owners(corners: bytes, width: int, height: int) -> np.ndarray:
    """The triangle that holds each pixel's centre, or -1; the centres are at whole numbers."""
    x, y = np.frombuffer(corners).reshape(2, 3, -1)  # (corner, t)
    order = np.argsort(y, axis=0)
    (x0, x1, x2), (y0, y1, y2) = np.take_along_axis(x, order, 0), np.take_along_axis(y, order, 0)

    def pixel(at: np.ndarray, size: int) -> np.ndarray:
        return np.ceil(np.clip(at - 1e-6, 0, size)).astype(np.intp)

    row, t = _runs(pixel(y0, height), pixel(y2, height))

    def crossing(xa: np.ndarray, ya: np.ndarray, xb: np.ndarray, yb: np.ndarray) -> np.ndarray:
        return xa[t] + (row - ya[t]) * ((xb - xa) / np.maximum(yb - ya, 1e-3))[t]

    long = pixel(crossing(x0, y0, x2, y2), width)
    lower = row < y1[t] - 1e-6
    short = pixel(np.where(lower, crossing(x0, y0, x1, y1), crossing(x1, y1, x2, y2)), width)
    at, run = _runs(row * width + np.minimum(long, short), row * width + np.maximum(long, short))
    owners = np.full(height * width, -1, np.int32)
    owners[at] = t[run]
    return owners.reshape(height, width)


def rasterise(
    corners: np.ndarray, values: np.ndarray, xlim: Range, ylim: Range, width: int, height: int
) -> np.ndarray:
    """The (height, width) image, bottom row first, of corners (2, 3, t) with values (3, t).

    It is NaN where there is no triangle.
    """
    x = (corners[0] - xlim[0]) * (width / (xlim[1] - xlim[0])) - 0.5
    y = (corners[1] - ylim[0]) * (height / (ylim[1] - ylim[0])) - 0.5
    owners = _owners(x.tobytes() + y.tobytes(), width, height).astype(np.intp)
    dx, dy, dv = x[1:] - x[0], y[1:] - y[0], values[1:] - values[0]
    area = dx[0] * dy[1] - dx[1] * dy[0]
    area[area == 0] = np.inf
    a, b = (dv[0] * dy[1] - dv[1] * dy[0]) / area, (dv[1] * dx[0] - dv[0] * dx[1]) / area
    c = np.append(values[0] - a * x[0] - b * y[0], np.nan)  # the plane a x + b y + c
    image = c.take(owners)
    if len(a):
        image += a.take(owners) * np.arange(width)
        image += b.take(owners) * np.arange(height)[:, None]
    return image


class ColourMap(AxesImage):
    """An image of a field, sampled afresh at the resolution of whatever it is drawn on."""

    def __init__(self, ax: Axes, corners: np.ndarray, values: np.ndarray, scale: Scale) -> None:
        super().__init__(ax, extent=(*ax.get_xlim(), *ax.get_ylim()), **scale.style)
        self.set_data([[0.0]])
        self.set_mouseover(False)
        self._corners, self._values = corners, values

    def make_image(self, renderer: Any, magnification: float = 1.0, unsampled: bool = False) -> Any:
        ax: Any = self.axes
        box = ax.bbox
        size = [max(1, round(side * magnification)) for side in box.size]
        corners = ax.transData.transform(self._corners.reshape(2, -1).T).T.copy()
        image = rasterise(corners.reshape(2, 3, -1), self._values, *box.get_points().T, *size)
        if type(self.norm) is Normalize:  # whose masked arrays would slow a lab
            low, high = self.get_clim()
            shares = (image - low) / (high - low)
        else:
            shares = np.ma.filled(self.norm(image), np.nan)
        return paint(shares, self.get_cmap()), round(box.x0), round(box.y0), None


def strokes(lines: Any, colour: str, width: float, alpha: float = 1.0) -> PathPatch:
    """Many polylines, a list of (n, 2) arrays or one (k, n, 2) array, as a single artist."""
    if isinstance(lines, np.ndarray):
        vertices, starts = lines.reshape(-1, 2), np.arange(len(lines)) * lines.shape[1]
    else:
        vertices = np.concatenate([np.empty((0, 2)), *lines])
        starts = np.cumsum([0, *map(len, lines)])[:-1]
    codes = np.full(len(vertices), Path.LINETO)
    codes[starts] = Path.MOVETO
    path = Path(vertices, codes)
    return PathPatch(path, fill=False, edgecolor=colour, linewidth=width, alpha=alpha, snap=False)


def contours(image: np.ndarray, xlim: Range, ylim: Range, levels: np.ndarray) -> list[Any]:
    """The level lines of an image that fills the given window."""
    x, y = (np.linspace(*lim, 2 * n + 1)[1::2] for lim, n in zip((xlim, ylim), image.shape[::-1]))
    tracer = contour_generator(x, y, np.ma.masked_invalid(image), line_type="Separate")
    return [line for level in levels for line in tracer.lines(level)]
