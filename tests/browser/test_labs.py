"""What a student meets in a lab, in real JupyterLab, on small labs that solve nothing."""

import base64
import itertools

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from tools.refresh import PORTABLE_METADATA

pytestmark = pytest.mark.browser
expect.set_options(timeout=60_000)

TOY = """
import gc, pathlib, time, weakref
import ipywidgets
from femlite import labs, plots

calls, gate = [], pathlib.Path("gate")

def endless(progress):
    for _ in progress(range(10**5)):
        time.sleep(0.1)

@labs.lab(
    "A $toy$ <lab>",
    study=labs.LongStudy("Go on", endless),
    cell=labs.Choice("Cell", ["tri", "quad", "mixed"]),
    n=labs.Slider("Size", 0, 40, default=4),
    alpha=labs.Slider("α", 0.0, 0.2, step=0.05, enabled=lambda cell: cell != "mixed"),
    re=labs.Slider("Re", lambda cell: [1, 10, 100, 400, 1000] if cell == "tri" else [1, 50, 500]),
    lines=labs.Toggle("Lines"),
    norms=labs.Multi("Norms", ["L2", "H1"]),
)
def toy(**values):
    calls.append(values)
    while gate.exists():
        time.sleep(0.01)
    line = plots.line([0, 1], [0, values["n"]], "a line")
    graph = plots.curves(line, title=" ".join(map(str, values.values())), ylim=(0, 40))
    return labs.View(graph, {"twice": 2 * values["n"]}, note="Look at the slope.")

def alive():
    gc.collect()
    return sorted(o.values["n"] for o in gc.get_objects() if type(o) is labs.Lab)
"""
NAMES = (f"toy{k}.ipynb" for k in itertools.count())


@pytest.fixture
def notebook(session):
    """Opens and runs a notebook whose cell 0 defines the lab `toy`, and whose others are given."""
    opened = []

    def run(*sources):
        cells, name = list(map(new_code_cell, [TOY, *sources])), next(NAMES)
        nbformat.write(new_notebook(cells=cells, metadata=PORTABLE_METADATA), session.folder / name)
        opened.append(session.open(name))
        opened[-1].name = name
        opened[-1].command("notebook:hide-cell-code", 0)
        opened[-1].run_all()
        return opened[-1]

    yield run
    (session.folder / "gate").unlink(missing_ok=True)
    for lesson in opened:
        lesson.close()


def eventually(lesson, expression, value):
    """The browser tells the kernel some things in its own time."""
    for _ in range(300):
        if (found := lesson.evaluate(expression)) == value:
            break
        lesson.page.wait_for_timeout(100)
    assert found == value


def test_a_reopened_lab_shows_its_last_picture_and_numbers_and_comes_to_life(session, notebook):
    lesson = notebook("toy()", "print('before'); display(toy(n=9)); print('after')")
    lab, page = lesson.labs()[0], lesson.page
    expect(lesson.stills()).to_have_count(0)
    lab.press("n")
    picture = "data:image/png;base64," + base64.b64encode(lab.png()).decode()
    expect(page.locator(".femlite-still img").first).to_have_attribute("src", picture)
    lab.control("n").locator(".noUi-handle").press("ControlOrMeta+s")
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")

    lesson = session.open(lesson.name)  # with a new kernel
    still, error = lesson.stills().first, page.get_by_text("model not found")
    expect(error).to_have_count(2)
    expect(lesson.stills()).to_have_count(2)
    assert not any(line.is_visible() for line in error.all())
    assert still.locator("img").get_attribute("src") == picture
    assert "tri 5" in still.locator("img").get_attribute("alt")
    for words in ["A $toy$ <lab>", "Size: 5", "Norms: L2", "twice 10", "the slope", "Shift+Enter"]:
        assert words in still.inner_text()
    expect(page.locator(".jp-OutputArea").get_by_text("after")).to_be_visible()

    lesson.run(0)
    lesson.run(1)
    expect(lesson.stills()).to_have_count(1)
    lesson.labs()[0].press("n")


def test_a_lab_in_a_notebook_that_is_not_trusted_shows_its_still_alone(session, notebook):
    lesson = notebook("toy()")
    lesson.command("docmanager:save")
    path = session.folder / lesson.name
    path.with_stem("sent").write_bytes(path.read_bytes().replace(b"gate", b"door"))  # unsigned
    lesson = session.open("sent.ipynb")
    expect(lesson.stills().locator("img")).to_have_js_property("naturalWidth", 1000)
    assert not lesson.page.locator(".femlite-still style").count()
    shown = lesson.page.locator(".jp-OutputArea").last.inner_text()
    assert "twice 8" in shown and shown.strip().endswith("Look at the slope.")


