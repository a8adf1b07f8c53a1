"""What must hold for every exercise of every lesson. A new lesson is found by its files' names."""

import functools
import json
import re
import runpy
from pathlib import Path

import numpy as np
import pytest

from femlite.exercises import check
from femlite.exercises.checking import UNFORESEEN, exercises

ROOT = Path(__file__).parents[2]
SOLUTIONS = ROOT / "course" / "solutions"
LESSONS = sorted(
    {path.name[:2] for path in ROOT.glob("notebooks/[0-9][0-9]_*.ipynb")}
    | {path.stem[-2:] for path in ROOT.glob("femlite/exercises/lesson[0-9][0-9].py")}
    | {path.stem[-2:] for path in SOLUTIONS.glob("lesson[0-9][0-9].*")}
)
CALL = re.compile(r"""\bcheck\(\s*["'](\d\d\.\w+)["']""")


@functools.cache
def solutions(lesson):
    return runpy.run_path(str(SOLUTIONS / f"lesson{lesson}.py"))


def cells(lesson, kind):
    """The source and the stored text of each cell of this kind in the lesson's notebook."""
    (path,) = ROOT.glob(f"notebooks/{lesson}_*.ipynb")
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == kind:
            shown = [out.get("data", {}).get("text/plain", "") for out in cell.get("outputs", [])]
            yield "".join(cell["source"]), "".join(map("".join, shown))


@pytest.fixture(params=LESSONS, ids=lambda lesson: f"lesson{lesson}")
def lesson(request):
    return request.param


def test_solutions_pass(lesson):
    for name in exercises(lesson):
        verdict = check(name, solutions(lesson)["SOLUTIONS"][name])
        assert verdict.status == "right", verdict


def test_plausible_wrong_answers_get_their_hint(lesson):
    for name in exercises(lesson):
        wrong = solutions(lesson)["WRONG"][name]
        assert wrong, f"{name} has no wrong answer"
        for answer, words in wrong:
            verdict = check(name, answer)
            assert verdict.status == "wrong", verdict
            assert words and words in verdict.message, verdict
            assert UNFORESEEN not in verdict.message, verdict


def test_nonsense_gets_a_hint_from_the_check_itself(lesson):
    nonsense = [None, "nonsense", np.nan, np.ones((2, 3, 5, 7)), object(), lambda *a, **k: 1 / 0]
    for name in exercises(lesson):
        for answer in nonsense:
            verdict = check(name, answer)
            assert verdict.status == "wrong", (answer, verdict)
            assert UNFORESEEN not in verdict.message, (answer, verdict)


def test_blanks_in_the_notebook_are_not_attempted(lesson):
    """The stored outputs are those of the cells as they stand: the notebook tests see to that."""
    shown = "\n".join(text for _, text in cells(lesson, "code"))
    for name in exercises(lesson):
        assert f"Exercise {name}: not attempted." in shown


def test_notebook_checks_and_solutions_list_the_same_exercises(lesson):
    checked = set(exercises(lesson))
    called = {name for source, _ in cells(lesson, "code") for name in CALL.findall(source)}
    assert checked == called
    assert checked == set(solutions(lesson)["SOLUTIONS"]) == set(solutions(lesson)["WRONG"])

    prose = "\n".join(source for source, _ in cells(lesson, "markdown"))
    asked = set(re.findall(rf"Exercise ({lesson}\.\w+)", prose))
    answers = (SOLUTIONS / f"lesson{lesson}.md").read_text(encoding="utf-8")
    worked = set(re.findall(r"^#+ Exercise (\d\d\.\w+)", answers, re.MULTILINE))
    assert asked == checked | worked
    assert len(asked) >= 3 and len(checked) >= 2
