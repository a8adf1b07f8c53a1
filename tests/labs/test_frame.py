"""The frame, tried on small labs that solve nothing."""

import base64
import gc
import importlib
import inspect
import io
import warnings
import weakref

import ipywidgets as widgets
import numpy as np
import pytest
from IPython.display import DisplayHandle
from PIL import Image

import femlite as fl
from femlite import labs, plots

SHAPES = {"tri": ["P1", "P2"], "quad": ["Q1", "Q2"]}


def view(value, **more):
    return labs.View(plots.curves(plots.line([0, 1], [0, value]), ylim=(0, 20)), **more)


@pytest.fixture
def calls():
    return []


@pytest.fixture
def toy(calls):
    def refine(progress, n):
        return view(1, readout={"sum": sum(progress(range(n)))})

    @labs.lab(
        "A <toy>",
        study=labs.LongStudy("Add up", refine),
        cell=labs.Choice("Cell", {"triangles": "tri", "squares": "quad"}),
        element=labs.Choice("Element", lambda cell: SHAPES[cell], own=True),
        n=labs.Slider("Size", 2, 16, step=2, default=4),
        alpha=labs.Slider("α", 0.0, 1.0, step=0.1, default=1, enabled=lambda cell: cell == "quad"),
        beta=labs.Slider("β", lambda cell: [0, 0.01, 1] if cell == "tri" else [0.02, 2]),
        lines=labs.Toggle("Lines"),
        norms=labs.Multi("Norms", ["L2", "H1", "max"], default=["H1"]),
    )
    def toy(**values):
        calls.append(values)
        readout = {"n": np.int64(values["n"]), "third": np.float64(values["alpha"]) / 3}
        return view(values["n"], readout=readout, note="a < b", code="x = np.ones(2)")

    return toy


def text_of(lab, css_class):
    (widget,) = (w for w in lab.widget.children if css_class in w._dom_classes)
    return widget.value


def click(lab, label):
    row = [w for box in lab.widget.children for w in getattr(box, "children", ())]
    next(w for w in row if isinstance(w, widgets.Button) and w.description == label).click()


def test_set_moves_the_widgets_and_updates_once(toy, calls):
    lab = toy()
    before = lab.png
    lab.set(n=8, alpha=0.25, lines=True, norms=["max", "L2"])
    assert len(calls) == 2 and lab.png != before
    assert {name: widget.value for name, widget in lab.controls.items()} == calls[-1]
    assert calls[-1]["norms"] == ("L2", "max")
    assert [type(v) for v in lab.readout.values()] == [int, float]
    assert lab.readout == {"n": 8, "third": 0.25 / 3}
    assert "<b>0.0833</b>" in text_of(lab, "femlite-readout")


def test_a_widget_updates_once_and_takes_its_dependants_along(toy, calls):
    lab = toy(beta=1)
    assert lab.controls["alpha"].disabled
    lab.controls["cell"].value = "quad"
    assert len(calls) == 2 and (calls[-1]["element"], calls[-1]["beta"]) == ("Q1", 0.02)
    assert lab.controls["element"].options == ("Q1", "Q2") and not lab.controls["alpha"].disabled
    lab.set(element="P2", cell="triangles")
    assert (lab.values["cell"], lab.values["element"]) == ("tri", "P2")


def test_a_value_between_a_sliders_steps_is_shown_as_it_is_used(toy):
    lab = toy(alpha=0.99)
    assert format(0.99, lab.controls["alpha"].readout_format) == "0.99"
    lab.controls["n"].value = 7  # typed into the slider's own readout
    assert lab.controls["n"].value == lab.readout["n"] == 6


def test_tick_boxes_keep_at_least_one_tick(toy):
    lab = toy()
    l2, h1, _ = lab.controls["norms"].children
    l2.value, h1.value = True, False
    assert lab.values["norms"] == ("L2",)
    l2.value = False
    assert lab.values["norms"] == ("L2",) and l2.value


@pytest.mark.parametrize(
    ("wish", "words"),
    [
        ({"alpah": 1}, "Did you mean 'alpha'"),
        ({"cell": "qaud"}, "Did you mean 'quad'"),
        ({"element": "Q2"}, "with the other controls as they are"),
        ({"n": 5}, "in steps of 2"),
        ({"n": 18}, "from 2 to 16"),
        ({"alpha": float("nan")}, "from 0.0 to 1.0"),
        ({"alpha": "0.5"}, "must be a number"),
        ({"alpha": np.ones(2)}, "must be a number"),
        ({"beta": 0.5}, "0, 0.01, 1"),
        ({"lines": "yes"}, "True or False"),
        ({"lines": np.ones(2)}, "True or False"),
        ({"norms": []}, "at least one"),
        ({"norms": ["h1"]}, "Did you mean 'H1'"),
    ],
)
def test_a_refused_value_names_the_cure_and_changes_nothing(toy, calls, wish, words):
    lab = toy()
    with pytest.raises(fl.InputError, match=words):
        lab.set(**{"n": 6} | wish)
    assert len(calls) == 1 and lab.values == calls[0] and lab.controls["n"].value == 4
    with pytest.raises(fl.InputError, match=words):
        toy(**wish)


