"""Halve a mesh again and again. The tree serves to locate points and to order unknowns."""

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
