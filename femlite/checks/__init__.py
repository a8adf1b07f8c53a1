"""What turns a slip into a message. The core calls these at its doors; no method is here."""

from .arguments import choose, expect, finite, number, plain, positive, whole
from .errors import (
    ConvergenceError,
    InputError,
    LimitError,
    MissingError,
    SingularError,
    SpuriousModeWarning,
    check_cells,
    check_memory,
    limits,
    warn,
)

__all__ = [
    "ConvergenceError", "InputError", "LimitError", "MissingError", "SingularError",
    "SpuriousModeWarning", "check_cells", "check_memory", "choose", "expect", "finite", "limits",
    "number", "plain", "positive", "warn", "whole",
]  # fmt: skip
