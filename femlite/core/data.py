"""Evaluate the user's data: constants, functions of x, y(, z), or tuples of either."""

from typing import Any

import numpy as np

from .arrays import Array
from .checks import InputError


def depends_on_position(data: Any) -> bool:
    """Whether the data hold a function anywhere."""
    return callable(data) or (
        isinstance(data, tuple | list) and any(map(depends_on_position, data))
    )


def evaluate(data: Any, x: Array, shape: tuple[int, ...], name: str, free: bool = False) -> Array:
    """The values of `data` at points x[..., d], as an array (..., *shape).

    `name` is for the error messages. If `free`, a component may be None, which gives NaN.
    """
    flat = x.reshape(-1, x.shape[-1])
    if len(flat) in shape:  # a second copy of a point, so that the two axes cannot be confused
        return evaluate(data, flat[[*range(len(flat)), 0]], shape, name, free)[:-1].reshape(
            x.shape[:-1] + shape
        )
    return _values(data, flat, shape, name, free).reshape(x.shape[:-1] + shape)


def _values(data: Any, x: Array, shape: tuple[int, ...], name: str, free: bool) -> Array:
    if callable(data):
        try:
            with np.errstate(all="ignore"):  # a NaN is reported below, with its place
                data = data(*x.T.copy())
        except InputError:
            raise
        except Exception:  # perhaps written for one point at a time, with math.sin or an `if`
            each = [_values(_call(data, p, name), p[None], shape, name, free) for p in x]
            return np.concatenate(each)
    if shape and np.isscalar(data) and data == 0:  # the zero vector or tensor
        data = [0] * shape[0]
    if shape:
        is_list = isinstance(data, tuple | list) or np.ndim(data) > 0
        if not is_list or len(data) != shape[0]:
            found = f"{len(data)} values" if is_list else repr(data)
            raise InputError(
                f"{name} must have {shape[0]} components, but gives {found}. Write them as a "
                f"tuple, such as {(0,) * shape[0]}; a function returns one, of numbers or arrays."
            )
        return np.stack([_values(part, x, shape[1:], name, free) for part in data], axis=1)
    if data is None and free:
        return np.full(len(x), np.nan)
    return _numbers(data, x, name)


def _call(function: Any, point: Array, name: str) -> Any:
    try:
        return function(*point.tolist())
    except Exception as error:
        raise InputError(
            f"{name} failed at the point {tuple(point.tolist())} with {type(error).__name__}: "
            f"{error}. It must be a function of {', '.join('xyz'[: len(point)])} that is defined "
            "there."
        ) from error


def _numbers(data: Any, x: Array, name: str) -> Array:
    """One finite real number for each point."""
    try:
        if data is None or isinstance(data, str) or np.iscomplexobj(data):
            raise TypeError
        values = np.asarray(data, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must give real numbers, not {data!r:.60}.") from None
    if values.shape not in ((), (len(x),)):
        raise InputError(
            f"{name} gives an array of shape {values.shape} for {len(x)} points. Each component "
            "must be one number, or an array with the shape of x."
        )
    values = np.broadcast_to(values, len(x))
    if not (good := np.isfinite(values)).all():
        raise InputError(
            f"{name} is {values[good.argmin()]} at the point {tuple(x[good.argmin()].tolist())}. "
            "It must be finite: look for a division by zero or the root of a negative number."
        )
    return values