def test_a_lab_whose_kernel_is_restarted_gives_way_to_its_still(notebook):
    lesson = notebook("lab = toy()\nlab", "lab.set(n=7)")
    expect(lesson.page.locator(".femlite-still")).to_contain_text("twice 14")
    lesson.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(lesson.stills()).to_have_count(1)
    expect(lesson.page.locator(".femlite-lab")).to_be_hidden()


def test_every_control_works_from_the_keyboard_and_no_key_harms_the_cell(notebook):
    lesson = notebook("lab = toy()\nlab", "1")
    lab, keyboard = lesson.labs()[0], lesson.page.keyboard
    before = [(cell["cell_type"], cell["source"]) for cell in lesson.cells()]
    lab.control("cell").locator("select").focus()
    lab.redraw(lambda: keyboard.press("m"))
    assert lesson.evaluate("lab.values['cell']") == "'mixed'"
    lab.redraw(lambda: keyboard.press("ArrowUp"))
    for tabs, key in [(1, "ArrowUp"), (2, "ArrowRight"), (2, "End"), (1, "Space"), (2, "Space")]:
        for _ in range(tabs):
            keyboard.press("Tab")
        lab.redraw(lambda key=key: keyboard.press(key))
        for command in "mxab":
            keyboard.press(command)
    assert lesson.evaluate("[*lab.values.values()]") == "['quad', 5, 0.05, 500, True, ('L2', 'H1')]"
    keyboard.press("Tab")
    lab.redraw(lambda: keyboard.press("Enter"))  # Reset
    assert lab.readout() == {"twice": "8"}
    for key in ["Tab", "Tab", "Space"]:
        keyboard.press(key)
    expect(lab.element.get_by_role("button", name="Show code", pressed=True)).to_be_focused()
    expect(lab.element.locator(".femlite-code")).to_be_visible()
    assert [(cell["cell_type"], cell["source"]) for cell in lesson.cells()] == before


def test_a_screen_reader_gets_names_true_values_alt_text_and_readouts(notebook):
    lesson = notebook("lab = toy(re=400, alpha=0.05)\nlab")
    lab = lesson.labs()[0]
    part = lesson.page.get_by_role("group", name="A $toy$ <lab>").get_by_role
    expect(part("combobox", name="Cell", exact=True)).to_have_value("tri")
    for name, value in {"Size": "4", "α": "0.05", "Re": "400"}.items():
        expect(part("slider", name=name, exact=True)).to_have_attribute("aria-valuetext", value)
    expect(part("textbox")).to_have_count(2)  # a listed value cannot be typed
    expect(part("textbox", name="Size")).to_have_text("4")
    expect(part("checkbox", name="Lines")).not_to_be_checked()
    expect(part("group", name="Norms").get_by_role("checkbox", name="L2")).to_be_checked()
    lab.press("n")
    expect(part("img", name="a line: values from 0 to 5")).to_be_visible()
    expect(lab.element.locator("[aria-live=polite]").first).to_have_text("twice 10")
    lab.choose("cell", "mixed")
    expect(part("slider", name="Re")).to_have_attribute("aria-valuetext", "500")
    expect(part("slider", name="α")).to_be_disabled()


def test_the_browser_never_moves_a_slider_that_the_kernel_has_set(notebook):
    lesson = notebook("lab = toy(alpha=0.07, re=1000)\nlab")
    lab = lesson.labs()[0]
    expect(lab.control("alpha").locator(".widget-readout")).to_have_text("0.07")
    wishes = ["cell='quad', re=50", "cell='tri', re=1000", "alpha=0.125", "alpha=0.15"]
    states = [(0.07, 50), (0.07, 1000), (0.125, 1000), (0.15, 1000)]
    for count, (wish, state) in enumerate(zip(wishes, states), 2):
        lab.redraw(lambda wish=wish: lesson.evaluate(f"lab.set({wish})"))
        assert lesson.evaluate("lab.values['alpha'], lab.values['re']") == str(state)
        assert lesson.evaluate("len(calls)") == str(count)
        assert float(lab.control("alpha").locator(".widget-readout").inner_text()) == state[0]
    lab.redraw(lambda: lesson.evaluate("lab.set(alpha=0.07)"))
    lab.control("alpha").locator(".noUi-handle").hover()
    lesson.page.mouse.down()
    eventually(lesson, "lab.controls['alpha'].continuous_update", "True")
    lab.redraw(lambda: lesson.page.mouse.move(1300, 400))  # and it still follows a hand
    assert lesson.evaluate("lab.values['alpha']") == "0.2"
    lesson.page.mouse.up()


