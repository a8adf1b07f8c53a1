"""start.py against a stand-in for venv and pip, and the files that describe the environment."""

import ast
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import pytest
import yaml

import start
from tests.project.tree import ROOT, read


def test_conda_gets_the_same_environment_as_pip():
    project = tomllib.loads(read("pyproject.toml"))["project"]
    packages = [name.replace("matplotlib", "matplotlib-base") for name in project["dependencies"]]
    python, *conda = yaml.safe_load(read("environment.yml"))["dependencies"]
    assert conda == [*packages, "pip", {"pip": ["--editable ."]}]
    minor = re.fullmatch(r"python=3\.(\d+)", python)[1]  # Binder reads no other form
    assert int(minor) >= int(project["requires-python"].removeprefix(">=3."))


def test_start_needs_the_standard_library_only():
    nodes = list(ast.walk(ast.parse(read("start.py"))))
    names = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    names |= {alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names}
    assert names <= sys.stdlib_module_names


class Machine:
    """Records what start.py does. `pip` is pip's exit status, or an exception that stops it."""

    pip = 0

    def call(self, command, **_):
        self.steps.append(command[2])
        if command[2] == "venv":
            python = Path(command[-1], start.BIN, start.PYTHON)
            python.parent.mkdir(parents=True, exist_ok=True)
            python.touch()
            return 0
        if self.pip is KeyboardInterrupt:
            raise KeyboardInterrupt
        return self.pip

    def run(self, environment, arguments):
        self.arguments = arguments
        return 7

    def start(self, *arguments):
        self.steps = []
        assert start.main(list(arguments)) == 7
        return self.steps


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine()
    (tmp_path / "pyproject.toml").write_text("one")
    (tmp_path / "tools").mkdir()
    monkeypatch.setattr(start, "ROOT", tmp_path)
    monkeypatch.setattr(start, "ENVIRONMENT", tmp_path / "environment")
    monkeypatch.setattr(start.subprocess, "call", machine.call)
    monkeypatch.setattr(start, "run", machine.run)
    return machine


def test_it_installs_only_what_is_still_to_do(machine):
    assert machine.start() == ["venv", "pip"]
    assert machine.start() == []
    assert machine.start("test") == ["pip"]
    assert machine.start() == machine.start("test") == []
    (start.ROOT / "pyproject.toml").write_text("two")
    assert machine.start() == ["pip"]


def test_further_arguments_are_passed_on(machine):
    machine.start("--port", "9999")
    assert machine.arguments == ["-m", "femlite", "lab", "--port", "9999"]
    machine.start("test", "-k", "a b")
    assert machine.arguments[:2] + machine.arguments[-2:] == ["-m", "pytest", "-k", "a b"]


@pytest.mark.parametrize("ending", [KeyboardInterrupt, -9])
def test_an_interrupted_install_starts_afresh(machine, ending):
    machine.start()
    machine.pip = ending
    with pytest.raises((KeyboardInterrupt, SystemExit)):
        machine.start("test")
    machine.pip = 0
    assert machine.start() == ["venv", "pip"]


def test_a_failed_extra_leaves_the_lessons_usable_offline(machine):
    machine.start()
    machine.pip = 1
    with pytest.raises(SystemExit, match="install failed"):
        machine.start("test")
    assert machine.start() == []


def test_a_moved_folder_gets_a_new_environment(machine, monkeypatch):
    machine.start()
    moved = start.ROOT / "moved"
    moved.mkdir()
    (moved / "pyproject.toml").write_text("one")
    monkeypatch.setattr(start, "ROOT", moved)
    assert machine.start() == ["venv", "pip"]


def test_a_misspelt_task_installs_nothing(machine):
    with pytest.raises(SystemExit, match="no task 'tset'"):
        machine.start("tset")
    assert machine.steps == []


def test_a_hand_out_refuses_the_tasks_that_it_lacks(machine):
    (start.ROOT / "tools").rmdir()
    with pytest.raises(SystemExit, match="this is a hand-out"):
        machine.start("demo")
    assert machine.steps == []
    assert machine.start("doctor") == ["venv", "pip"]


@pytest.mark.parametrize(
    ("name", "advice"), [(f"FEM 2026{os.pathsep}27", "Rename it"), ("alone", "Unpack the whole")]
)
def test_a_folder_that_cannot_work_is_refused_with_its_cure(tmp_path, name, advice):
    (folder := tmp_path / name / "course").mkdir(parents=True)
    shutil.copy(ROOT / "start.py", folder)
    result = subprocess.run([sys.executable, folder / "start.py"], capture_output=True, text=True)
    assert result.returncode == 1 and advice in result.stderr
    assert [path.name for path in folder.iterdir()] == ["start.py"]


@pytest.mark.parametrize(("ensurepip", "advice"), [(None, "apt install"), (True, "may write")])
def test_apt_is_advised_only_where_it_would_help(machine, monkeypatch, ensurepip, advice):
    monkeypatch.setattr(start.subprocess, "call", lambda command: 1)
    monkeypatch.setattr(start.util, "find_spec", lambda name: ensurepip)
    with pytest.raises(SystemExit, match=advice):
        machine.start()


def test_femlite_is_found_under_an_accent_with_or_without_the_pth_file(tmp_path, monkeypatch):
    root, environment = tmp_path / "Ángel's", tmp_path / "environment"
    (root / "femlite").mkdir(parents=True)
    (root / "femlite" / "__init__.py").touch()
    (root / "pyproject.toml").touch()
    venv.create(environment, symlinks=os.name != "nt")
    link = Path(sysconfig.get_path("purelib", "venv", {"base": environment}), "_femlite.pth")
    link.write_text(str(root), "utf-8")  # as pip leaves it, and as cp1252 cannot decode it
    monkeypatch.setattr(start, "ROOT", root)
    monkeypatch.setattr(start.subprocess, "call", lambda *_, **__: 0)
    monkeypatch.setattr(start.signal, "signal", lambda *_: None)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    start.prepare(environment, ".")
    assert link.read_bytes().isascii()
    assert start.run(environment, ["-I", "-c", "import femlite"]) == 0  # by the .pth file alone
    link.unlink()
    assert start.run(environment, ["-P", "-c", "import femlite"]) == 0
