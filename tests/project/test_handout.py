"""`python start.py handout`. tools/check_install.py installs one, and runs a lesson from it."""

import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from tests.project.tree import ROOT, find, read
from tools import handout


def hand_out(project, folder, cwd):
    """Run the command on a Python that can import the standard library alone."""
    command = [sys.executable, "-I", "-S", project / "tools" / "handout.py", folder]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True)


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


@pytest.fixture(scope="module")
def given(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lecturer")
    subprocess.run([sys.executable, ROOT / "start.py", "handout", "a/b c"], cwd=folder, check=True)
    return contents(folder / "a" / "b c")


def test_it_holds_the_library_and_every_lesson(given):
    library = [name for name in find("femlite/**/*.*") if "__pycache__" not in name]
    beside = ["start.py", "pyproject.toml", "environment.yml", "LICENSE", ".gitignore"]
    for name in [*library, *find("notebooks/*.ipynb"), *beside]:
        assert given[name] == (ROOT / name).read_bytes()
    assert {name.split("/")[0] for name in given if "/" in name} == {"femlite", "notebooks"}
    assert b"python start.py" in given["README.md"]


def test_it_holds_no_solution_and_no_hidden_test(given):
    secrets = [
        block
        for name in find("course/assignments/source/*/*.ipynb")
        for cell in nbformat.reads(read(name), 4).cells
        for block in re.findall(r"### BEGIN [A-Z ]+\n(.*?)### END", cell.source, re.DOTALL)
    ]
    secrets += [read(name) for name in find("course/solutions/*.*")]
    assert len(secrets) > 50
    text = ""
    for name, content in given.items():
        if name.endswith(".ipynb"):
            text += "".join(cell.source for cell in nbformat.reads(content.decode(), 4).cells)
        else:
            text += content.decode(errors="replace")
    assert [secret for secret in secrets if secret.strip() in text] == []


def test_a_lecturers_own_work_is_left_out_or_pointed_out(tmp_path):
    project, lessons = tmp_path / "project", tmp_path / "project" / "notebooks"
    for name in (*handout.BESIDE, "tools/handout.py", "femlite/cli/_editions.py"):
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, project / name)
    (lessons / ".ipynb_checkpoints").mkdir(parents=True)
    book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("read('pipe.msh')")])
    for name in ("99_new.ipynb", "99_new-Copy1.ipynb", ".ipynb_checkpoints/99_new.ipynb"):
        nbformat.write(book, lessons / name)
    book.metadata.language_info = {"name": "python", "version": "3.11.7"}
    nbformat.write(book, lessons / "98_used.ipynb")
    (lessons / "pipe.msh").touch()
    (lessons / "answers.py").touch()
    (tmp_path / "class" / ".git").mkdir(parents=True)
    report = hand_out(project, "class", tmp_path).stdout
    assert {*contents(tmp_path / "class/notebooks")} == {
        "98_used.ipynb",
        "99_new.ipynb",
        "pipe.msh",
    }
    assert "lesson: 99_new-Copy1.ipynb, answers.py." in report
    assert "no answers: 98_used.ipynb." in report


@pytest.mark.parametrize("folder", [".", "README.md", ROOT / "notebooks" / "class"])
def test_a_folder_in_use_is_refused_and_left_as_it_was(tmp_path, folder):
    (tmp_path / "README.md").write_text("mine")
    result = hand_out(ROOT, folder, tmp_path)
    assert result.returncode == 1 and "Name a new folder" in result.stderr
    assert contents(tmp_path) == {"README.md": b"mine"}
    assert not (ROOT / "notebooks" / "class").exists()


def test_a_failure_leaves_no_half_hand_out(tmp_path, monkeypatch):
    monkeypatch.setattr(handout, "lessons", lambda: [handout.LESSONS / "gone.ipynb"])
    with pytest.raises(FileNotFoundError):
        handout.make(tmp_path)
    assert not list(tmp_path.iterdir())
