"""The α lab against the reference table, and the numbers that lesson 10 quotes."""

import pytest

import femlite as fl
from femlite import labs
from tests.core.helpers import reference


@pytest.mark.parametrize(("elements", "alpha"), [("Zhou", 0.5), ("Q2", 1.0)])
def test_the_errors_are_the_reference_values(elements, alpha):
    name = {"Zhou": "Q1/Q0macro/Q0", "Q2": "Q2/P1disc/Q2"}[elements]
    rows = reference("errors_three_field")
    row = next(r for r in rows if (r["elements"], r["n"]) == (name, "8"))
    readout = labs.alpha(elements=elements, alpha=alpha, n=8).readout
    assert readout["velocity error"] == pytest.approx(float(row["velocity_h1"]), rel=1e-4)
    assert readout["pressure error"] == pytest.approx(float(row["pressure_l2"]), rel=1e-4)


def test_q1_breaks_down_as_alpha_nears_one_and_t12_does_not():
    lab = labs.alpha()
    for alpha, error in [(0.9, 0.80), (0.99, 6.1), (0.9999, 67)]:
        lab.set(alpha=alpha)
        assert lab.readout["velocity error"] == pytest.approx(error, rel=0.01)
        assert 0.26 < lab.readout["velocity error of T12"] < 0.27
    for beta in (1.0, 0.0):
        lab.set(alpha=1.0, beta=beta)
        assert "undetermined" in lab.note and "velocity error" not in lab.readout
    lab.set(elements="Q2")
    assert lab.readout["velocity error"] == pytest.approx(0.26, abs=0.005)
    assert 2 < lab.readout["pressure error"] / lab.readout["pressure error of T12"] < 2.3
    lab.reset()
    lab.run_study()
    assert lab.readout["growth from α = 0 to 0.9999"] == pytest.approx(66.6 / 0.255, rel=0.01)


def test_refinement_helps_less_the_nearer_alpha_is_to_one():
    for alpha, error in [(0.99, 0.62), (0.9999, 43)]:
        assert labs.alpha(alpha=alpha, n=16).readout["velocity error"] == pytest.approx(
            error, rel=0.01
        )


def test_a_stress_space_must_still_approximate():
    cavity = fl.problems.polynomial_cavity()
    solve = lambda n: fl.three_field(fl.unit_square(n), "Q2/P1disc/Q0", cavity, alpha=0.5)
    assert fl.convergence(solve, [8, 16]).orders["velocity_h1"] == pytest.approx(1, abs=0.1)
