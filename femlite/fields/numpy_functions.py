"""numpy's functions on fields: np.sin(p), np.maximum(p, 0), np.where(p < 1, a, b), np.trace(s).

Assembly differentiates by a complex step, so each must carry a tiny imaginary part along as the
chain rule would. numpy's analytic functions do that by themselves; the others are mended here.
"""

from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from ..arrays import Array
from ..checks import InputError
from . import pointwise

CONDITIONS: set[Any] = {
    np.less,
    np.less_equal,
    np.greater,
    np.greater_equal,
    np.equal,
    np.not_equal,
}
CONDITIONS |= {np.logical_and, np.logical_or, np.logical_not}
_STEPS = CONDITIONS | {np.sign, np.floor, np.ceil, np.rint, np.trunc, np.heaviside}
# These only put fields into an array.
_CONTAINERS = {np.stack, np.hstack, np.vstack, np.append, np.atleast_1d, np.ravel}


def step(ufunc: np.ufunc, *values: Array) -> Array:
    """A function whose derivative is zero wherever it has one."""
    return ufunc(*(x.real for x in values)).astype(float)


def by_differences(ufunc: np.ufunc, *values: Array) -> Array:
    """A function that numpy has for real numbers only."""
    real = [x.real for x in values]
    result = ufunc(*real).astype(float)
    for k, x in enumerate(values):
        if np.iscomplexobj(x):
            h = 1e-5 * abs(x.real) + 1e-12
            above, below = (ufunc(*real[:k], x.real + e, *real[k + 1 :]) for e in (h, -h))
            result = result + 1j * x.imag * (above - below) / (2 * h)
    return result


def absolute(x: Array) -> Array:
    return x * np.sign(x.real)


def where(condition: Array, x: Array, y: Array) -> Array:
    return np.where(condition.real != 0, x, y)


def ufunc(field: Any, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
    from ..core.h_fields import Anywhere, Arithmetic, apply, as_field, unbounded

    if method != "__call__" or options or ufunc.nout > 1:
        raise _unknown(ufunc.__name__)
    x, *rest = inputs
    if not isinstance(x, Arithmetic):  # as in np.float64(2) * field
        x = Anywhere(lambda mesh: as_field(mesh, inputs[0], None))
    operators: dict[Any, Callable[..., Any]] = {
        np.add: lambda _, y: apply(np.add, max, inputs[0], y),
        np.subtract: lambda _, y: apply(np.subtract, max, inputs[0], y),
        np.multiply: Arithmetic.__mul__,
        np.divide: Arithmetic.__truediv__,
        np.power: Arithmetic.__pow__,
        np.matmul: Arithmetic.__matmul__,
        np.negative: Arithmetic.__neg__,
        np.positive: lambda x: x,
        np.conjugate: lambda x: x,
        np.square: lambda x: x**2,
        np.hypot: lambda x, y: np.sqrt(x**2 + np.square(y)),
    }
    if ufunc in operators:
        return operators[ufunc](x, *rest)
    if ufunc in (np.absolute, np.fabs):
        return apply(absolute, unbounded, x)
    if ufunc in _STEPS:
        return apply(partial(step, ufunc), unbounded, *inputs)
    is_analytic = any(types.endswith("D->D") for types in ufunc.types)
    return apply(ufunc if is_analytic else partial(by_differences, ufunc), unbounded, *inputs)


def function(field: Any, function: Any, types: Any, arguments: Any, options: Any) -> Any:
    from ..core.h_fields import apply, dot, unbounded

    known: dict[Any, Callable[..., Any]] = {
        np.where: lambda condition, x, y: apply(where, unbounded, condition, x, y),
        np.clip: lambda x, low, high: _clipped(x, low, high),
        np.trace: lambda x: apply(pointwise.trace, max, x),
        np.transpose: lambda x: x.T,
        np.outer: lambda x, y: apply(pointwise.outer, sum, x, y),
        np.dot: lambda x, y: apply(pointwise.matmul, sum, x, y),
        np.linalg.norm: lambda x: np.sqrt(dot(x, x)),
        np.shape: lambda x: x.shape,
        np.ndim: lambda x: len(x.shape),
    }
    if function in _CONTAINERS:
        return function._implementation(*arguments, **options)
    if function not in known or options or len(arguments) != known[function].__code__.co_argcount:
        raise _unknown(function.__name__)
    return known[function](*arguments)


def _clipped(x: Any, low: Any, high: Any) -> Any:
    x = x if low is None else np.maximum(x, low)
    return x if high is None else np.minimum(x, high)


def _unknown(name: str) -> InputError:
    return InputError(
        f"np.{name} cannot be applied to a field like this. A field takes numpy's functions of "
        "numbers, such as np.sin, and np.where, clip, trace, outer and linalg.norm, without "
        "options. For the rest use field.integral(), field.map(function) or values field(x, y)."
    )


def _operator(ufunc: np.ufunc, reverse: bool = False) -> Callable[..., Any]:
    return lambda *operands: ufunc(*(operands[::-1] if reverse else operands))


def _equality(ufunc: np.ufunc) -> Callable[..., Any]:
    """With a number, at each point. Two fields are equal only if they are one, as lists need."""
    return lambda field, other: ufunc(field, other) if isinstance(other, Real) else NotImplemented


OPERATORS: tuple[Any, ...] = (
    _operator(np.absolute),
    _operator(np.positive),
    _operator(np.power, reverse=True),
)
COMPARISONS: tuple[Any, ...] = (
    *map(_operator, [np.less, np.less_equal, np.greater, np.greater_equal]),
    *map(_equality, [np.equal, np.not_equal]),
)
LOGIC: tuple[Any, ...] = (*map(_operator, [np.logical_and, np.logical_or, np.logical_not]),)
