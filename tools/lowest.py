"""Run the tests on the lowest declared versions: ``python tools/lowest.py [PYTEST ARGUMENTS]``.

Use Python 3.11, for which all those releases have wheels. They go into .venv-lowest.
"""

import runpy
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    start = runpy.run_path(str(ROOT / "start.py"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pins = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    requirement, command = start["TASKS"]["test"]
    start["prepare"](ROOT / ".venv-lowest", requirement, *pins)
    sys.exit(start["run"](ROOT / ".venv-lowest", [*command, *sys.argv[1:]]))
