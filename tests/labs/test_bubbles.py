"""The bubbles lab, against the reference tables and the answers of lesson 06."""

import pytest
from pytest import approx

import femlite as fl
from femlite import labs
from tests.core.helpers import reference


@pytest.fixture
def lab():
    return labs.bubbles(n=16)


def test_the_unchanged_elements_match_the_reference(lab):
    rows = {(row["elements"], row["n"]): row for row in reference("inf_sup_stress")}
    for stress, oscillation in [("T12", 0.11), ("T15", 0.037)]:
        lab.set(stress=stress)
        expected = float(rows[f"Q2/P1disc/{stress}", "16"]["divergence_free"])
        assert lab.readout["global constant"] == approx(expected, rel=1e-4)
        assert lab.readout["oscillation"] == approx(oscillation, rel=0.02)
        assert lab.readout["local rank"] == 12


def test_dropping_a_bubble(lab):
    for bubble, n, constant in [(5, 8, 0.183), (1, 8, 0.321), (1, 16, 0.224), (4, 16, 0.283)]:
        lab.set(bubble=bubble, drop=True, n=n)
        assert lab.readout["global constant"] == approx(constant, abs=5e-4)
        assert (lab.readout["local rank"], lab.readout["local constant"]) == (11, 0)
    lab.set(bubble=5)
    assert lab.readout["global constant"] == approx(0.094, abs=5e-4)
    assert lab.readout["oscillation"] == approx(0.27, abs=5e-3)


def test_the_oscillation_measures_neither_waves_nor_stability(lab):
    keys = ["global constant", "oscillation", "excess variation", "strain error away"]
    for bubble, drop, expected in [
        (5, False, [0.283, 0.111, 0, 0.069]),
        (5, True, [0.094, 0.267, 0, 0.115]),
        (1, True, [0.224, 0.165, 1.614, 0.089]),
        (7, True, [0.096, 0.061, 0.011, 0.068]),
    ]:
        lab.set(bubble=bubble, drop=drop)
        assert [lab.readout[key] for key in keys] == approx(expected, abs=6e-4)


def test_swapping_a_bubble():
    lab = labs.bubbles(n=4, bubble=2, drop=True)
    for add, r, rank in [
        ("(y², 0, 0)", 1, 12),
        ("(x², −y², 0)", 1, 11),
        ("(y², x², 0)", 1, 11),
        ("(y², x², 0)", 2, 12),
    ]:
        lab.set(add=add, r=r)
        assert (lab.readout["bubbles"], lab.readout["local rank"]) == (12, rank)
    names = {}
    exec(lab.code, names)
    assert names["ruas"].local(names["stress"], 2).constant == lab.readout["local constant"]


def test_long_cells(lab):
    for r, local, whole in [(10, 0.031, 0.106), (100, 0.0031, 0.097)]:
        lab.set(r=r)
        assert lab.readout["local constant"] == approx(local, rel=0.01)
        assert lab.readout["global constant"] == approx(whole, abs=5e-4)
    for n, whole in [(4, 0.356), (8, 0.190)]:
        lab.set(n=n)
        assert lab.readout["global constant"] == approx(whole, abs=5e-4)


def test_a_students_element_may_leave_the_velocity_undetermined():
    lab = labs.bubbles(stress=fl.element("T12").without(*range(1, 12)), drop=True)
    assert lab.readout["global constant"] == 0 and "oscillation" not in lab.readout
