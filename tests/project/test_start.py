"""start.py against a stand-in for venv and pip, and the files that describe the environment."""

import ast
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

import start
from tests.project.tree import read


def test_conda_gets_the_same_environment_as_pip():
    project = tomllib.loads(read("pyproject.toml"))["project"]
    packages = [name.replace("matplotlib", "matplotlib-base") for name in project["dependencies"]]
    python, itself = "python" + project["requires-python"], {"pip": ["--editable ."]}
    conda = yaml.safe_load(read("environment.yml"))["dependencies"]
    assert conda == [python, *packages, "pip", itself]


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
    assert machine.arguments == ["-m", "femlite", "lab", "notebooks", "--port", "9999"]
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
