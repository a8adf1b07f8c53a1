"""The superconvergence lab against the Theorem, and the numbers that lesson 12 quotes."""

from importlib import import_module

import numpy as np
import pytest

import femlite as fl
from femlite import labs
from femlite.papers import zhou


def test_the_raw_pressure_error_is_that_of_the_exact_cell_means():
    """The means of sin 2πx keep the share sinc²(1/n) of its energy, and ‖p‖ = π."""
    readout = labs.superconvergence(n=32).readout
    assert readout["raw error"] == pytest.approx(
        np.pi * np.sqrt(1 - np.sinc(1 / 32) ** 4), rel=0.01
    )
    assert readout["effectivity"] == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize(
    ("values", "raw", "recovered"),
    [
        ({"beta": 1.0, "alpha": 0.1}, 1.0, 2.0),
        ({"beta": 1.0, "alpha": 0.9}, 1.0, 2.0),
        ({"stress": "Q0coarse"}, 1.0, 1.0),
        ({"power": 0.5}, 0.5, 0.5),
        ({"show": "velocity_h1", "alpha": 0.9}, 1.0, 2.0),
        ({"show": "velocity_h1", "alpha": 0.99}, 1.0, 1.5),
        ({"show": "velocity_h1", "alpha": 0.999}, 1.0, 1.3),
        ({"show": "velocity_h1", "alpha": 1.0}, 1.0, 1.3),
    ],
)
def test_the_orders_of_the_lesson(values, raw, recovered):
    readout = labs.superconvergence(**{"n": 32} | values).readout
    assert readout["raw order"] == pytest.approx(raw, abs=0.05)
    assert readout["recovered order"] == pytest.approx(recovered, abs=0.05)


def test_where_the_estimate_fails():
    readout = labs.superconvergence(n=32, power=0.5).readout
    assert readout["effectivity"] == pytest.approx(0.56, abs=0.005)
    assert readout["recovered error"] / readout["raw error"] == pytest.approx(0.9, abs=0.01)
    lab = labs.superconvergence(stress="Q0coarse", show="stress_l2")
    assert lab.readout["effectivity"] == 0
    lab.set(alpha=1.0)
    assert "undetermined" in lab.explanation


def test_at_alpha_zero_there_is_no_stress_to_show():
    lab = labs.superconvergence(show="stress_l2")
    lab.set(alpha=0.0)
    assert lab.values["show"] != "stress_l2" and lab.readout["recovered order"] > 1.9


def test_the_order_on_random_corners_keeps_falling(monkeypatch):
    monkeypatch.setattr(import_module("femlite.labs.superconvergence"), "_STUDY", [32, 64])
    lab = labs.superconvergence(kind="random corners", n=32)
    before = lab.readout["recovered order"]
    lab.run_study()
    assert 1 < lab.readout["recovered order"] < before - 0.1 < 1.5


def test_the_numbers_are_those_of_the_flows():
    flow = fl.three_field(zhou.macro_mesh(8, "zigzag"), "Zhou", zhou.corner_flow(1.5), 0.5)
    lab = labs.superconvergence(n=8, kind="zigzag", power=1.5)
    for show, effectivity in zhou.effectivity(flow).items():
        lab.set(show=show)
        assert lab.readout["raw error"] == pytest.approx(flow.errors()[show])
        assert lab.readout["recovered error"] == pytest.approx(fl.recover(flow).errors()[show])
        assert lab.readout["effectivity"] == pytest.approx(effectivity)
