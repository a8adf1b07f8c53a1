"""Where the project's files are."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def find(*patterns):
    """The files that match, as paths from the root, leaving out hidden folders."""
    paths = (path.relative_to(ROOT) for pattern in patterns for path in ROOT.glob(pattern))
    return sorted(p.as_posix() for p in paths if not any(part[0] == "." for part in p.parts))


def read(name):
    return (ROOT / name).read_text("utf-8")
