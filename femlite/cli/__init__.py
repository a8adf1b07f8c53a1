"""The ``femlite`` command: copy the lessons, open them, or check the installation."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from femlite.cli import _doctor, _lessons

__all__ = ["main"]


def _folder(text: str) -> Path:
    return Path(text).expanduser()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="femlite", description="An interactive course on mixed finite elements."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    copy = commands.add_parser("copy", help="put the lessons in a folder; never overwrites work")
    copy.add_argument("folder", type=_folder, metavar="DIR")
    lab = commands.add_parser(
        "lab",
        help="copy the lessons, then open them in JupyterLab",
        epilog="Options after DIR go to JupyterLab: femlite lab my-course --port 9999",
    )
    lab.add_argument(
        "folder",
        type=_folder,
        metavar="DIR",
        nargs="?",
        default="femlite-lessons",
        help="default: %(default)s",
    )
    for command in (copy, lab):
        command.add_argument(
            "--update", action="store_true", help="renew the lessons that you have not edited"
        )
    commands.add_parser("doctor", help="check the installation, and say how to mend it")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    ours = list(sys.argv[1:] if arguments is None else arguments)
    theirs: list[str] = []
    if ours[:1] == ["lab"] and not {"-h", "--help"} & set(ours):
        update = ["--update"] * ("--update" in ours)
        ours = [word for word in ours if word != "--update"]
        first_option = next((k for k, word in enumerate(ours) if word.startswith("-")), len(ours))
        ours, theirs = ours[:first_option] + update, ours[first_option:]
    options = _parser().parse_args(ours)
    # This environment's kernel comes before one of the same name that the user has elsewhere.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    if options.command == "doctor":
        return _doctor.report()
    try:
        print(_lessons.copy(options.folder, options.update), flush=True)
    except OSError as error:
        print(
            f"femlite: could not put the lessons in {options.folder}: {error}\n"
            "Name a folder that you may write to.",
            file=sys.stderr,
        )
        return 1
    if options.command == "lab":
        _lessons.open_lab(options.folder, theirs)
    return 0
