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
from tests.course.test_demos import NAMES, script
from tests.project.tree import ROOT

pytestmark = pytest.mark.browser
SCREENS = [(1024, 768), (1920, 1080), (1280, 720)]

# The numbers of the headings and labs of which any part is on the screen.
IN_SIGHT = """() => [...document.querySelectorAll("h1, h2, .femlite-lab")].flatMap((element, k) => {
    const {top, bottom, right} = element.getBoundingClientRect();
    if (bottom < 1 || top > innerHeight - 1) return [];
    const whole = top > -1 && bottom < innerHeight + 1 && right < innerWidth + 1;
    const spills = element.matches("div") && element.scrollHeight > element.clientHeight + 1;
    return [whole && !spills ? k : `${k} is cut off: ${[top, bottom, right]}`];
})"""
VALUES = """() => [...document.querySelectorAll("select, input, .widget-readout")]
    .map(control => [control.value, control.checked, control.textContent])"""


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
def browser(url):
    with sync_playwright() as playwright:
        yield driver.launch(playwright)


class Deck:
    """An open demo. Nothing here touches the mouse before a test does."""

    def __init__(self, page, name):
        self.page, self.script = page, script(name)

    def shows(self, number):
        """That slide is on the screen at once: all of it, and nothing of another."""
        assert self.page.evaluate(IN_SIGHT) == ([2 * number - 1, 2 * number] if number else [0])

    def __iter__(self):
        """Page through from the title, and yield each slide's number, lab and script."""
        for _ in self.script:
            self.page.keyboard.press("PageUp")
        self.shows(0)
        for k, steps in enumerate(self.script.values()):
            self.page.keyboard.press("PageDown")
            self.shows(k + 1)
            yield k + 1, self.page.locator(".femlite-lab").nth(k), steps


@pytest.fixture(scope="module", params=NAMES)
def deck(request, url, browser):
    page = browser.new_page()
    page.set_default_timeout(120_000)
    page.goto(url)
    page.get_by_text(f"{request.param}.ipynb").wait_for()  # the front page lists it
    page.goto(f"{url}voila/render/{request.param}.ipynb")
    deck = Deck(page, request.param)
    page.wait_for_function(
        """count => [...document.querySelectorAll("img.femlite-picture")]
            .filter(picture => picture.naturalWidth).length === count""",
        arg=len(deck.script),
    )
    yield deck
    assert not driver.Lesson(page).errors()
    page.close()


def test_each_slide_fills_the_screen_and_has_the_controls_of_its_script(deck):
    assert not deck.page.locator(".jp-InputArea-editor:visible").count()  # the room sees no code
    for width, height in SCREENS:
        deck.page.set_viewport_size({"width": width, "height": height})
        # The browser snaps back to its slide in the next frame, and would undo a key before that.
        deck.page.wait_for_function("height => innerHeight === height", arg=height)
        for _ in range(3):
            deck.page.evaluate("new Promise(requestAnimationFrame)")
        for _, lab, steps in deck:
            used = {move.partition(":")[0].strip("*") for moves, *_ in steps for move in moves}
            labels = lab.locator(
                ".femlite-controls label:visible, button:visible"
            ).all_inner_texts()
            assert {label.strip() for label in labels} - {""} == used | {"Show answer"}
            assert lab.locator(".femlite-picture").bounding_box()["height"] > 0.6 * height


def test_the_answer_waits_until_it_is_asked_for(deck):
    for number, lab, [(_, vote, _), *_] in deck:
        numbers, note = lab.locator(".femlite-readout"), lab.locator(".femlite-note")
        assert numbers.inner_text().strip() == note.inner_text().strip() == ""
        picture = lab.locator(".femlite-picture")
        assert picture.is_visible() != lab.get_by_text(vote).is_visible()
        if number % 2:
            deck.page.keyboard.press(".")
        else:
            lab.get_by_text("Show answer").click()
        numbers.wait_for()
        picture.wait_for()
        assert note.inner_text().strip() and not lab.get_by_text(vote).is_visible()
        assert "_" not in lab.inner_text() + (picture.get_attribute("alt") or "")
        deck.page.keyboard.press("b")
        numbers.wait_for(state="hidden")


def test_a_clicker_turns_the_page_and_never_moves_a_control(deck):
    for number, element, _ in deck:
        lab = driver.Lab(element)
        before = lab.png()
        lab.nudge(lab.controls()[0])
        assert lab.png() != before
        values = deck.page.evaluate(VALUES)
        for control in element.locator("select:visible, .noUi-handle:visible").all():
            # A menu is tried shut, and then open.
            menu = control.evaluate("control => control.matches('select')")
            for take in [control.focus, control.click] if menu else [control.focus]:
                take()
                deck.page.keyboard.press("PageUp")
                deck.shows(number - 1)
                assert not deck.page.evaluate("document.querySelector('select:open')")
                deck.page.keyboard.press("ArrowRight")
                deck.shows(number)
        assert deck.page.evaluate(VALUES) == values
        lab.nudge(lab.controls()[0])  # which still works
        element.locator("select:visible, .noUi-handle:visible").first.focus()  # for Page Down
