"""Write a file completely or not at all, so that a failed write leaves the earlier file whole."""

from __future__ import annotations

import errno
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

__all__ = ["replacing", "write"]

SLASHES = (
    r"write its path with forward slashes, because a backslash starts an escape in "
    r"Python (\t is a tab, \n a line end) and separates folders on Windows only"
)


def is_mangled(path: str | os.PathLike[str]) -> bool:
    """Whether a path looks like one that was typed with backslashes, and has suffered for it."""
    return bool(re.search(r"[\0-\x1f]", str(path))) or (os.sep == "/" and "\\" in str(path))


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch file beside `path`, which takes its place if the block ends well."""
    if any(is_mangled(p.name) and not os.path.exists(p) for p in [Path(path), *Path(path).parents]):
        raise OSError(errno.EINVAL, f"Nothing was saved; {SLASHES}", str(path))
    target = Path(path).expanduser().resolve()  # through a link, so that the link stays
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "This is a folder; give a file name", str(path))
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "No such folder; make it first", str(target.parent))
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise PermissionError(errno.EACCES, "This is read-only; save somewhere else", str(path))
    scratch = target.with_name(f".femlite-{os.urandom(6).hex()}{target.suffix}")
    try:
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    finally:
        scratch.unlink(missing_ok=True)


def write(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Put `content` in the file `path`; text is written as UTF-8, its line ends unchanged."""
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)
