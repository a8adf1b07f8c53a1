"""What a lab's function returns, and two helpers for writing one."""

from __future__ import annotations

import functools
import numbers
import sys
import textwrap
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ParamSpec, TypeVar

from femlite.checks import InputError
from femlite.plots._figure import Panels

_P = ParamSpec("_P")
_T = TypeVar("_T")


@dataclass(frozen=True)
class View:
    """What a lab shows for one setting of its controls.

    panels: a panel, a list of panels, or a list of rows of panels.
    readout: numbers by name, shown to three digits or as `formats` says, such as {"drag": ".4f"}.
    note: one line on what to see. code: the lines that reproduce the picture, after the imports.
    """

    panels: Panels
    readout: Mapping[str, Any] = field(default_factory=dict)
    note: str = ""
    code: str = ""
    formats: Mapping[str, str] = field(default_factory=dict)

    def numbers(self) -> dict[str, float]:
        """The readout as plain ints and floats."""
        plain: dict[str, float] = {}
        for name, value in self.readout.items():
            value = value.item() if getattr(value, "shape", None) == () else value
            if not isinstance(value, numbers.Real):
                raise InputError(f"The readout {name!r} is not a number; put words in the note.")
            plain[str(name)] = int(value) if isinstance(value, numbers.Integral) else float(value)
        return plain

    def script(self) -> str:
        """The code, after the imports that every lab needs."""
        code = textwrap.dedent(self.code).strip()
        imports = ["import numpy as np"] * ("np." in code)
        imports += ["import femlite as fl", "from femlite import plots"]
        missing = [line for line in imports if line not in code]
        return "\n".join([*missing, "", code]).strip() if code else ""


@dataclass(frozen=True)
class LongStudy:
    """Work too slow for a slider, behind a button.

    `run(progress, ...)` takes any of the controls by name and returns a View. It loops over
    `progress(items)` to move the progress bar.
    """

    label: str
    run: Callable[..., View]


def cached(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Remember the last eight results, and give their warnings again on each use."""

    @functools.lru_cache(maxsize=8)
    def recorded(*args: Any, **kwargs: Any) -> tuple[_T, list[Any]]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            return function(*args, **kwargs), caught

    @functools.wraps(function)
    def remembered(*args: Any, **kwargs: Any) -> _T:
        result, caught = recorded(*args, **kwargs)
        for warning in caught:
            warnings.warn_explicit(
                warning.message, warning.category, warning.filename, warning.lineno
            )
        return result

    return remembered


def source(value: object) -> str:
    """A control's value as Python, for a lab's code. A student's object goes by its variable."""
    if isinstance(value, tuple):
        return f"({', '.join(map(source, value))}{',' * (len(value) == 1)})"
    if isinstance(value, str):
        return repr(value) if '"' in value or "'" in value else f'"{repr(value)[1:-1]}"'
    if value is None or isinstance(value, numbers.Number):
        return str(value)
    variables = vars(sys.modules["__main__"]).items()
    names = (name for name, other in variables if other is value and not name.startswith("_"))
    return next(names, f"my_{type(value).__name__.lower()}")
