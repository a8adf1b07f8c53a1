"""The web site in Chromium, opened from the disk with no network.

A small part is built for these tests. Set FEMLITE_SITE=build/site to hold every lab of a finished
site to its numbers instead.
"""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import threading
from decimal import Decimal
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from itertools import chain
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from femlite.labs import Multi, Toggle
from tests.browser.driver import NO_CHROMIUM, find_chromium, launch
from tests.project.tree import ROOT, find, read
from tools.site.prompts import expand, lab_cells, opened, settings
from tools.site.recording import DENSITY

pytestmark = pytest.mark.browser

WHOLE = os.environ.get("FEMLITE_SITE")
LESSONS = find("notebooks/*.ipynb")[: None if WHOLE else 1]
FRONT, LESSON, TOY = "docs/index.md", LESSONS[0], "docs/toy.md"
LAPTOP, PHONE = {"width": 1280, "height": 650}, {"width": 360, "height": 640}
BUILD = """import sys; from pathlib import Path; from tools.build_site import build
sys.exit(build(Path(sys.argv[1]), Path(sys.argv[1]) / "build", sys.argv[2:], []))"""


def build(folder, *pages):
    command = [sys.executable, "-c", BUILD, folder, *pages]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, errors="replace")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    pages = [LESSON, "docs/installing.md", *find("femlite/core/*.py")]
    for name in [FRONT, *pages]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / name, folder / name)
    shutil.copyfile(ROOT / "tests/site/toy.md", folder / TOY)
    result = build(folder, TOY, *pages)
    assert result.returncode == 0, result.stderr
    return folder / "build" / "site"


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_CHROMIUM)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def visit(browser, site):
    """Opens a page. Afterwards no script may have failed, and nothing have asked the network."""
    contexts, faults = [], []

    def open_page(name, viewport=LAPTOP, top=site, **options):
        contexts.append(browser.new_context(viewport=viewport, offline=True, **options))
        page = contexts[-1].new_page()
        page.asked = []
        page.on("pageerror", faults.append)
        page.on("request", lambda request: page.asked.append(request.url))
        page.goto((top / name).resolve().with_suffix(".html").as_uri())
        return page

    yield open_page
    for context in contexts:
        faults += [url for page in context.pages for url in page.asked if url.startswith("http")]
        context.close()
    assert not faults


def file_of(url):
    return Path(url2pathname(urlsplit(url).path))


def pixels(source):
    return np.asarray(Image.open(source).convert("L").resize((125, 50), Image.BOX), float)


def parse(digits):
    """A number as a page shows it, such as −2.61·10⁻⁴, and half a unit in its last place."""
    plain = digits.replace("·10", "e").translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789"))
    number = Decimal(plain.replace("∞", "inf"))
    return float(number), 0.51 * 10.0 ** number.as_tuple().exponent if number.is_finite() else 0


def assert_shows(view, lab):
    """The page has the numbers, the words and the picture that the lab has."""
    lines, words, address = view.locator(".lab-picture img").evaluate(
        """image => {
            const below = image.closest(".lab-picture").nextSibling;
            const lines = [...below.querySelectorAll(".lab-numbers > span")];
            return [
                lines.map(line => [line.textContent, line.lastChild.textContent]),
                below.querySelector(".lab-words").textContent,
                image.src,
            ];
        }"""
    )
    bare = lambda text: text.replace("_", "")  # γ_σ has a true subscript there
    assert len(lines) == len(lab.readout), lab.values
    for (line, digits), (name, value) in zip(lines, lab.readout.items()):
        number, slack = parse(digits)
        if isinstance(value, float) and re.fullmatch(r"−?\d{3}0+", digits):
            slack *= 10 ** len(digits.lstrip("−")[3:])  # to three digits, 1166.6 is 1170
        assert bare(line) == bare(f"{name} {digits}")
        assert number == pytest.approx(value, abs=max(slack, 1e-9), nan_ok=True), (name, lab.values)
    assert bare(words) == bare(lab.explanation + lab.note)
    difference = np.abs(pixels(file_of(address)) - pixels(io.BytesIO(lab.png))).max()
    assert difference < 12, lab.values  # of 255: compression makes 6, and another state 20 to 150


def options_of(control):
    """Move a control on the page through all that it offers, and give each label."""
    if control.get_attribute("type") == "checkbox":
        for ticked in (True, False):
            control.set_checked(ticked)
            yield ticked
    elif control.get_attribute("type") == "range":
        for k in range(int(control.get_attribute("max")) + 1):
            control.press("ArrowRight" if k else "Home")
            yield control.get_attribute("aria-valuetext")
    else:
        for k in range(control.locator("option").count()):
            yield control.select_option(index=k)[0]


