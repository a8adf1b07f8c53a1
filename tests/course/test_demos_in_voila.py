"""Real Voilà on loopback serves each demo, and Chromium shows it at a projector's size."""

import os
import re
import subprocess
import sys
import time

import pytest
from playwright.sync_api import sync_playwright

import start
from tests.browser import driver
from tests.project.tree import ROOT

pytestmark = pytest.mark.browser
SCREEN = {"width": 1280, "height": 720}

# The scroll is animated, so the heading must be seen in one place twice.
AT_REST_AT_THE_TOP = """heading => {
    const before = heading.lastY;
    heading.lastY = heading.getBoundingClientRect().y;
    return heading.lastY === before && Math.abs(before) < 20;
}"""


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    """The address of the server that `python start.py demo` starts."""
    if driver.find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(driver.NO_CHROMIUM)
    home = tmp_path_factory.mktemp("voila")
    private = {f"JUPYTER_{k}_DIR": str(home / k) for k in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, *start.TASKS["demo"][1], "--no-browser", "--Voila.ip=127.0.0.1"]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(
            command, cwd=ROOT, env=os.environ | private, stdout=log, stderr=log
        )
    try:
        deadline, log = time.monotonic() + 120, ""
        while not (found := re.search(r"http://127\.0\.0\.1:\d+/", log)):
            assert server.poll() is None and time.monotonic() < deadline, log
            time.sleep(0.1)
            log = (home / "log").read_text("utf-8", "replace")
        yield found[0]
    finally:
        server.terminate()
        server.wait(30)


@pytest.fixture(scope="module")
def page(url):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=driver.find_chromium())
        page = browser.new_page(viewport=SCREEN)
        page.set_default_timeout(120_000)
        yield page


@pytest.mark.parametrize("name", ["raviart", "ruas", "zhou"])
def test_page_down_brings_each_question_whole_and_its_lab_answers(url, page, name):
    page.goto(url)
    page.get_by_text(f"{name}.ipynb").wait_for()  # the front page lists it
    page.goto(f"{url}voila/render/{name}.ipynb")
    page.wait_for_function(
        """[...document.querySelectorAll("img.femlite-picture")]
            .filter(picture => picture.naturalWidth).length === 4"""
    )
    assert not driver.Lesson(page).errors()
    assert not page.locator(".jp-InputArea-editor:visible").count()  # the room sees no code
    for heading, element in zip(page.locator("h2").all(), page.locator(".femlite-lab").all()):
        page.mouse.click(5, 5)
        page.keyboard.press("PageDown")
        page.wait_for_function(AT_REST_AT_THE_TOP, arg=heading.element_handle(), polling=250)
        box = element.bounding_box()
        assert box["y"] + box["height"] <= SCREEN["height"]
        lab = driver.Lab(element)
        before = lab.png()
        lab.nudge(lab.controls()[0])
        assert lab.png() != before
