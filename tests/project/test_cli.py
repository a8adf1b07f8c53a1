"""The femlite command."""

import json
import sys

import pytest

from femlite.cli import _doctor, _lessons, main
from tests.project.tree import find


@pytest.fixture(autouse=True)
def jupyter(tmp_path, monkeypatch):
    """A folder whose kernels, extensions and settings come before the environment's."""
    for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        monkeypatch.setenv(name, str(tmp_path / "jupyter"))
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "1")
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        (tmp_path / "jupyter" / name).parent.mkdir(parents=True)
        (tmp_path / "jupyter" / name).write_text(json.dumps(content))

    return write


def test_copy_hands_out_the_lessons_and_nothing_else(tmp_path):
    folder = tmp_path / "new" / "mes leçons"
    assert main(["copy", str(folder)]) == 0
    copies = [f"notebooks/{p.relative_to(folder).as_posix()}" for p in folder.rglob("*.*")]
    copies = [name for name in copies if "/.femlite" not in name]
    assert "notebooks/08_stick_slip.ipynb" in copies
    assert sorted(copies) == find("notebooks/**/*.*")


def test_copy_keeps_a_students_work_and_restores_what_is_missing(tmp_path, capsys):
    main(["copy", "work"])
    mine, lost, *_ = sorted((tmp_path / "work").glob("*.ipynb"))
    original = lost.read_bytes()
    mine.write_text("my answers")
    lost.unlink()
    assert main(["copy", "work"]) == 0
    assert (mine.read_text(), lost.read_bytes()) == ("my answers", original)
    assert f"left alone: {mine.name}." in capsys.readouterr().out


def test_copy_onto_a_file_says_what_to_do(tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    assert main(["copy", "notes"]) == 1
    assert "Name a folder" in capsys.readouterr().err
    assert (tmp_path / "notes").read_text() == "mine"


def test_a_failed_write_leaves_no_half_lesson(tmp_path):
    with pytest.raises(TypeError):
        _lessons._create(tmp_path / "lesson.ipynb", "not bytes")
    assert not (tmp_path / "lesson.ipynb").exists()


@pytest.mark.parametrize(("words", "folder"), [([], "femlite-lessons"), (["mine"], "mine")])
def test_lab_copies_and_passes_options_on(words, folder, tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr(_lessons, "open_lab", lambda path, options: calls.append((path, options)))
    assert main(["lab", *words, "--port", "9999"]) == 0
    assert [(str(path), options) for path, options in calls] == [(folder, ["--port", "9999"])]
    assert (tmp_path / folder / "08_stick_slip.ipynb").is_file()


@pytest.mark.parametrize("words", [["--update", "mine", "-y"], ["mine", "-y", "--update"]])
def test_update_is_not_passed_on_to_jupyterlab(words, monkeypatch):
    calls = []
    monkeypatch.setattr(_lessons, "copy", lambda path, update: calls.append((str(path), update)))
    monkeypatch.setattr(_lessons, "open_lab", lambda path, options: calls.append(options))
    assert main(["lab", *words]) == 0
    assert calls == [("mine", True), ["-y"]]


def test_doctor_passes_this_environment(capsys):
    assert main(["doctor"]) == 0
    report = capsys.readouterr().out
    assert all(word in report for word in ("scipy", "kernel", "widget extension", "in order"))


def test_doctor_finds_an_old_and_a_missing_package():
    with pytest.raises(_doctor.Fault, match=r'(?s)older than 100.0.*--upgrade "numpy>=100.0"'):
        _doctor.package("numpy", "100.0")
    with pytest.raises(_doctor.Fault, match="not installed"):
        _doctor.package("no-such-package", "1")


def test_doctor_finds_a_kernel_whose_python_is_gone(jupyter, tmp_path, capsys):
    jupyter("kernels/python3/kernel.json", {"argv": [str(tmp_path / "gone")], "display_name": "x"})
    assert main(["doctor"]) == 1
    assert "ipykernel install" in capsys.readouterr().out


def test_doctor_finds_a_kernel_of_another_environment(monkeypatch):
    monkeypatch.setattr(sys, "prefix", sys.prefix + "/.")
    with pytest.raises(_doctor.Fault, match="another Python"):
        _doctor.kernel()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (f"labextensions/{_doctor.WIDGETS}/package.json", {"version": "3.1.0"}, "too old"),
        ("labconfig/page_config.json", {"disabledExtensions": {_doctor.WIDGETS: True}}, "enable"),
        ("labconfig/page_config.json", {"disabledExtensions": {"anywidget": True}}, "anywidget"),
    ],
)
def test_doctor_finds_a_useless_widget_extension(jupyter, name, content, message):
    jupyter(name, content)
    with pytest.raises(_doctor.Fault, match=message):
        _doctor.widgets()