def test_reset_returns_to_the_opening_values_and_the_same_pixels(toy):
    lab = toy(n=6)
    values, picture = dict(lab.values), lab.png
    lab.set(cell="quad", n=12)
    click(lab, "Reset")
    assert (lab.values, lab.png) == (values, picture)


def test_a_control_can_be_replaced_and_the_signature_shows_the_defaults(toy):
    assert toy(n=labs.Slider("Size", [3, 19], default=19)).readout["n"] == 19
    assert inspect.signature(toy).parameters["n"].default == 4


def test_a_students_element_joins_the_options_and_goes_by_its_variable(toy, monkeypatch):
    mine = fl.Element("P1", "tri", lambda x, y: [1, x, y], [(0, 0), (1, 0), (0, 1)])
    monkeypatch.setattr("__main__.hat", mine, raising=False)
    lab = toy(element=mine)
    assert lab.values["element"] is mine
    assert [label for label, _ in lab.controls["element"].options] == ["P1", "P2", "P1′"]
    assert labs.source((mine, "P0")) == '(hat, "P0")'


def test_none_can_be_an_option():
    choice = labs.Choice("Rule", {"exact": None, "coarse": 3})
    lab = labs.lab("Rules", rule=choice)(lambda rule: view(rule or 0))(rule=3)
    lab.set(rule=None)
    assert lab.values == {"rule": None} and lab.controls["rule"].label == "exact"


def failing(error):
    @labs.lab("Failing", fail=labs.Toggle("Fail"))
    def fragile(fail):
        if fail:
            raise error
        return view(3, readout={"one": 1})

    return fragile


@pytest.mark.parametrize("kind", [fl.SingularError, fl.ConvergenceError, fl.LimitError])
def test_an_expected_failure_is_one_line_and_leaves_nothing_stale(kind):
    lab = failing(kind("No good.\nDetails."))()
    picture = lab.png
    lab.set(fail=True)
    assert (lab.explanation, lab.readout) == ("No good.", {}) and lab.png != picture
    assert text_of(lab, "femlite-readout") == "" and "fragile(fail=True)" in lab.code
    assert "femlite-error" not in text_of(lab, "femlite-note")
    lab.set(fail=False)
    assert (lab.explanation, lab.png) == ("", picture)


@pytest.mark.parametrize("error", [ZeroDivisionError("<oops>"), fl.InputError("<oops>")])
def test_any_other_exception_is_shown_and_raised(error):
    with pytest.raises(type(error)):
        failing(error)(fail=True)
    lab = failing(error)()
    with pytest.raises(type(error)):
        lab.controls["fail"].value = True
    assert "femlite-error" in text_of(lab, "femlite-note")
    assert "&lt;oops&gt;" in text_of(lab, "femlite-note") and not lab.readout


def test_an_interrupt_leaves_the_lab_usable():
    lab = failing(KeyboardInterrupt())()
    picture = lab.png
    lab.controls["fail"].value = True
    assert "Interrupted" in lab.explanation and "femlite-busy" not in lab.widget._dom_classes
    with pytest.raises(KeyboardInterrupt):
        lab.set(fail=True)
    lab.reset()
    assert lab.png == picture and lab.readout == {"one": 1}


def test_spurious_modes_are_explained_also_from_the_cache_and_other_warnings_pass():
    solves = []

    @labs.cached
    def solve(n):
        solves.append(n)
        warnings.warn("Modes.\nMore.", [fl.SpuriousModeWarning, UserWarning][n], stacklevel=1)
        return view(n)

    lab = labs.lab("Modes", n=labs.Slider("n", 0, 1))(lambda n: solve(n))()
    with pytest.warns(UserWarning, match="Modes"):
        lab.set(n=1)
    assert lab.explanation == ""
    lab.set(n=0)
    assert lab.explanation == "Modes." and solves == [0, 1]


def test_the_lab_is_busy_only_while_it_computes():
    seen, holder = [], []

    def watch(n):
        seen.extend("femlite-busy" in lab.widget._dom_classes for lab in holder)
        return view(n)

    holder.append(labs.lab("Busy", n=labs.Slider("n", 0, 1))(watch)())
    holder[0].set(n=1)
    assert seen == [True] and "femlite-busy" not in holder[0].widget._dom_classes


