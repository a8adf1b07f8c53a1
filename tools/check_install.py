"""Install femlite as users do, and run a lesson each time: ``python tools/check_install.py``.

A hand-out makes its own environment, outside the checkout. A built wheel, and then the last commit
from its git URL, take femlite's place in that environment, so the dependencies install only once.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LESSONS = sorted(path.name for path in (ROOT / "notebooks").glob("[0-9][0-9]_*.ipynb"))
WITH_DATA = "13_your_own_problem.ipynb"  # it reads a mesh file that the package must carry
BIN = "Scripts" if os.name == "nt" else "bin"


def run(*command: str | Path, cwd: Path) -> None:
    variables = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    subprocess.run(command, cwd=cwd, env=variables, check=True, timeout=1200)


def build_wheel(folder: Path) -> Path:
    """Build the wheel, and check that it holds every lesson and no solution."""
    run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT, cwd=folder)
    (wheel,) = folder.glob("femlite-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    if missing := [name for name in LESSONS if f"femlite/lessons/{name}" not in names]:
        sys.exit(f"The wheel lacks {missing}")
    if stray := [name for name in names if not name.startswith("femlite") or "solutions" in name]:
        sys.exit(f"The wheel must not hold {stray}")
    return wheel


def try_lesson(tools: Path, lesson: str, folder: Path) -> None:
    """Copy the lessons to a new folder, and run one."""
    folder.mkdir()
    run(tools / "python", "-m", "femlite", "copy", "my lessons", cwd=folder)
    # refresh.py runs the copy on the Python that it is given, and fails on any error or warning.
    run(tools / "python", ROOT / "tools" / "refresh.py", f"my lessons/{lesson}", cwd=folder)


def main(scratch: Path) -> None:
    handout = scratch / "cours d'été"
    tools = handout / ".venv-femlite" / BIN
    run(sys.executable, ROOT / "start.py", "handout", handout.name, cwd=scratch)
    run(sys.executable, "start.py", "doctor", cwd=handout)
    try_lesson(tools, WITH_DATA, scratch / "handout")
    shutil.rmtree(handout / "femlite")  # so that nothing below can lean on it

    routes = {
        "wheel": (build_wheel(scratch), WITH_DATA),
        "git": (f"git+{ROOT.as_uri()}", LESSONS[0]),
    }
    for route, (requirement, lesson) in routes.items():
        print(f"Installing {requirement}", flush=True)
        options = ["--quiet", "--disable-pip-version-check", "--force-reinstall", "--no-deps"]
        run(tools / "python", "-m", "pip", "install", *options, requirement, cwd=scratch)
        run(tools / "femlite", "doctor", cwd=scratch)
        try_lesson(tools, lesson, scratch / route)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        main(Path(name))
    print("The hand-out, the wheel and the git URL all work.")
