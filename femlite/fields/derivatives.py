"""The gradient of a field that is computed from others, by the rules for sums and products."""

from functools import partial, reduce
from operator import add
from typing import TYPE_CHECKING

import numpy as np

from ..checks import MissingError
from . import hoop, pointwise

if TYPE_CHECKING:
    from ..core.h_fields import Field


def gradient(f: "Field") -> "Field":
    from ..core.h_fields import apply

    slopes = [_derivative(f, d) for d in range(f.mesh.dim)]
    if f.mesh.is_revolved and f.shape:
        return with_hoop(f, *slopes)
    return apply(pointwise.stack_last, max, *slopes, name=f"grad {f.name}")


def with_hoop(f: "Field", along_x: "Field", along_y: "Field") -> "Field":
    """The gradient of a vector or tensor on a revolved mesh, from its slopes in the plane."""
    from ..core.h_fields import Field, apply

    inverse, on_axis = (Field(f.mesh, at, (), 1) for at in (hoop.inverse_radius, hoop.on_axis))
    over_y = inverse * f + on_axis * along_y  # f / y, or its limit
    slopes = [apply(hoop.padded, max, along_x), apply(hoop.padded, max, along_y)]
    third = apply(hoop.turned, max, over_y)
    return apply(pointwise.stack_last, max, *slopes, third, name=f"grad {f.name}")


def _is_flat(f: "Field") -> bool:
    return f.degree == 0 and not f.symbols


def _derivative(f: "Field", d: int) -> "Field":
    """∂f / ∂x_d"""
    from ..core.h_fields import Field, apply, as_field

    if type(f).gradient is not Field.gradient:  # a finite element function knows its own
        return apply(partial(pointwise.entry, (*map(slice, f.shape), d)), max, f.gradient)
    if _is_flat(f):
        return as_field(f.mesh, 0, f.shape)
    if f.degree_rule is max:
        return apply(f.operation, max, *(_derivative(x, d) for x in f.operands))
    if f.degree_rule is sum:
        x, y = f.operands
        terms = [] if _is_flat(x) else [apply(f.operation, sum, _derivative(x, d), y)]
        terms += [] if _is_flat(y) else [apply(f.operation, sum, x, _derivative(y, d))]
        return reduce(add, terms)
    if f.operation is np.reciprocal:
        return -(f**2) * _derivative(f.operands[0], d)
    raise MissingError(
        f"femlite cannot differentiate {f.name!r}: grad, div and strain take finite element "
        "functions, and their sums, products and quotients. For a second derivative, integrate "
        "by parts; for data, use space.interpolate(data); otherwise write the chain rule out."
    )
