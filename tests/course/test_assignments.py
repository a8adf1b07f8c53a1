"""The assignments go through nbgrader as a lecturer would put them through it."""

import csv
import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from tests.project.tree import ROOT, read

FOLDER = ROOT / "course" / "assignments"
NAMES = ["raviart", "ruas", "zhou", "forms"]
SECRET = re.compile(r" *### BEGIN (SOLUTION|HIDDEN TESTS)\n(.*?)### END \1", re.DOTALL)
NOISE = "import sys, warnings; warnings.warn('take care'); sys.stderr.write('.')"


def cells(folder, name):
    book = nbformat.read(folder / name / f"{name}.ipynb", as_version=4)
    return {cell.metadata.nbgrader.grade_id: cell for cell in book.cells}


def marks(name, manual):
    """The marks by cell, of the cells that a person marks or of those that the tests do."""
    facts = [cell.metadata.nbgrader for cell in cells(FOLDER / "source", name).values()]
    return {f.grade_id: f.points for f in facts if f.grade and f.solution == manual}


def nbgrader(folder, *arguments):
    private = {f"JUPYTER_{k}_DIR": str(folder.parent / k) for k in ("CONFIG", "DATA", "RUNTIME")}
    result = subprocess.run(
        [sys.executable, "-m", "nbgrader", *arguments],
        cwd=folder,
        env=os.environ | private,
        capture_output=True,
        timeout=280,
    )
    log = result.stderr.decode(errors="replace")
    assert result.returncode == 0, log
    return log


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """A copy of the folder, with the students' versions generated."""
    folder = tmp_path_factory.mktemp("nbgrader") / "assignments"
    shutil.copytree(FOLDER / "source", folder / "source")
    shutil.copy(FOLDER / "nbgrader_config.py", folder)
    nbgrader(folder, "generate_assignment", "*")
    return folder


@pytest.mark.parametrize("name", NAMES)
def test_the_students_version_gives_nothing_away(course, name):
    released = cells(course / "release", name)
    assert [path.name for path in (course / "release" / name).iterdir()] == [f"{name}.ipynb"]
    for key, cell in cells(FOLDER / "source", name).items():
        facts, given = cell.metadata.nbgrader, released[key]
        assert not given.get("outputs") and "###" not in given.source
        if facts.solution and cell.cell_type == "markdown":
            assert given.source == "*Write your answer here.*"
        elif facts.solution or facts.grade:
            assert SECRET.search(cell.source), f"{key} has neither a solution nor a hidden test"
            stub = ["#", "YOUR", "CODE", "HERE", "raise", "NotImplementedError()"]
            public = SECRET.sub(" ".join(stub) if facts.solution else "", cell.source)
            assert given.source.split() == public.split()


def solve(cell, model):
    """The model answer, made to warn and to write on stderr wherever a test calls it."""
    if cell.metadata.nbgrader.solution:
        cell.source = re.sub(r"(?m)^(    return )", rf"    {NOISE}\n\1", model.source)


def idle(cell, model):
    """No answer; the first test is rewritten, and Jupyter is told to skip the second."""
    if cell.metadata.nbgrader.grade_id == "test-edges":
        cell.source = "pass"
    if cell.metadata.nbgrader.grade_id == "test-geometry":
        cell.metadata.tags = ["skip-execution"]


@pytest.fixture(scope="module")
def log(course):
    """What autograde says of a student who hands in the model answers, and of an idle one."""
    for name in NAMES:
        source = cells(FOLDER / "source", name)
        for student, work in (("solved", solve), ("blank", idle)):
            book = nbformat.read(course / "release" / name / f"{name}.ipynb", 4)
            for cell in book.cells:
                work(cell, source[cell.metadata.nbgrader.grade_id])
            (folder := course / "submitted" / student / name).mkdir(parents=True)
            nbformat.write(book, folder / f"{name}.ipynb")
    return nbgrader(course, "autograde", "*")


