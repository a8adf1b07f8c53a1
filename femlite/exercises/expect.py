"""Helpers for writing a check, which goes from type to shape to mathematics.

Each helper returns the answer in a usable form, or ends the check with a hint. `what` is how the
hint refers to the value, for example "the matrix that your function returns".
"""

from __future__ import annotations

import dis
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = [
    "Hint",
    "array",
    "choice",
    "close",
    "entries",
    "exercise",
    "function",
    "instance",
    "integer",
    "number",
    "require",
]

Check = Callable[[Any], "str | None"]
T = TypeVar("T")

_CHECKS: dict[str, Check] = {}
_IDLE = {"RESUME", "NOP", "RETURN_VALUE"}  # an empty body compiles to these, and a constant


class Hint(Exception):
    """Ends a check: the answer is wrong, and the message says what to look at."""


class _Blank(Exception):
    """Ends a check: the `...` is still in the answer."""


def exercise(name: str) -> Callable[[Check], Check]:
    """Register the check of exercise `name`. It may return a remark on the right answer."""

    def register(check: Check) -> Check:
        _CHECKS[name] = check
        return check

    return register


def require(condition: Any, hint: str) -> None:
    """End the check with `hint` unless `condition` holds, in every entry if it is an array."""
    if not np.all(condition):
        raise Hint(hint)


def close(a: ArrayLike, b: ArrayLike, rtol: float = 1e-6, atol: float = 0.0) -> bool:
    """Whether `a` is within `rtol` times the largest entry of `b`, plus `atol`, of `b`."""
    a, b = np.asarray(a, float), np.asarray(b, float)
    return bool(np.all(np.abs(a - b) <= atol + rtol * np.abs(b).max(initial=0)))


def instance(value: Any, kind: type[T], what: str = "your answer") -> T:
    """`value`, which must be of type `kind`."""
    _refuse_blank(value)
    if not isinstance(value, kind):
        raise Hint(f"{_capital(what)} should be of type `{kind.__name__}`, but is {_kind(value)}.")
    return value


def array(
    value: Any, shape: Sequence[int | None] | None = None, what: str = "your answer"
) -> NDArray[np.float64]:
    """`value`, dense or sparse, as finite floats of this shape; None in it is any length."""
    _refuse_blank(value)
    wanted = "a number" if shape == () else "an array of numbers"
    try:
        raw = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
        if raw.dtype.kind not in "biufO" or any(v is None for v in raw.flat[:1]):
            raise TypeError
        result = raw.astype(float)
    except (TypeError, ValueError, OverflowError):
        uneven = " with uneven or non-numeric entries" if isinstance(value, list | tuple) else ""
        raise Hint(f"{_capital(what)} should be {wanted}, but is {_kind(value)}{uneven}.") from None
    if shape is not None and (
        len(shape) != result.ndim
        or any(n not in (None, m) for n, m in zip(shape, result.shape, strict=True))
    ):
        goal = f"have shape {tuple(shape)}".replace("None", "n") if shape else "be one number"
        found = f"has shape {result.shape}" if result.ndim else "is one number"
        raise Hint(f"{_capital(what)} should {goal}, but {found}.")
    require(
        np.isfinite(result),
        f"{_capital(what)} holds NaN or infinity. Look for a division by zero, or for the root or "
        "logarithm of a negative number.",
    )
    return result


def number(value: Any, what: str = "your answer") -> float:
    """`value` as one finite float."""
    return float(array(value, (), what))


def integer(value: Any, what: str = "your answer") -> int:
    """`value` as a whole number; 12.0 counts as one."""
    result = number(value, what)
    require(result.is_integer(), f"{_capital(what)} should be a whole number, not {result:.6g}.")
    return int(result)


def choice(value: Any, options: Iterable[str], what: str = "your answer") -> str:
    """The one of `options` that `value` names, whatever its letter case and spaces."""
    _refuse_blank(value)
    options = list(options)
    for option in options:
        if "".join(str(value).lower().split()) == "".join(option.lower().split()):
            return option
    raise Hint(f"{_capital(what)} should be one of {', '.join(map(repr, options))}.")


def entries(value: Any, keys: int | Sequence[str], what: str = "your answer") -> list[Any]:
    """The items of a sequence of length `keys`, or of a dict with these keys, in their order."""
    _refuse_blank(value)
    if isinstance(keys, int):
        listed = isinstance(value, list | tuple) or np.ndim(value) > 0
        require(listed, f"{_capital(what)} should have {keys} entries, but is {_kind(value)}.")
        require(len(value) == keys, f"{_capital(what)} has {len(value)} entries, not {keys}.")
        return list(value)
    require(
        isinstance(value, Mapping) and set(value) == set(keys),
        f"{_capital(what)} should be a dict with the keys {', '.join(map(repr, keys))}.",
    )
    return [value[key] for key in keys]


def function(value: Any, what: str = "your function") -> Callable[..., Any]:
    """`value`, guarded: it gets copies of arrays, and an error or a missing `return` is a hint."""
    _refuse_blank(value)
    require(
        callable(value),
        f"Pass {what} itself, by its name and without calling it; this is {_kind(value)}.",
    )

    def guarded(*arguments: Any, **keywords: Any) -> Any:
        copies = [a.copy() if isinstance(a, np.ndarray) else a for a in arguments]
        try:
            result = value(*copies, **keywords)
        except (Exception, SystemExit) as error:
            raise Hint(f"{_capital(what)} raised {_explain(error)}") from error
        _refuse_blank(result)
        require(result is not None, f"{_capital(what)} returns nothing. Is a `return` missing?")
        return result

    return guarded


def _explain(error: BaseException) -> str:
    """The error in one line, with advice on the usual causes."""
    text = str(error)
    if isinstance(error, _Blank | NotImplementedError) or "ellipsis" in text.split("'"):
        raise _Blank from error
    line = f"{type(error).__name__}: {text.partition(chr(10))[0][:300]}".rstrip(": .") + "."
    if "truth value of an array" in text or "converted to Python scalars" in text:
        return f"{line} It is given whole arrays: use `np.where` for `if`, and `np` for `math`."
    if isinstance(error, NameError):
        return f"{line} Check the spelling, and run the cells above this one."
    return line


def _refuse_blank(value: Any) -> None:
    if _is_blank(value):
        raise _Blank


def _is_blank(value: Any, depth: int = 0) -> bool:
    """Whether `value` is `...`, holds one, or is a function that does nothing else."""
    if inspect.isfunction(value):
        steps = [step for step in dis.get_instructions(value) if step.opname not in _IDLE]
        return all(
            "CONST" in step.opname and (step.argrepr == "None" or _is_blank(step.argval))
            for step in steps
        )
    if isinstance(value, Mapping):
        value = list(value.values())
    elif isinstance(value, np.ndarray) and value.dtype == object:
        value = list(value.flat)
    if isinstance(value, list | tuple | set) and depth < 4:
        return any(_is_blank(item, depth + 1) for item in value)
    return value is ...


def _kind(value: Any) -> str:
    if value is None:
        return "`None`"
    return "a function" if inspect.isroutine(value) else f"of type `{type(value).__name__}`"


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
