"""Evaluate the user's data: constants, functions of x, y(, z), or tuples of either."""

from contextlib import suppress
from math import isfinite
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from .errors import InputError, warn
from .mixing import gives_one_value, reduces_a_coordinate

if TYPE_CHECKING:
    from ..core.c_mesh import Mesh
    from ..core.d_points import Points

_SLIPS = {  # operators that Python refuses for floats, and what was probably meant
    "^": " Write a power as x**2.",
    "&": " Bracket each comparison: (y == 1) & (x < 2).",
    "|": " Bracket each comparison: (x == 0) | (x == 1).",
}
_MIXES = (
    "gives other values for all points at once than for each alone, as np.max(x), x.mean(), "
    "len(x) and np.linalg.norm do."
)
_UNMIX = (
    "The arrays hold only some of the points, so take a size from the mesh beforehand: "
    "L = mesh.points[:, 0].max(). For each point's own value, write np.maximum(x, y), "
    "np.hypot(x, y) or np.linalg.norm([x, y], axis=0)."
)


def depends_on_position(data: Any) -> bool:
    """Whether the data hold a function anywhere."""
    return callable(data) or (
        isinstance(data, tuple | list) and any(map(depends_on_position, data))
    )


def shape_of(data: Any, mesh: "Mesh", name: str) -> tuple[int, ...]:
    """Whether data are a scalar, a vector or a tensor. A function is tried in the first cell."""
    if not callable(data):
        if isinstance(data, tuple | list):
            return (len(data), *max((shape_of(part, mesh, name) for part in data), default=()))
        if np.size(data) > 81:
            raise InputError(
                f"An array of shape {np.shape(data)} is no coefficient: give a number, a tuple, a "
                "function or a field, such as fl.DiscreteField(space, values)."
            )
        return np.shape(data)
    if hasattr(data, "cell_integrals"):  # a field on another mesh
        return data.shape
    centre = mesh.points[mesh.cells[0]].mean(axis=0)

    def without_points(values: Any) -> Any:
        if isinstance(values, tuple | list):
            return [without_points(part) for part in values]
        return (
            values[..., 0]
            if isinstance(values, np.ndarray) and values.shape[-1:] == (5,)
            else values
        )

    with np.errstate(all="ignore"):
        try:
            values = without_points(data(*np.repeat(centre[:, None], 5, axis=1)))
        except Exception:
            values = _call(data, centre, name)
    return shape_of(values, mesh, name)


def constant(data: Any, shape: tuple[int, ...], name: str) -> Array:
    """The value of data that hold no function."""
    if isinstance(data, int | float) and isfinite(data) and (not shape or data == 0):
        return np.full(shape, float(data))
    return evaluate(data, np.zeros((1, 2)), shape, name)[0, ...]


def at(data: Any, shape: tuple[int, ...], name: str, points: "Points") -> Array:
    return evaluate(data, points.x, shape, name)


def evaluate(data: Any, x: Array, shape: tuple[int, ...], name: str, free: bool = False) -> Array:
    """The values of `data` at points x[..., d], as an array (..., *shape).

    `name` is for the error messages. If `free`, a component may be None, which gives NaN.
    """
    flat = x.reshape(-1, x.shape[-1])
    if len(flat) in shape:  # repeat a point, so that components cannot be mistaken for points
        return evaluate(data, flat[[*range(len(flat)), 0]], shape, name, free)[:-1].reshape(
            x.shape[:-1] + shape
        )
    return _values(data, flat, shape, name, free).reshape(x.shape[:-1] + shape)