def test_a_slow_slider_follows_the_hand_and_skips_what_it_missed(session, notebook):
    lesson = notebook("toy(n=0)")
    lab, mouse, gate = lesson.labs()[0], lesson.page.mouse, session.folder / "gate"
    handle, numbers = (
        lab.control("n").locator(".noUi-handle"),
        lab.element.locator(".femlite-readout"),
    )
    track = lab.control("n").locator(".noUi-base").bounding_box()
    handle.hover()
    mouse.down()
    for end in (track["x"] + track["width"] / 2, track["x"] + track["width"] + 20):
        gate.touch()  # the lab is stuck on its first position until the hand has passed the rest
        mouse.move(end, track["y"], steps=15)
        lesson.page.wait_for_selector(".femlite-busy")
        gate.unlink()
        expect(numbers).to_have_text(f"twice {2 * int(handle.get_attribute('aria-valuetext'))}")
    mouse.up()
    assert lesson.evaluate("len(calls), calls[-1]['n']") == "(5, 40)"


def test_stop_stops_a_study(notebook):
    lesson = notebook("toy()")
    lab = lesson.labs()[0]
    lab.element.get_by_role("button", name="Go on").click()
    expect(lab.element.get_by_role("progressbar")).to_be_visible()
    lesson.command("kernelmenu:interrupt")
    expect(lab.element.locator(".femlite-warning")).to_contain_text("Interrupted")
    lab.press("n")
    assert lab.readout() == {"twice": "10"}


def test_the_picture_has_a_pixel_for_each_of_the_screens(notebook):
    lesson = notebook("toy()")
    lab, screen = lesson.labs()[0], lesson.page.context.new_cdp_session(lesson.page)
    assert lab.pixels() == 1000
    try:
        for width, ratio, pixels in [(1920, 2, 2000), (1536, 1.25, 1250), (1920, 1, 1000)]:
            size = {"width": width, "height": 900, "deviceScaleFactor": ratio, "mobile": False}
            screen.send("Emulation.setDeviceMetricsOverride", size)
            expect(lab.picture).to_have_js_property("naturalWidth", pixels)
    finally:
        screen.send("Emulation.clearDeviceMetricsOverride")
    assert lesson.evaluate("len(calls)") == "1"  # drawn again, and not computed again
    lesson = notebook("toy(projector=True)")
    lesson.page.set_viewport_size({"width": 1920, "height": 1080})
    expect(lesson.labs()[0].picture).to_have_js_property("naturalWidth", 1500)


def test_running_a_cell_again_frees_its_lab_and_no_other(notebook):
    lesson = notebook(
        "toy(n=1)",
        "named = toy(n=2)\nnamed",
        "named",
        "ipywidgets.VBox([toy(n=3).widget])",
    )
    count = "len(ipywidgets.widgets.widget._instances)"
    before = lesson.evaluate(count)
    for _ in range(3):
        lesson.run(1)
    eventually(lesson, "alive()", "[1, 2, 3]")
    assert lesson.evaluate(count) == before
    lesson.run(2)  # cell 3 still shows the old one
    lesson.command("notebook:duplicate-below", 1)  # and so does a copy of a cell
    expect(lesson.page.locator(".femlite-picture[alt]")).to_have_count(5)
    lesson.run(1)
    eventually(lesson, "alive()", "[1, 1, 2, 2, 3]")
    for lab, n in zip(lesson.labs(), [1, 1, 2, 2, 3], strict=True):
        lab.press("n")
        assert lab.readout() == {"twice": str(2 * n + 2)}
    lesson.command("notebook:delete-cell", 1)
    lesson.run(3)
    eventually(lesson, "alive()", "[2, 3, 4]")
    assert lesson.errors() == []


def test_a_hidden_control_takes_its_label_along(notebook):
    hide = "for name in ['n', 'norms']:\n    lab.controls[name].layout.display = 'none'"
    lab = notebook(f"lab = toy()\n{hide}\nlab").labs()[0]
    assert lab.controls() == ["cell", "alpha", "re", "lines"]
    assert not {"Size", "Norms"} & set(lab.element.inner_text().split())