def test_only_a_cell_that_the_student_changed_is_reported(log):
    assert re.findall(r"for cell (\S+) has changed", log) == ["test-edges"]


@pytest.fixture(scope="module")
def grades(course, log):
    nbgrader(course, "export")
    with (course / "grades.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", NAMES)
def test_the_solution_gets_all_automatic_marks_and_the_blank_none(course, grades, name):
    rows = [row for row in grades if row["assignment"] == name]
    scores = {row["student_id"]: (float(row["score"]), float(row["max_score"])) for row in rows}
    assert scores == {"solved": (sum(marks(name, manual=False).values()), 100), "blank": (0, 100)}

    # The warnings cost nothing, and are still there for the marker to read.
    graded = cells(course / "autograded" / "solved", name)
    assert any("take care" in str(graded[key].outputs) for key in marks(name, manual=False))

    # The model answers' figures earn no automatic marks, but they must run too.
    for key in marks(name, manual=True):
        if graded[key].cell_type == "code":
            assert any("image/png" in output.get("data", {}) for output in graded[key].outputs)


@pytest.mark.parametrize(
    ("name", "test", "right", "wrong"),
    [
        ("raviart", "test-geometry", "return area, sides", "return 0.5, sides"),
        ("raviart", "test-velocity", "A = viscosity * (", "A = ("),
        ("raviart", "test-pressure", "areas @ p / areas.sum()", "p.mean()"),
        ("ruas", "test-all-strains", "monomials / r", "monomials"),
        ("ruas", "test-local", "return linalg.svdvals(left.T @ right).min()", "return 5 / 6"),
        ("ruas", "test-design", "return strains(k, r, True)", "return strains(2, 1.0, True)"),
        ("zhou", "test-stiffness", "np.r_[dy, dx] / np.sqrt(2)", "np.r_[dy, dx] / 2"),
        ("zhou", "test-bending", "return 1 - modulus", "return 0.5 + 0 * modulus"),
        ("zhou", "test-estimate", "for j in (0, 1)]", "for j in range(i + 1)]"),
        (
            "forms",
            "test-varying",
            "2 * forms.inner(eta * forms.strain(u), forms.strain(v))",
            "forms.inner(eta * forms.grad(u), forms.grad(v))",
        ),
        ("forms", "test-is-right", "X - 2 * Y, eta", "0 * X, eta"),
        ("forms", "test-rubbing", "u - un * n, v", "u[0], v[0]"),
    ],
)
def test_hidden_tests_catch_what_the_visible_ones_let_through(name, test, right, wrong):
    source, namespace = cells(FOLDER / "source", name), {}
    for key, cell in source.items():
        if key == test:
            break
        if cell.cell_type == "code" and not cell.metadata.nbgrader.grade:
            exec(cell.source.replace(right, wrong), namespace)
    exec(SECRET.sub("", source[test].source), namespace)
    with pytest.raises(AssertionError):
        exec(source[test].source, namespace)


@pytest.mark.parametrize("name", NAMES)
def test_the_marks_announced_are_the_marks_given(name):
    manual, automatic = marks(name, manual=True), marks(name, manual=False)
    text = "\n".join(cell.source for cell in cells(FOLDER / "source", name).values())
    announced = re.findall(r"\d+", " ".join(re.findall(r"^## .*(\(\d+ marks.*)", text, re.M)))
    assert sum(map(int, announced)) == 100
    assert f"of which {sum(automatic.values())} are for tested" in text

    section = (
        read("course/assignments/marking-scheme.md").split(f"## {name}\n")[1].split("\n## ")[0]
    )
    rows = re.findall(r"^\| `([\w-]+)` \| (\d+) \|(.*)", section, re.M)
    assert {key: int(points) for key, points, _ in rows} == manual | automatic
    for key, points, criteria in rows:
        if key in manual:
            assert sum(map(int, re.findall(r"\[(\d+)\]", criteria))) == int(points)
