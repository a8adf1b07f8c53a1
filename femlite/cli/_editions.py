"""Tell a lesson as the course gave it from one that somebody has edited."""

import contextlib
import hashlib
import json
import subprocess
from pathlib import Path

RELEASED = Path(__file__).with_name("released.txt")


def fingerprint(content: bytes) -> str:
    """A digest of what a notebook's cells say, or of all of any other file.

    Running and saving a lesson leaves it the same, though Shift-Enter adds an empty last cell.
    """
    with contextlib.suppress(ValueError, LookupError, TypeError):
        cells = [(c["cell_type"], "".join(c["source"])) for c in json.loads(content)["cells"]]
        content = json.dumps([cell for cell in cells if cell[1].strip()]).encode()
    return hashlib.sha256(content).hexdigest()[:32]


def read(record: Path) -> set[tuple[str, str]]:
    """The fingerprint and the file name on each line of a record; none if it cannot be read."""
    try:
        lines = record.read_text("utf-8", "replace").splitlines()
    except OSError:
        return set()
    return {line.partition(" ")[::2] for line in lines if not line.startswith("#")}


def _saved_by_jupyter(content: bytes) -> bool:
    """Jupyter notes its Python's version in a notebook, and tools/refresh.py takes that out."""
    try:
        return "version" in json.loads(content)["metadata"]["language_info"]
    except (ValueError, LookupError, TypeError):
        return False


def is_published(path: Path) -> bool:
    """Whether a file among the course's lessons is as it came, with nobody's work in it."""
    content = original = path.read_bytes()
    if (path.parents[1] / ".git").exists():
        with contextlib.suppress(OSError, subprocess.CalledProcessError):
            command = ["git", "show", f"HEAD:./{path.name}"]
            original = subprocess.check_output(command, cwd=path.parent, stderr=subprocess.DEVNULL)
    return fingerprint(content) == fingerprint(original) and not _saved_by_jupyter(original)
