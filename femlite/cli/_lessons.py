"""Find the lessons, hand out copies, and open them."""

import contextlib
import os
from pathlib import Path

from femlite import atomic
from femlite.cli import _editions

# In a student's folder: the fingerprints of what the course put there, and what an update replaced.
RECORD, REPLACED = Path(".femlite", "given.txt"), Path(".femlite", "replaced")
SETTINGS = Path(__file__).with_name("jupyter")  # JupyterLab's defaults: no offer of news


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


def _remember(folder: Path, fingerprint: str, name: str) -> None:
    with contextlib.suppress(OSError):  # a read-only folder still opens, and is never updated
        (folder / RECORD).parent.mkdir(exist_ok=True)
        with (folder / RECORD).open("a", encoding="utf-8") as record:
            print(fingerprint, name, file=record)


def _replace(folder: Path, name: Path, content: bytes) -> None:
    """Renew a file. The old one is put by, since its outputs are the student's."""
    (folder / REPLACED / name).parent.mkdir(parents=True, exist_ok=True)
    atomic.write(folder / REPLACED / name, (folder / name).read_bytes())
    atomic.write(folder / name, content)


def copy(folder: Path, update: bool = False) -> str:
    """Copy the files that the folder lacks, renew unedited ones if asked, and say what was done."""
    names = files()
    if not names:
        raise FileNotFoundError(f"there are none in {source()}; install femlite again")
    folder.mkdir(parents=True, exist_ok=True)
    if folder.samefile(source()):
        return f"These are the course's own lessons, in {source()}, and not a copy."
    given = _editions.read(folder / RECORD) | _editions.read(_editions.RELEASED)
    copied, carried, older, edited = 0, list[str](), list[str](), list[str]()
    for name in names:
        content, target, label = (source() / name).read_bytes(), folder / name, name.as_posix()
        created = _create(target, content)
        copied += created
        newest = _editions.fingerprint(content)
        found = _editions.fingerprint(target.read_bytes()) if target.is_file() else None
        if (newest, label) not in given:
            # Work done in notebooks/ is copied like the rest, but must not pass for the course's.
            if _editions.is_published(source() / name):
                given.add((newest, label))
                _remember(folder, newest, label)
            elif created:
                carried.append(label)
        if found == newest:
            continue
        if (found, label) not in given or target.is_symlink():
            edited.append(label)
            continue
        older.append(label)
        if update:
            _replace(folder, name, content)

    report = f"The lessons are in {folder.resolve()}: {copied} copied, {len(names) - copied} kept."
    if carried:
        report += (
            f"\nThe work done in {source()} came along: {', '.join(carried)}."
            "\nIf `git pull` objects to one of these there, you can now `git restore` it."
        )
    if older and update:
        report += f"\nUpdated, with the old ones in {folder / REPLACED}: {', '.join(older)}."
    elif older:
        report += (
            f"\nThe course has changed these, which you have not edited: {', '.join(older)}."
            "\nTo renew them, run this command again with --update."
        )
    if edited:
        report += (
            f"\nThese differ from the course's, and were left alone: {', '.join(edited)}."
            "\nFor a fresh copy of one, rename yours and run this command again."
        )
    return report


def open_lab(folder: Path, options: list[str]) -> None:
    """Run JupyterLab on the folder until it is stopped. Its token and loopback address stay on."""
    from jupyterlab.labapp import LabApp

    settings = filter(None, [os.environ.get("JUPYTER_CONFIG_PATH"), str(SETTINGS)])
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(settings)
    ours = [f"--ServerApp.root_dir={folder.resolve()}"]
    if not any("default_url" in option for option in options):
        ours.append("--LabApp.default_url=/lab/tree/00_start_here.ipynb")
    LabApp.launch_instance(argv=[*ours, *options])
