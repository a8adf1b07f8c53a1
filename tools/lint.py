"""Check style and types: ``python start.py lint``."""

import subprocess
import sys
from pathlib import Path

CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"])

if __name__ == "__main__":
    root = Path(__file__).resolve().parents[1]
    sys.exit(max(subprocess.call([sys.executable, "-m", *check], cwd=root) for check in CHECKS))
