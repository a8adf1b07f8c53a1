"""The errors and warnings that femlite gives, and its size limits."""

import inspect
import warnings
from dataclasses import dataclass
from typing import Any


class InputError(ValueError):
    """The input cannot be used. The message gives the cause and the cure."""


class SingularError(InputError):
    """The discrete problem has no unique solution."""


class MissingError(InputError, AttributeError):
    """This object has no such thing, though others of its class have."""


class LimitError(InputError):
    """The work asked for is past one of `limits`."""


class ConvergenceError(InputError, RuntimeError):
    """An iteration did not converge. `history` holds the steps that it took."""

    def __init__(self, message: str, history: tuple[Any, ...] = ()) -> None:
        super().__init__(message)
        self.history = history


class SpuriousModeWarning(UserWarning):
    """The pressure is not unique: the elements have spurious pressure modes on this mesh."""


@dataclass(slots=True)
class Limits:
    """What femlite refuses to go past. Raise one by assignment: `fl.limits.memory_gb = 12`."""

    cells: int = 2_000_000
    memory_gb: float = 2.5


limits = Limits()


def check_cells(count: int) -> None:
    """Refuse a mesh before its arrays are made."""
    if count > limits.cells:
        raise LimitError(
            f"A mesh of {count:,} cells is past the limit of {limits.cells:,.0f}. Use a coarser "
            f"one, or raise the limit with fl.limits.cells = {count:_}."
        )


def check_memory(size: float, work: str) -> None:
    """Refuse a computation that would take about `size` bytes."""
    if size > limits.memory_gb * 1e9:
        raise LimitError(
            f"{work} needs about {size / 1e9:.2g} GB or more, past the limit of "
            f"{limits.memory_gb:g} GB. Use a coarser mesh or, if your machine has the memory, "
            "raise fl.limits.memory_gb."
        )


def warn(message: str, kind: type[Warning] = UserWarning) -> None:
    """Give a warning that points at the user's line, not at one of femlite's."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("femlite."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, kind, stacklevel=level)
