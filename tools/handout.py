"""Make the folder that students get: ``python start.py handout DIR``.

It holds the library and the lessons, and nothing from course/ or tests/, where the solutions are.
This needs the standard library only.
"""

import argparse
import re
import runpy
import shutil
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LIBRARY, LESSONS = ROOT / "femlite", ROOT / "notebooks"
BESIDE = [
    ".gitattributes",
    ".gitignore",
    "LICENSE",
    "environment.yml",
    "pyproject.toml",
    "start.py",
]
README = """\
# femlite

An interactive Jupyter course on mixed finite elements. With Python 3.11 or newer, in this folder:

```sh
python start.py
```

Where `python` is not found, use `python3` (macOS, Linux) or `py` (Windows). The first run needs the
network and a few minutes. It opens JupyterLab at the first lesson. Stop it with Ctrl-C, twice.

| Folder | What it holds |
| --- | --- |
| `femlite-lessons` | Your copy of the lessons, made by the first run. Work here, and back it up |
| `notebooks` | The lessons as they were handed out. Leave these as they are |
| `femlite` | The library. Its `core` is written to be read |

| Command | What it does |
| --- | --- |
| `python start.py doctor` | Says what is wrong with the installation, and how to mend it |
| `python start.py --update` | Renews the lessons whose cells you have not edited, and no others |

To take up a newer hand-out, run `git pull`, or move `femlite-lessons` into the new folder. Then use
`--update`.

With conda in place of `start.py`:

```sh
conda env create -f environment.yml
conda activate femlite
femlite lab
```

BSD-3-Clause; see `LICENSE`.
"""


def visible(folder: Path) -> list[Path]:
    """The files under a folder, less checkpoints, caches and other hidden ones."""
    names = (path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file())
    hidden = (".", "__pycache__")
    return [folder / n for n in names if not any(part.startswith(hidden) for part in n.parts)]


def lessons() -> list[Path]:
    """The numbered lessons, and the data that they name. Other files may be someone's answers."""
    files = visible(LESSONS)
    numbered = [
        p for p in files if p.parent == LESSONS and re.fullmatch(r"\d\d_\w+\.ipynb", p.name)
    ]
    text = "".join(path.read_text("utf-8") for path in numbered)
    return numbered + [path for path in files if path.suffix != ".ipynb" and path.name in text]


def make(folder: Path) -> None:
    """Fill a new or empty folder, which may be a git repository: wholly, or not at all."""
    if folder.is_relative_to(LIBRARY) or folder.is_relative_to(LESSONS):
        raise OSError("it is inside what is handed out")
    folder.mkdir(parents=True, exist_ok=True)
    if any(path.name not in (".git", ".DS_Store") for path in folder.iterdir()):
        raise FileExistsError("it is not empty")
    try:
        for path in [*(ROOT / name for name in BESIDE), *visible(LIBRARY), *lessons()]:
            target = folder / path.relative_to(ROOT)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
        (folder / "README.md").write_text(README, "utf-8")
    except BaseException:
        for name in (LIBRARY.name, LESSONS.name):
            shutil.rmtree(folder / name, ignore_errors=True)
        for name in (*BESIDE, "README.md"):
            (folder / name).unlink(missing_ok=True)
        raise


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python start.py handout", description="Make a folder for students, with no solutions."
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")
    folder = parser.parse_args().folder.expanduser().resolve()
    try:
        make(folder)
    except OSError as error:
        sys.exit(
            f"No hand-out was made in {folder}: {error}.\nName a new folder that you may write."
        )
    print(f"The hand-out is in {folder}. Students run `python start.py` in it.")

    given = lessons()
    if others := [path.name for path in visible(LESSONS) if path not in given]:
        print(f"Left out, since they are no part of a lesson: {', '.join(others)}.")
    # Importing this from the package would need numpy.
    is_published = runpy.run_path(str(LIBRARY / "cli" / "_editions.py"))["is_published"]
    if used := [path.name for path in given if not is_published(path)]:
        print(
            f"Someone has worked in these, so check that they hold no answers: {', '.join(used)}.\n"
            "If the changes are for the class, run `python start.py refresh` and hand out again."
        )


if __name__ == "__main__":
    main()
