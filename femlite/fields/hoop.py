"""Vectors and tensors on a revolved mesh, where a third direction, θ, goes round the axis.

Nothing swirls, so a vector keeps its two components. A tensor has three along each of its axes.
No component depends on θ, but the unit vectors do: ∂e_y/∂θ = e_θ and ∂e_θ/∂θ = -e_y. A step ds
round the axis is a turn by ds / y, so the slope of F in that direction is turned(F) / y.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from . import pointwise

if TYPE_CHECKING:
    from ..core.d_points import Points
    from ..core.h_fields import Field

TURN = np.array([[0.0, 0, 0], [0, 0, -1], [0, 1, 0]])  # column k is ∂e_k/∂θ


def padded(x: Array, trailing: int = pointwise.AXES) -> Array:
    """The same vector or tensor with three entries along each axis, but for the trailing ones."""
    return np.pad(x, [(0, 3 - n) for n in x.shape[: x.ndim - trailing]] + [(0, 0)] * trailing)


def turned(x: Array, trailing: int = pointwise.AXES) -> Array:
    """∂/∂θ of a vector or tensor: each of its unit vectors turns."""
    x = padded(x, trailing)
    axes = range(x.ndim - trailing)
    return np.sum([np.moveaxis(np.tensordot(TURN, x, (1, k)), 0, k) for k in axes], axis=0)


def slot_units(units: Array) -> Array:
    """The gradient of φ times a unit has three slots: ∂φ/∂x, ∂φ/∂y and φ / y."""
    slopes = [[padded(unit, 0), padded(unit, 0), turned(unit, 0)] for unit in units]
    return np.array([np.multiply.outer(s, e) for three in slopes for s, e in zip(three, np.eye(3))])


def on_axis(points: "Points") -> Array:
    """1 on the axis, and 0 off it. (c, q)"""
    return 1.0 * (points.x[..., 1] <= 1e-9 * points.corners[..., 1].max(axis=1, keepdims=True))


def inverse_radius(points: "Points") -> Array:
    """1 / y off the axis, and 0 on it. (c, q)"""
    there = on_axis(points)
    return (1 - there) / (points.x[..., 1] + there)


def with_third_slope(slopes: Array, phi: Array, points: "Points") -> Array:
    """Append φ / y to the slopes (c, s, q, ..., d). On the axis its limit, ∂φ/∂y, stands in."""
    axes = (1, *range(3, phi.ndim))
    inverse, there = (np.expand_dims(f(points), axes) for f in (inverse_radius, on_axis))
    return np.concatenate([slopes, (inverse * phi + there * slopes[..., 1])[..., None]], axis=-1)


def fitted(operation: Any, fields: tuple["Field", ...]) -> tuple["Field", ...]:
    """The operands, cut or filled so that two components can meet three.

    A vector's third component is zero. So whatever it would multiply is cut away, and a vector
    that is made from it has two components again.
    """
    from ..core.h_fields import apply

    shapes, two = [f.shape for f in fields], slice(2)
    if operation is pointwise.outer and () not in shapes:
        return tuple(apply(padded, max, f) for f in fields)
    if operation is pointwise.trace and shapes == [(3, 3, 3)]:
        return (fields[0][two],)
    if operation in (pointwise.matmul, pointwise.dot) and (2,) in shapes:
        met = (slice(3), slice(3), two) if shapes[1] == (2,) else (two,)
        cuts: dict[Any, Any] = {(3,): two, (3, 3): (two, two), (3, 3, 3): met}
        if operation is pointwise.dot:
            cuts = {(3,): two}
        return tuple(f[cuts[f.shape]] if f.shape in cuts else f for f in fields)
    return fields
