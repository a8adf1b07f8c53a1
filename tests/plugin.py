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
    if isinstance(item, IPyNbCell) and _MOVED not in item.parent.stash:
        item.parent.stash[_MOVED] = True
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        item.config.add_cleanup(folder.cleanup)
        item.parent.kernel.kc.execute(f"__import__('os').chdir({folder.name!r})", silent=True)
