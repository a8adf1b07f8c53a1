"""Checks of single arguments: numbers, arrays, kinds of object and names."""

from collections.abc import Iterable
from difflib import get_close_matches
from math import inf, isfinite
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..arrays import Array
from .errors import InputError


def number(value: Any, name: str, low: float = -inf, high: float = inf) -> float:
    """`value` as a finite float in [low, high]."""
    value = value.item() if isinstance(value, np.ndarray) and value.ndim == 0 else value
    if not (isinstance(value, Real) and isfinite(value) and low <= float(value) <= high):
        wanted = f" from {low:g} to {high:g}" if high < inf else f" of at least {low:g}"
        raise InputError(f"{name} must be a finite number{wanted * (low > -inf)}, not {value!r}.")
    return float(value)


def positive(value: Any, name: str) -> float:
    """`value` as a finite float above zero."""
    if number(value, name) <= 0:
        raise InputError(f"{name} must be a positive number, not {value!r}.")
    return float(value)


def whole(value: Any, name: str, low: int = 1) -> int:
    """`value` as an integer of at least `low`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < low:
        raise InputError(f"{name} must be a whole number of at least {low}, not {value!r}.")
    return int(value)


def finite(values: Any, name: str) -> Array:
    """A copy of `values` as an array of finite floats."""
    try:
        array = np.asarray(values)
        array = array.astype(float, casting="unsafe" if array.dtype == object else "same_kind")
    except (TypeError, ValueError):
        raise InputError(f"{name} must be real numbers, in rows of equal length.") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite numbers, but there is a NaN or an infinity.")
    return array


def expect(value: Any, kind: type, name: str, example: str) -> None:
    """Catch arguments given in the wrong order, or a function that was not called."""
    if not isinstance(value, kind):
        wanted, found = (
            f"{'an' if word[0] in 'AEIOaeio' else 'a'} {word}"
            for word in (kind.__name__, type(value).__name__)
        )
        raise InputError(f"{name} must be {wanted}, such as {example}, not {found}.")


def plain(name: Any) -> str:
    """A name without its spaces and capitals."""
    return "".join(str(name).split()).lower()


def choose(name: Any, options: Iterable[str], what: str, cure: str = "") -> str:
    """The option that `name` means, whatever its letter case and spaces."""
    options = list(dict.fromkeys(options))
    matches = [o for o in options if o == name] or [o for o in options if plain(o) == plain(name)]
    if len(matches) == 1:
        return matches[0]
    spellings = {plain(option): option for option in options}
    nearest = get_close_matches(plain(name), spellings, n=1, cutoff=0.4)
    hint = f" Did you mean {spellings[nearest[0]]!r}?" if nearest else ""
    known = ", ".join(map(repr, options)) or "none"
    cure = f" {cure}" if cure and not nearest else ""
    raise InputError(f"There is no {what} {name!r}.{hint} The choices are: {known}.{cure}")
