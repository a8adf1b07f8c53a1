"""A student's copy of the lessons follows the course, and never at the cost of their work."""

import shutil
import subprocess

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from femlite.cli import _editions, _lessons, main
from tests.project.tree import ROOT, find

NAME = "01_lesson.ipynb"


def git(folder, *words):
    settings = ["-c", "user.name=a", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]
    return subprocess.check_output(["git", *settings, *words], cwd=folder)


def publish(course, edition):
    cells = [new_markdown_cell(f"# Edition {edition}"), new_code_cell("x = ...")]
    nbformat.write(new_notebook(cells=cells), course / NAME)
    if (course.parent / ".git").exists():
        git(course, "add", "--all", "..")
        git(course, "commit", "--message", "Publish")


def use(path, change=lambda cells: None):
    """Change a lesson, and run and save it as JupyterLab does. Returns the file's content."""
    book = nbformat.read(path, 4)
    change(book.cells)
    for cell in book.cells:
        if cell.cell_type == "code":
            cell.update(execution_count=7, outputs=[new_output("stream", text="ran")])
    book.cells.append(new_code_cell(""))
    book.metadata.language_info = {"name": "python", "version": "3.11.7"}
    nbformat.write(book, path)
    return path.read_bytes()


def answer(cells):
    cells[1].source = "x = 42"


@pytest.fixture(params=["download", "clone"])
def course(request, tmp_path, monkeypatch):
    """The course's own lessons, in their first edition."""
    (course := tmp_path / "notebooks").mkdir()
    shutil.copy(ROOT / ".gitignore", tmp_path)
    if request.param == "clone":
        git(tmp_path, "init", "--quiet")
    publish(course, 1)
    monkeypatch.setattr(_lessons, "source", lambda: course)
    monkeypatch.setattr(_lessons, "open_lab", lambda *_: None)
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "1")
    monkeypatch.chdir(tmp_path)
    return course


@pytest.fixture
def mine(tmp_path):
    return tmp_path / "femlite-lessons" / NAME


@pytest.mark.parametrize("course", ["clone"], indirect=True)
def test_working_leaves_the_checkout_clean(course, mine):
    main(["lab"])
    use(mine, answer)
    assert git(course, "status", "--porcelain") == b""


def test_a_lesson_that_was_only_run_is_renewed_when_asked(course, mine, capsys):
    main(["lab"])
    for edition in (2, 3):
        before = use(mine)
        main(["lab", "--update"])
        assert mine.read_bytes() == before  # nothing is new, so the outputs stay
        publish(course, edition)
        main(["lab"])
        assert mine.read_bytes() == before and "with --update" in capsys.readouterr().out
        main(["lab", "--update"])
        assert mine.read_bytes() == (course / NAME).read_bytes()
        assert (mine.parent / _lessons.REPLACED / NAME).read_bytes() == before


@pytest.mark.parametrize(
    "change",
    [answer, list.pop, list.reverse, lambda cells: cells.append(new_markdown_cell("A note"))],
)
def test_an_edited_lesson_is_never_replaced(course, mine, change, capsys):
    main(["lab"])
    before = use(mine, change)
    for edition in (2, 3):
        publish(course, edition)
        assert main(["lab", "--update"]) == 0
    assert mine.read_bytes() == before and f"left alone: {NAME}" in capsys.readouterr().out


@pytest.mark.parametrize("content", [b"", b"[]", b'{"cells": [1]}', b"\xff<<<<<<< HEAD"])
def test_a_damaged_lesson_or_record_is_kept(course, mine, content):
    main(["lab"])
    mine.write_bytes(content)
    (mine.parent / _lessons.RECORD).write_bytes(content)
    publish(course, 2)
    assert main(["lab", "--update"]) == 0
    assert mine.read_bytes() == content


def test_work_done_in_notebooks_comes_along_and_is_never_replaced(course, mine, capsys):
    work = use(course / NAME, answer)
    (course / "notes.txt").write_text("mine")
    main(["lab"])
    assert f"came along: {NAME}" in capsys.readouterr().out
    assert (course / NAME).read_bytes() == mine.read_bytes() == work
    assert (mine.parent / "notes.txt").read_text() == "mine"
    publish(course, 2)
    main(["lab", "--update"])
    assert mine.read_bytes() == work


@pytest.mark.parametrize("course", ["clone"], indirect=True)
def test_git_shows_work_that_was_not_done_in_jupyter(course, mine):
    work = (course / NAME).read_text().replace("x = ...", "x = 42")
    (course / NAME).write_text(work)
    main(["lab"])
    publish(course, 2)
    main(["lab", "--update"])
    assert mine.read_text() == work


def test_opening_the_courses_own_lessons_adds_nothing_to_them(course):
    assert main(["lab", "notebooks", "--update"]) == 0
    assert [path.name for path in course.iterdir()] == [NAME]


def test_copies_made_by_the_first_release_are_renewed(course, mine):
    names = [name for _, name in sorted(_editions.read(_editions.RELEASED), key=lambda e: e[1])]
    assert len(names) == 14 and {f"notebooks/{name}" for name in names} <= {*find("notebooks/*")}
    mine.parent.mkdir()
    for name in names:
        try:
            (mine.parent / name).write_bytes(git(ROOT, "show", f"2542f39:notebooks/{name}"))
        except subprocess.CalledProcessError:
            pytest.skip("The released lessons come from git's history, which this copy lacks")
        use(mine.parent / name)
        shutil.copy(course / NAME, course / name)
    work = use(mine.parent / names[8], answer)
    main(["copy", "femlite-lessons", "--update"])
    for name in names:
        expected = work if name == names[8] else (course / name).read_bytes()
        assert (mine.parent / name).read_bytes() == expected