def assert_each_control_moves(root, lab):
    lab._page.companion.density = DENSITY
    root.scroll_into_view_if_needed()
    assert_shows(root, lab)
    for name, spec in lab._specs.items():
        control = root.locator(f'[name="{name}"]')
        assert control.is_disabled() == lab.controls[name].disabled
        if control.is_disabled():
            continue
        labels = []
        for label in options_of(control):
            labels.append(label)
            if isinstance(spec, Multi):
                label = label.split(", ")
            lab.set(**{name: float(label) if getattr(spec, "span", None) else label})
            assert_shows(root, lab)
        if not isinstance(spec, Multi | Toggle) and not getattr(spec, "span", None):
            assert labels == list(spec.offered(lab.values))
        root.get_by_role("button", name="Reset").click()
        lab.reset()


@pytest.mark.timeout(900)
@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_shows_what_its_labs_compute(visit, site, name):
    page = visit(name, top=Path(WHOLE or site))
    cells = lab_cells(json.loads(read(name)))
    assert page.locator(".lab").count() == len(cells)
    prompts = iter(page.locator(".prompt").all())
    for root, cell in zip(page.locator(".lab").all(), cells):
        with opened(cell.source) as lab:
            root.scroll_into_view_if_needed()
            expect(root.locator("img")).to_be_visible()
            assert_each_control_moves(root, lab)
            opening = dict(lab.values)
            for entries, prompt in zip(cell.states, prompts):
                states = list(chain.from_iterable(map(expand, entries)))
                buttons = prompt.locator(".lab-row button").all()
                assert len(buttons) == len(states)
                for state, button in zip(states, buttons):
                    button.click()
                    lab.values = dict(opening)
                    lab.set(**settings(state))
                    if state.get("study"):
                        lab.run_study()
                    assert_shows(root, lab)
                    assert_shows(prompt, lab)
                expect(prompt.locator("summary")).to_have_text(["Answer"])


@pytest.fixture
def toy(visit):
    root = visit(TOY).locator(".lab")
    expect(root.locator("img")).to_be_visible()
    return root


def test_every_kind_of_control_moves(toy):
    with opened(read("tests/site/toy.md").split("```")[1].removeprefix("{lab}")) as lab:
        assert_each_control_moves(toy, lab)


def test_a_control_follows_those_before_it(toy):
    toy.locator("[name=on]").check()
    toy.locator("[name=kind]").select_option(index=1)
    expect(toy.locator("[name=b] option")).to_have_text(
        ["2", "3 (not computed)", "4 (not computed)"]
    )
    expect(toy.locator("[name=on]")).to_be_disabled()
    expect(toy.locator(".lab-numbers b")).to_have_text("1201")


def test_a_labs_text_stays_text(toy):
    toy.locator("[name=kind]").select_option(index=1)
    for words in ["<i>Toy</i> $x$", "<b>kind</b>", "<u>number</u>", '<img src=x> "high" </script>']:
        expect(toy).to_contain_text(words)


def test_a_position_that_was_not_computed_says_so(toy):
    toy.locator("[name=a]").press("End")
    toy.locator("[name=b]").select_option(index=1)
    expect(toy.locator(".lab-picture")).to_contain_text("not computed")
    assert toy.locator("img, .lab-numbers b, .femlite-remark").count() == 0
    assert toy.locator("[name=a]").get_attribute("aria-valuetext") == "5 (not computed)"
    assert file_of(toy.get_by_role("link", name="install").evaluate("a => a.href")).exists()
    toy.get_by_role("button", name="Go to a: 1").press("Enter")
    expect(toy.locator(".lab-numbers b")).to_have_text("1201")
    expect(toy.locator("[name=b]")).to_be_focused()


def test_a_study_is_offered_only_where_it_was_computed(toy):
    toy.locator("[name=b]").select_option(index=1)  # which the study does not take
    toy.get_by_role("button", name="Go on").click()
    expect(toy.locator(".lab-numbers")).to_have_text("studied 2")
    toy.locator("[name=a]").press("End")
    expect(toy.get_by_role("button", name="Go on (not computed here)")).to_be_disabled()


