"""Find an exercise's check, run it, and turn whatever happens into a verdict."""

from __future__ import annotations

import importlib
import pkgutil
import re
import warnings
from pathlib import Path
from typing import Any

from femlite.checks import InputError
from femlite.exercises import expect
from femlite.exercises.verdict import Verdict

UNFORESEEN = "The check could not use your answer:"


def exercises(lesson: str) -> list[str]:
    """The names of the checked exercises of a lesson such as "08"."""
    modules = {module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])}
    if f"lesson{lesson}" in modules:
        importlib.import_module(f"femlite.exercises.lesson{lesson}")
    return sorted(name for name in expect._CHECKS if name.startswith(f"{lesson}."))


def check(exercise: str, answer: Any) -> Verdict:
    """Check the answer to an exercise such as "08.1". No answer, however wrong, raises an error."""
    parts = re.fullmatch(r"\s*(\d{1,2})\.(\w+)\s*", exercise) if isinstance(exercise, str) else None
    if parts is None:
        raise InputError('Name the exercise first, in quotes, as in check("08.1", answer).')
    lesson = parts[1].zfill(2)
    name, known = f"{lesson}.{parts[2]}", exercises(lesson)
    if name not in known:
        listed = ", ".join(known) or "none"
        raise InputError(f"Exercise {name} has no check. Checked in lesson {lesson}: {listed}.")
    try:
        return Verdict(name, "right", _run(expect._CHECKS[name], answer))
    except expect._Blank:
        return Verdict(name, "blank", "Replace each `...` with your answer and run the cell again.")
    except expect.Hint as hint:
        return Verdict(name, "wrong", str(hint))


def _run(test: expect.Check, answer: Any) -> str:
    expect._refuse_blank(answer)
    try:
        with warnings.catch_warnings(action="ignore"):  # the hint speaks for them
            return test(answer) or ""
    except (expect.Hint, expect._Blank):
        raise
    except (Exception, SystemExit) as error:
        raise expect.Hint(f"{UNFORESEEN} {expect._explain(error)}") from error