def _values(data: Any, x: Array, shape: tuple[int, ...], name: str, free: bool) -> Array:
    if callable(data):
        return _of_function(data, x, shape, name, free)
    if shape and np.isscalar(data) and data == 0:  # the zero vector or tensor
        data = [0] * shape[0]
    if shape:
        is_list = isinstance(data, tuple | list) or np.ndim(data) > 0
        if not is_list or len(data) != shape[0]:
            found = f"{len(data)} values" if is_list else repr(data)
            if isinstance(data, np.ndarray) and data.shape == (len(x),):
                found = "one value at each point"
            raise InputError(
                f"{name} must have {shape[0]} components, but gives {found}. Write them as a "
                f"tuple, such as {(0,) * shape[0]}; a function returns one, of numbers or arrays."
            )
        return np.stack([_values(part, x, shape[1:], name, free) for part in data], axis=1)
    if data is None and free:
        return np.full(len(x), np.nan)
    return _numbers(data, x, name)


def _of_function(function: Any, x: Array, shape: tuple[int, ...], name: str, free: bool) -> Array:
    """Call it on all points at once or, if it was written for one point, on each in turn.

    One with math.sin or an `if` fails on arrays. One with np.linalg.norm or np.max mixes the
    points up, which shows when a point, taken alone, gets another value. It is then read point by
    point, unless it wants the whole array and the last point agrees: programs rely on either
    reading, so the warning says which.
    """
    with np.errstate(all="ignore"):  # a NaN is reported later, with its place
        try:
            together = function(*x.T.copy())
        except InputError:
            raise
        except Exception:
            if reduces_a_coordinate(function, x):
                warn(f"{name} is read point by point, where np.max(x) is just x. {_UNMIX}")
            return _point_by_point(function, x, shape, name, free)
        values = _values(together, x, shape, name, free)
        if hasattr(function, "cell_integrals") or hasattr(function, "formulas") or not len(x):
            return values  # a field or a manufactured solution, which mixes nothing
        table = np.nan_to_num(values).reshape(len(x), -1)
        allowed = 1e-9 * abs(table).max()

        def gap(k: int) -> float:
            try:
                alone = _values(function(*x[[k]].T.copy()), x[[k]], shape, name, free)
            except Exception:
                return np.inf
            return abs(np.nan_to_num(alone).ravel() - table[k]).max()

        last, sums = gap(-1), table @ np.pi ** -np.arange(table.shape[1], dtype=float)
        others = {0, len(x) // 3, int(sums.argmin()), int(sums.argmax())} - {len(x) - 1}
        agrees = max([last, *map(gap, others)]) <= allowed + 1e-15  # round-off about 0 is no gap
        if agrees and not gives_one_value(function, together, x):
            return values
    reading = "for all at once"
    if last > allowed or not reduces_a_coordinate(function, x):
        try:
            values, reading = _point_by_point(function, x, shape, name, free), "point by point"
            agrees = abs(np.nan_to_num(values).reshape(table.shape) - table).max() <= allowed
        except InputError as error:
            if last > allowed:
                raise InputError(f"{name} {_MIXES} {_UNMIX}") from error
    if not agrees:
        warn(f"{name} {_MIXES} It was read {reading}, which may not be what you mean. {_UNMIX}")
    return values


def _point_by_point(
    function: Any, x: Array, shape: tuple[int, ...], name: str, free: bool
) -> Array:
    with np.errstate(all="ignore"):
        each = [_call(function, point, name) for point in x]
    with suppress(TypeError, ValueError):  # the usual case, quickly
        values = np.array(each).astype(float, casting="same_kind")
        if values.shape[1:] == shape and np.isfinite(values).all():
            return values
    return np.concatenate([_values(v, p[None], shape, name, free) for v, p in zip(each, x)])


def _call(function: Any, point: Array, name: str) -> Any:
    try:
        return function(*point.tolist())
    except Exception as error:
        hint = next((hint for sign, hint in _SLIPS.items() if f" for {sign}:" in str(error)), "")
        raise InputError(
            f"{name} failed at the point {tuple(point.tolist())} with {type(error).__name__}: "
            f"{error}. It must be a function of {', '.join('xyz'[: len(point)])} that is defined "
            f"there.{hint}"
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
