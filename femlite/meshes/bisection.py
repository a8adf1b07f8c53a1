"""Halve a mesh again and again. The tree serves to locate points and to order unknowns."""

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array, frozen

if TYPE_CHECKING:
    from ..core.c_mesh import Mesh


def branches(mesh: "Mesh") -> Array:
    """For each cell, an integer whose bits say: left or right of each cut.

    All groups of a level are cut at once, each at its median and across the axis that cuts the
    fewest cells.
    """
    corners = mesh.points[mesh.cells.T]  # (v, c, d)
    low, high, count = corners.min(axis=0), corners.max(axis=0), len(mesh.cells)
    middle = (low + high) / 2
    by_position = middle.argsort(axis=0)
    ranks = by_position.argsort(axis=0)
    branch = np.zeros(count, dtype=np.int64)
    for _ in range(count.bit_length() - 1):
        sizes = np.bincount(branch)
        medians = (sizes.cumsum() - (sizes + 1) // 2).clip(max=count - 1)
        sides, costs = [], []
        for d in range(low.shape[1]):
            median_rank = np.sort(branch * count + ranks[:, d])[medians] % count
            cut = middle[by_position[median_rank, d], d][branch]
            sides.append(middle[:, d] >= cut)
            right = np.bincount(branch, sides[-1])
            crossed = np.bincount(branch, (low[:, d] <= cut) & (cut <= high[:, d]))
            costs.append(crossed / (right * (sizes - right) + 1e-9))  # lopsided cuts cost more
        branch = 2 * branch + np.choose(np.argmin(costs, axis=0)[branch], sides)
    return frozen(branch)


def cells_near(
    mesh: "Mesh", x: Array, slack: float = 0.0, margins: Array | None = None
) -> Iterator[tuple[Array, Array]]:
    """Pairs (n, cell), among them all where the hull of the points x[n, :, d] meets the cell.

    They are found by a tree of bounding boxes, and come in batches of a bounded size. `margins`
    say how far each cell may bulge beyond its corners' hull.
    """
    low, high = x.min(axis=1) - slack, x.max(axis=1) + slack
    order = mesh.branches.argsort()
    order = np.r_[order, np.full(2 ** len(order).bit_length() - len(order), -1)]
    corners = mesh.points[mesh.cells[order].T]  # (v, leaf, d)
    if margins is not None:
        square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])[:, None, None]
        corners = np.concatenate(corners + square * margins[order, None])
    corners[:, order < 0] = np.nan  # padding: nothing meets these boxes
    levels = [(corners.min(axis=0), corners.max(axis=0))]
    while len(levels[-1][0]) > 2:
        least, most = levels[-1]
        levels.append((np.fmin(least[::2], least[1::2]), np.fmax(most[::2], most[1::2])))

    @cache
    def slabs(level: int) -> tuple[Array, Array, Array]:
        """Boxes fit thin, slanted cells badly. These bounds are across each node's first cell."""
        first = order[:: 2**level]
        sides = range(len(mesh.cell.facets))
        normals = np.array([mesh.normals(first, np.full(len(first), k)) for k in sides])
        sizes = np.linalg.norm(normals, axis=2, keepdims=True)
        across = (normals / sizes)[sizes[..., 0].argmax(axis=0), np.arange(len(first))]
        grouped = corners.reshape(len(corners), len(first), -1, mesh.dim)
        heights = np.einsum("vnld,nd->nvl", grouped, across).reshape(len(first), -1)
        margin = slack + 1e-15 * abs(mesh.points).max()
        return across, np.fmin.reduce(heights, 1) - margin, np.fmax.reduce(heights, 1) + margin

    def descend(n: Array, node: Array, level: int) -> Iterator[tuple[Array, Array]]:
        if len(n) > 50_000:
            for half in zip(np.array_split(n, 2), np.array_split(node, 2)):
                yield from descend(*half, level)
        elif level < 0:
            yield n, order[node]
        else:
            n, node = np.repeat(n, 2), (2 * node[:, None] + [0, 1]).ravel()
            meet = np.ones(len(n), dtype=bool)
            for least, most, start, end in zip(*(box.T for box in (*levels[level], low, high))):
                meet &= (least[node] <= end[n]) & (start[n] <= most[node])  # along one axis
            n, node = n[meet], node[meet]
            if len(n) > 2000 and len(n) > 8 * (n[-1] - n[0]):  # the boxes are letting too many by
                across, below, above = slabs(level)
                heights = np.einsum("nkd,nd->kn", x[n], across[node])
                meet = (below[node] <= heights.max(axis=0)) & (heights.min(axis=0) <= above[node])
                n, node = n[meet], node[meet]
            yield from descend(n, node, level - 1)

    return descend(np.arange(len(x)), np.zeros(len(x), dtype=int), len(levels) - 1)
