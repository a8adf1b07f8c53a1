"""Vector and tensor algebra on arrays (*shape, a, b, c, q), at all points at once.

With the shape in front, numpy's broadcasting multiplies a tensor by a scalar as it should.
"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array

if TYPE_CHECKING:
    from ..core.d_points import Points

AXES = 4  # a, b, c and q


def shape_first(values: Array) -> Array:
    """From a field's (c, q, *shape). True and false become 1 and 0, so that they add."""
    values = np.asarray(values, float)
    return values.transpose(*range(2, values.ndim), 0, 1)[..., None, None, :, :]


def shape_last(values: Array, points: "Points") -> Array:
    """Back to (c, q, *shape)."""
    rank = values.ndim - AXES
    full = np.empty((len(points.cells), points.reference.shape[1], *values.shape[:rank]))
    full[:] = values[..., 0, 0, :, :].transpose(rank, rank + 1, *range(rank))
    return full


def constant(value: Array) -> Callable[[], Array]:
    return partial(np.reshape, value, value.shape + (1,) * AXES)


def dot(x: Array, y: Array) -> Array:
    entries = "ijklmn"[: x.ndim - AXES]
    return np.einsum(f"{entries}...,{entries}...->...", x, y)


def matmul(x: Array, y: Array) -> Array:
    """The sum over the last index of x and the first of y."""
    left, right = "ijk"[: x.ndim - AXES - 1], "lmn"[: y.ndim - AXES - 1]
    return np.einsum(f"{left}z...,z{right}...->{left}{right}...", x, y)


def outer(x: Array, y: Array) -> Array:
    return np.expand_dims(x, tuple(range(x.ndim - AXES, x.ndim + y.ndim - 2 * AXES))) * y


def entry(index: Any, x: Array) -> Array:
    return x[index]


def transpose(x: Array) -> Array:
    return x.swapaxes(0, 1) if x.ndim > AXES + 1 else x


def symmetric(x: Array) -> Array:
    return (x + transpose(x)) / 2


def trace(x: Array) -> Array:
    """Over the last two indices."""
    return np.trace(x, axis1=-AXES - 2, axis2=-AXES - 1)


def stack(*parts: Array) -> Array:
    """A vector from its components, or a tensor from its rows."""
    return np.stack(np.broadcast_arrays(*parts))


def stack_last(*parts: Array) -> Array:
    return np.stack(np.broadcast_arrays(*parts), axis=-AXES - 1)