def test_the_study_runs_from_its_button(toy):
    lab = toy()
    click(lab, "Add up")
    assert lab.readout == {"sum": 6}


def test_save_never_overwrites(toy, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "toy.png").write_text("mine")
    lab = toy()
    click(lab, "Save figure")
    assert Image.open("toy-2.png").width > 1000
    assert lab.save("figure.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(FileExistsError, match="another name"):
        lab.save("toy.png")
    with pytest.raises(fl.InputError, match="pdf"):
        lab.save("notes.txt")
    assert (tmp_path / "toy.png").read_text() == "mine"


def test_save_takes_a_path_as_the_other_files_do(toy, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    lab = toy()
    assert lab.save("~/figure.SVG") == tmp_path / "figure.SVG"
    with pytest.raises(FileExistsError, match="another name"):
        lab.save("~/figure.SVG")
    with pytest.raises(FileNotFoundError, match="make it first"):
        lab.save("~/missing/figure.png")
    with pytest.raises(fl.InputError, match="pdf"):
        lab.save(3)
    assert [path.name for path in tmp_path.iterdir()] == ["figure.SVG"]


def test_a_lab_that_nothing_holds_closes_all_its_widgets(toy):
    gc.collect()
    before = set(widgets.widgets.widget._instances)
    lab = toy()
    lab.set(cell="quad")
    orphan = lab.controls["n"]
    del lab
    assert set(widgets.widgets.widget._instances) == before
    orphan.value = 6


def test_a_labs_widget_works_with_no_name_for_the_lab_until_it_is_closed(toy, calls):
    page = toy().widget
    gc.collect()
    page.children[1].children[2].value = 8
    assert calls[-1]["n"] == 8
    lab = weakref.ref(page.owner)
    page.close()
    assert lab() is None


def test_with_no_browser_the_still_follows_each_change(toy, monkeypatch):
    shown = []
    for name in ("display", "update"):
        monkeypatch.setattr(DisplayHandle, name, lambda _, bundle, raw: shown.append(bundle))
    lab = toy()
    lab._ipython_display_()
    lab.set(n=8, lines=True, norms=["L2", "max"])
    lab.set(n=8)
    _, last = shown
    assert base64.b64decode(last["image/png"]) == lab.png
    for words in ["A &lt;toy&gt;", "Cell: triangles", "Lines: yes", "L2, max", "n <b>8</b>"]:
        assert words in last["text/html"]


def test_a_greek_subscript_is_set_as_one():
    lab = labs.lab("T")(lambda: view(1, readout={"γ_σ": 1, "a_b": 2}))()
    assert "γ<sub>σ</sub> <b>1</b></span> <span>a_b" in text_of(lab, "femlite-readout")


def test_a_reader_with_no_kernel_gets_the_picture_and_text_stays_text(toy):
    lab = toy(projector=True)
    bundle = lab._repr_mimebundle_()
    assert base64.b64decode(bundle["image/png"]) == lab.png != toy().png
    assert bundle["text/plain"] == "<femlite lab: A <toy>>"
    assert "application/vnd.jupyter.widget-view+json" in bundle
    assert Image.open(io.BytesIO(lab.png)).mode == "RGB"  # opaque, for the dark theme
    assert "A &lt;toy&gt;" in lab.widget.children[0].value
    assert "a &lt; b" in text_of(lab, "femlite-note")
    assert lab.code.startswith("import numpy as np\nimport femlite as fl")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: labs.lab("T", n=3)(lambda n: None), "must be a Choice"),
        (lambda: labs.lab("T", n=labs.Toggle("n"))(lambda m: None), "take its controls"),
        (lambda: labs.lab("T", n=labs.Choice("n", [1], default=2))(lambda n: None), "cannot be 2"),
        (lambda: labs.lab("T")(lambda: None)(), "returns a labs.View"),
        (lambda: labs.lab("T")(lambda: labs.View([3]))(), "made of panels"),
        (lambda: labs.lab("T")(lambda: view(1, readout={"a": "b"}))(), "not a number"),
        (lambda: labs.Slider("n", 3, 1), "low < high"),
    ],
)
def test_an_authors_mistake_is_explained(make, words):
    with pytest.raises(fl.InputError, match=words):
        make()


def test_importing_a_labs_file_does_not_hide_its_function():
    module = importlib.import_module("femlite.labs.stick_slip")
    assert labs.stick_slip is module.stick_slip
    with pytest.raises(AttributeError, match="Did you mean 'stick_slip'"):
        labs.stickslip()
