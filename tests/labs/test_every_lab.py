"""What every lab must do. The numbers of each lab are checked in the file named after it."""

import io
import math
import pkgutil
import warnings

import ipywidgets as widgets
import pytest
from PIL import Image

import femlite as fl
from femlite import labs

# The names come from the files, so that one broken lab fails its own tests and no others.
NAMES = [m.name for m in pkgutil.iter_modules(labs.__path__) if not m.name.startswith("_")]


def positions(widget):
    """Each option of a choice, and both ends of a slider."""
    if isinstance(widget, widgets.Checkbox):
        return [False, True]
    if not hasattr(widget, "options"):
        return [widget.min, widget.max]
    values = [option[1] if isinstance(option, tuple) else option for option in widget.options]
    if isinstance(widget, widgets.SelectionSlider):
        return [values[0], values[-1]]
    if isinstance(widget, widgets.Box):
        return [(value,) for value in values] + [tuple(values)]
    return values


def assert_sound(lab):
    assert Image.open(io.BytesIO(lab.png)).width == 1000
    assert lab.readout or lab.explanation, f"no numbers and no reason at {lab.values}"
    assert "\n" not in lab.explanation
    for name, value in lab.readout.items():
        assert type(value) in (int, float) and math.isfinite(value), (name, lab.values)
    compile(lab.code, "the lab's code", "exec")


def exercise(lab, name):
    """Take one control to each of its positions, as a hand would, and see the picture change."""
    widget, start = lab.controls[name], lab.values[name]
    pictures = {lab.png}
    others = [value for value in positions(widget) if value != start]
    for value in others:
        widget.value = value
        assert lab.values[name] == pytest.approx(value)
        assert_sound(lab)
        pictures.add(lab.png)
    assert len(pictures) > 1 or not others, f"{name} never changes the picture"


@pytest.mark.parametrize("name", NAMES)
def test_every_control_moves_the_picture_and_reset_restores_it(name):
    lab = getattr(labs, name)()
    values, readout = dict(lab.values), dict(lab.readout)
    assert_sound(lab)
    waiting = {key for key, widget in lab.controls.items() if widget.disabled}
    for key, widget in lab.controls.items():
        assert widget.description.strip()
        if widget.disabled:
            continue
        exercise(lab, key)
        # A control that starts grey is tried under the first setting that enables it.
        for value in positions(widget) if waiting else []:
            widget.value = value
            for other in [k for k in sorted(waiting) if not lab.controls[k].disabled]:
                before = lab.values[other]
                exercise(lab, other)
                lab.set(**{other: before})
                waiting.remove(other)
        lab.reset()
        assert lab.values == values
        assert lab.readout == pytest.approx(readout, rel=1e-6, abs=1e-9)
    assert not waiting, f"no single move enables {waiting}"


@pytest.mark.parametrize("name", NAMES)
def test_the_lab_is_described_and_its_code_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = getattr(labs, name)
    assert function.__name__ == name and function.__doc__
    lab = function()
    assert "import femlite as fl" in lab.code, "give the View the code that reproduces it"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fl.SpuriousModeWarning)
        exec(lab.code, {})


def test_all_lists_every_lab():
    assert sorted(labs.ALL) == sorted(NAMES)
    assert all(labs.ALL[name] is getattr(labs, name) and name in dir(labs) for name in NAMES)
