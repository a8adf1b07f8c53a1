import os

import pytest

from tests.browser import driver


@pytest.fixture(scope="module")
def session():
    if driver.find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(driver.NO_CHROMIUM)
    with driver.jupyterlab() as running:
        yield running


@pytest.fixture
def lesson(session, name):
    """The notebook `name`, open and run from top to bottom."""
    opened = session.open(name)
    try:
        opened.run_all()
        yield opened
    finally:
        opened.close()
