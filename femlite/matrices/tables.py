"""All the basis functions of a space as one dense array, zeros and all."""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array

if TYPE_CHECKING:
    from ..core.d_points import Points
    from ..core.g_spaces import Space


def spread(space: "Space", scalar: Array) -> Array:
    """Each unit times each scalar function: (c, s, q, ...) becomes (c, i, q, *shape, ...)."""
    c, s, q, *rest = scalar.shape
    spread = np.zeros((c, len(space.units), s, q, *space.shape, *rest))
    for k, *entry in np.argwhere(space.units):
        spread[:, k, :, :, *entry] = scalar
    return spread.reshape(c, -1, *spread.shape[3:])


def _table(space: "Space", method: str, points: "Points") -> Array:
    nodal = spread(space, getattr(space.base, method)(points))
    if not space.bubble_count:
        return nodal
    nodal = np.broadcast_to(nodal, (len(points.cells), *nodal.shape[1:]))
    return np.concatenate([nodal, getattr(space.element, method)(points)], axis=1)


def values(space: "Space", points: "Points") -> Array:
    """The basis functions, as (c, i, q, *shape)."""
    return _table(space, "values", points)


def gradients(space: "Space", points: "Points") -> Array:
    """Their gradients, as (c, i, q, *shape, d)."""
    return _table(space, "gradients", points)
