"""Settings for every test run. pyproject.toml loads them, so they reach notebooks/ as well."""

import os
import tempfile

import pytest
from nbval.plugin import IPyNbCell

# Set before numpy loads: the workers share the cores, and one thread rounds the same way each time.
for _name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_name] = "1"

_MOVED = pytest.StashKey[bool]()


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_call(item):
    """Run each notebook in an empty folder: it can neither lean on notebooks/ nor litter it."""
    if not isinstance(item, IPyNbCell):
        return
    # A lesson is stored with no counts, and nbval compares only the cells that have one.
    item.cell.execution_count = item.cell_num + 1
    # nbval passes over a bare picture. One with alt text is in HTML, and is passed over too,
    # and so is a style sheet, which holds no result.
    item.parent.sanitize_patterns[r"<img [^>]*>|<style>[\s\S]*?</style>"] = "<>"
    if _MOVED not in item.parent.stash:
        item.parent.stash[_MOVED] = True
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        item.config.add_cleanup(folder.cleanup)
        item.parent.kernel.kc.execute(f"__import__('os').chdir({folder.name!r})", silent=True)
