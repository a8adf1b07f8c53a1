"""Find the lessons, hand out copies, and open them."""

import os
from pathlib import Path


def source() -> Path:
    """The folder of lessons: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "lessons"
    return installed if installed.is_dir() else package.parent / "notebooks"


def files() -> list[Path]:
    """The lessons and their data, relative to their folder."""
    names = (path.relative_to(source()) for path in source().rglob("*") if path.is_file())
    return sorted(n for n in names if not any(part.startswith((".", "__")) for part in n.parts))


def _create(path: Path, content: bytes) -> bool:
    """Write a new file whole or not at all. Return False if the name is taken."""
    if os.path.lexists(path):
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    stream = path.open("xb")
    try:
        with stream:
            stream.write(content)
    except BaseException:
        path.unlink()  # half a lesson would pass for the student's own, and never be replaced
        raise
    return True


def copy(folder: Path) -> str:
    """Copy the files that the folder lacks, and say what was done."""
    names = files()
    if not names:
        raise FileNotFoundError(f"there are none in {source()}; install femlite again")
    folder.mkdir(parents=True, exist_ok=True)
    copied, changed = 0, []
    for name in names:
        content, target = (source() / name).read_bytes(), folder / name
        if _create(target, content):
            copied += 1
        elif not target.is_file() or target.read_bytes() != content:
            changed.append(name.as_posix())
    report = f"The lessons are in {folder.resolve()}: {copied} copied, {len(names) - copied} kept."
    if changed:
        report += (
            f"\nThese differ from the course's, and were left alone: {', '.join(changed)}."
            "\nFor a fresh copy of one, rename yours and run this command again."
        )
    return report


def open_lab(folder: Path, options: list[str]) -> None:
    """Run JupyterLab on the folder until it is stopped. Its token and loopback address stay on."""
    from jupyterlab.labapp import LabApp

    ours = [f"--ServerApp.root_dir={folder.resolve()}"]
    if not any("default_url" in option for option in options):
        ours.append("--LabApp.default_url=/lab/tree/00_start_here.ipynb")
    LabApp.launch_instance(argv=[*ours, *options])
