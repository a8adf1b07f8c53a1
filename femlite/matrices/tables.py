"""All the basis functions of a space as one dense array, zeros and all."""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..fields import hoop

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
    bubbles = getattr(space.element, method)(points)
    if space.turns:  # they have no hoop entries
        bubbles = np.pad(bubbles, [(0, int(axis in (3, 4))) for axis in range(bubbles.ndim)])
    return np.concatenate([nodal, bubbles], axis=1)


def values(space: "Space", points: "Points") -> Array:
    """The basis functions, as (c, i, q, *shape)."""
    return _table(space, "values", points)


def gradients(space: "Space", points: "Points") -> Array:
    """Their gradients, as (c, i, q, *shape, d)."""
    if not space.turns:
        return _table(space, "gradients", points)
    slopes, phi = _table(space, "gradients", points), values(space, points)
    three = np.moveaxis(hoop.with_third_slope(slopes, phi, points), (0, 1, 2), (-3, -2, -1))
    x, y, theta = np.moveaxis(three, -4, 0)  # each (*shape, c, i, q)
    whole = np.stack([hoop.padded(x, 3), hoop.padded(y, 3), hoop.turned(theta, 3)], axis=-4)
    return np.moveaxis(whole, (-3, -2, -1), (0, 1, 2))
