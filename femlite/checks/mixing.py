"""Two signs that a user's function mixes its points up, where its values alone show none."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from ..arrays import Array

_REDUCTIONS = {"max", "min", "amax", "amin", "ptp", "mean", "average", "std", "var"}
_REDUCTIONS |= {"median", "quantile", "percentile"}
_OPERATORS = "add radd sub rsub mul rmul truediv rtruediv pow rpow mod neg pos abs"


class _Reduced(Exception):
    """A coordinate has met np.max, or the like."""


def _watching(operation: Callable[..., Any], *given: Any, **options: Any) -> Any:
    result = operation(*(float(a) if isinstance(a, _Watched) else a for a in given), **options)
    return _Watched(result) if isinstance(result, float) else result


class _Watched(float):
    """One point's coordinate, or a number that has been computed from it."""

    def __getattr__(self, name: str) -> Any:
        if name in _REDUCTIONS:
            raise _Reduced
        raise AttributeError(name)

    def __array_ufunc__(self, ufunc: Any, method: str, *given: Any, **options: Any) -> Any:
        return _watching(getattr(ufunc, method), *given, **options)

    def __array_function__(self, function: Any, types: Any, given: Any, options: Any) -> Any:
        if function.__name__.removeprefix("nan") in _REDUCTIONS:
            raise _Reduced
        return _watching(function._implementation, *given, **options)


def _operator(operation: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *given: _watching(operation, *given)


for _name in (f"__{name}__" for name in _OPERATORS.split()):
    setattr(_Watched, _name, _operator(getattr(float, _name)))


def reduces_a_coordinate(function: Any, x: Array) -> bool:
    """Whether it takes np.max(x), or the like, of a single point. Up to 100 points are tried,
    since an `if` may keep some from the call."""
    for point in x[np.linspace(0, len(x) - 1, min(len(x), 100)).astype(int)]:
        with np.errstate(all="ignore"), suppress(Exception):
            try:
                function(*map(_Watched, point))
            except _Reduced:
                return True
    return False


def gives_one_value(function: Any, values: Any, x: Array) -> bool:
    """Whether it looked at the points, and yet gave the same for all, as np.allclose(y, 1) does."""

    def varies(part: Any) -> bool:
        if isinstance(part, tuple | list) and len(part) != len(x):
            return any(map(varies, part))
        return np.shape(part)[-1:] == (len(x),)

    if len(x) == 1 or varies(values):
        return False
    untouchable = type("Untouchable", (), {"__eq__": None})()
    with suppress(Exception):
        function(*[untouchable] * x.shape[1])
        return False
    return True