@pytest.fixture
def served(browser, site):
    """The toy lab from a web server, below its root as on GitHub Pages."""
    handler = partial(SimpleHTTPRequestHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, browser.new_context() as context:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page = context.new_page()
        page.goto(f"http://127.0.0.1:{server.server_port}/site/docs/toy.html")
        yield page.locator(".lab")
        server.shutdown()


def test_no_picture_stands_in_for_one_that_is_slow_or_lost(served):
    page, slider, held = served.page, served.locator("[name=a]"), []
    expect(served.locator("img")).to_be_visible()
    page.route("**/*.webp", lambda route: held.append(route))
    slider.press("End")
    assert served.locator("img").count() == 0
    expect(served.locator(".lab-numbers b")).to_have_text("5101")
    expect(served.locator(".lab-picture")).to_have_text("Loading…")

    slider.press("ArrowLeft")
    while len(held) < 4:  # a slider that is touched asks for all its pictures
        page.wait_for_timeout(50)
    *_, fourth, fifth = held
    with page.expect_request_finished():
        fifth.continue_()  # too late
    fourth.abort()
    expect(served.locator(".lab-picture")).to_contain_text("did not load")
    assert served.locator("img").count() == 0

    served.get_by_role("button", name="Try again").click()
    while len(held) < 5:
        page.wait_for_timeout(50)
    held[-1].continue_()
    assert served.locator("img").evaluate("image => image.src") == fourth.request.url


def test_pictures_load_when_wanted(visit):
    page = visit(LESSON)
    page.evaluate("MathJax.startup.promise")
    recorded = lambda: {url for url in page.asked if re.search(r"_labs/.*webp", url)}
    assert not recorded()
    page.locator(".lab").last.scroll_into_view_if_needed()
    expect(page.locator(".lab").last.locator("img")).to_be_visible()
    assert 1 <= len(recorded()) <= 2


def test_the_keyboard_reaches_everything(toy):
    keyboard, reached = toy.page.keyboard, []
    toy.get_by_role("slider", name="a").focus()
    keyboard.press("ArrowRight")
    expect(toy.locator(".lab-numbers b")).to_have_text("2101")
    keyboard.press("Home")
    for _ in range(7):
        keyboard.press("Tab")
        reached.append(toy.locator(":focus").evaluate("e => e.name || e.textContent"))
    assert reached == ["kind", "b", "on", "ticks", "Reset", "Go on", "Show code"]
    keyboard.press("Enter")
    expect(toy.locator("pre")).to_be_visible()
    expect(toy.locator("pre")).to_contain_text("toy(a=1, ")


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE])
def test_the_first_screen_has_a_moving_lab(visit, viewport):
    page = visit(FRONT, viewport)
    picture = page.locator(".lab img")
    expect(picture).to_be_in_viewport(ratio=1)
    expect(picture).not_to_have_attribute("src", picture.get_attribute("src"))
    page.get_by_role("button", name="Pause").click()
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    card = page.locator(".cards a").first
    card.scroll_into_view_if_needed()
    page.wait_for_function("document.querySelector('.cards img').naturalWidth > 0")
    card.click()
    expect(page.locator("article h1")).to_contain_text("00")


def test_the_lab_rests_for_a_reader_who_wants_no_motion(visit):
    page = visit(FRONT, reduced_motion="reduce")
    expect(page.locator(".lab img")).to_be_visible()
    expect(page.get_by_role("button", name="Play")).to_be_visible()


@pytest.mark.parametrize("name", [FRONT, LESSON, "femlite/core/__init__.py"])
def test_a_phone_has_room_and_a_menu(visit, name):
    page = visit(name, PHONE)
    page.evaluate("window.MathJax?.startup?.promise")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    for box in page.locator(".lab, .prompt").all():
        assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
    page.locator(".primary-toggle:visible").click()
    expect(page.get_by_role("navigation").get_by_role("link", name="00 Start")).to_be_in_viewport()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_text_stands_out_in_either_theme(visit, theme):
    page = visit(LESSON, color_scheme=theme)
    expect(page.locator("html")).to_have_attribute("data-theme", theme)
    expect(page.locator("mjx-container").first).to_be_visible()
    for selector in [
        ".lab select",
        ".lab-name",
        ".lab small",
        ".lab-row button",
        ".femlite-excerpt pre",
    ]:
        ink, paper = page.locator(selector).first.evaluate(
            """e => {
                const ink = getComputedStyle(e).color;
                while (getComputedStyle(e).backgroundColor.startsWith("rgba")) e = e.parentElement;
                return [ink, getComputedStyle(e).backgroundColor];
            }"""
        )
        ink, paper = (np.mean([*map(int, re.findall(r"\d+", c))]) for c in (ink, paper))
        assert (paper - ink) * (1 if theme == "light" else -1) > 120, selector


def test_the_core_is_there_whole_and_in_order(visit):
    page = visit("femlite/core/__init__.py", java_script_enabled=False)
    for name in find("femlite/core/[a-z]*.py"):
        page.locator("a.right-next").click()
        page.wait_for_url(f"**/{Path(name).stem}.html")
        lines = page.locator(".core-file pre").text_content().splitlines()
        width = len(str(len(lines)))
        assert [line[width:] for line in lines] == read(name).splitlines()


def test_without_scripts_a_lab_is_its_still_picture(visit):
    picture = visit(LESSON, java_script_enabled=False).locator(".lab img").first
    assert file_of(picture.evaluate("image => image.src")).exists()


def test_a_lab_that_fails_fails_the_build(tmp_path):
    (tmp_path / "docs").mkdir()
    page = read("tests/site/toy.md").replace("1000 * a", "1000 // (2 - a)")
    (tmp_path / FRONT).write_text(page, "utf-8")
    result = build(tmp_path, FRONT)
    assert result.returncode != 0
    assert re.search(r'The lab toy failed at \["2".*by zero', result.stderr)
