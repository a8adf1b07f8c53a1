"""A student's first visit, in real JupyterLab with the settings that femlite gives it."""

import os

import pytest

from femlite.cli import _editions
from tests.browser import driver

pytestmark = pytest.mark.browser
NAME = "00_start_here.ipynb"


def test_no_news_covers_a_lesson_and_saving_it_is_no_edit(monkeypatch):
    if driver.find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(driver.NO_CHROMIUM)
    monkeypatch.delitem(driver.SETTINGS, "apputils-extension/notification", raising=False)
    with driver.jupyterlab() as session:
        session.open(NAME).run_all()
        assert not session.page.get_by_text("Jupyter news").count()
        session.page.evaluate(f"{driver.PANEL}.context.save()")
        saved, given = (session.folder / NAME).read_bytes(), (driver.LESSONS / NAME).read_bytes()
        assert saved != given
        assert _editions.fingerprint(saved) == _editions.fingerprint(given)
        assert not _editions.is_published(session.folder / NAME)  # were it in notebooks/
