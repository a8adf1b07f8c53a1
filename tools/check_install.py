"""Install femlite as a user would, from a built wheel and from a git URL, and run a lesson.

``python tools/check_install.py``. Each route gets a new environment outside the checkout. The git
route installs the last commit.
"""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LESSONS = sorted(path.name for path in (ROOT / "notebooks").glob("[0-9][0-9]_*.ipynb"))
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


def try_route(requirement: str, lesson: str, folder: Path) -> None:
    print(f"Installing {requirement}", flush=True)
    folder.mkdir()
    tools = folder / "environment" / BIN
    run(sys.executable, "-m", "venv", tools.parent, cwd=folder)
    run(tools / "python", "-m", "pip", "install", "--quiet", requirement, cwd=folder)
    run(tools / "femlite", "doctor", cwd=folder)
    run(tools / "python", "-m", "femlite", "copy", "my lessons", cwd=folder)
    # refresh.py runs the copy on the Python that it is given, and fails on any error or warning.
    run(tools / "python", ROOT / "tools" / "refresh.py", f"my lessons/{lesson}", cwd=folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        try_route(str(build_wheel(scratch)), LESSONS[-1], scratch / "wheel")  # needs data files
        try_route(f"git+{ROOT.as_uri()}", LESSONS[0], scratch / "git")
    print("Both routes work.")
