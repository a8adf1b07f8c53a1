"""The lab of lesson 05 against the reference tables, and the numbers that the lesson quotes."""

import numpy as np
import pytest

import femlite as fl
from femlite import labs
from tests.core.helpers import reference


@pytest.fixture(scope="module")
def opened():
    return labs.two_conditions()


@pytest.fixture
def lab(opened):
    opened.reset()
    return opened


def row(table, elements, n):
    (found,) = (r for r in reference(table) if (r["elements"], r["n"]) == (elements, str(n)))
    return found


@pytest.mark.parametrize(
    ("elements", "n"),
    [
        ("Q2/Q1/Q2", 16),
        ("Q2/Q1/T15", 16),
        ("Q2/P1disc/T12", 16),
        ("Q2/P1disc/T15", 16),
        ("Q2/Q1/Q1x4", 4),
        ("Q1/Q0macro/Q0", 8),
    ],
)
def test_both_constants_are_those_of_the_reference_tables(lab, elements, n):
    velocity, pressure, stress = elements.split("/")
    lab.set(velocity=velocity, pressure=pressure, stress=stress, n=n)
    first = row("inf_sup_pressure", f"{velocity}/{pressure}", n)
    second = row("inf_sup_stress", elements, n)
    assert lab.readout["γₚ"] == pytest.approx(float(first["reduced"]), rel=1e-4)
    assert lab.readout["γ_σ"] == pytest.approx(float(second["divergence_free"]), rel=1e-4)
    lab.set(divergence_free=False)
    assert lab.readout["γ_σ"] == pytest.approx(float(second["all_velocities"]), rel=1e-4)


def test_a_larger_pressure_space_helps_one_constant_and_harms_the_other(lab):
    for pressure, first, second in [
        ("Q0", 0.504, 0.103),
        ("P1disc", 0.472, 0.283),
        ("Q1disc", 0, 0.305),
    ]:
        lab.set(stress="T12", pressure=pressure, n=16)
        assert (lab.readout["γₚ"], lab.readout["γ_σ"]) == pytest.approx((first, second), abs=5e-4)
    assert lab.readout["spurious pressures"] == 1


def test_the_unfelt_velocities_are_the_null_space_of_b_and_c(lab):
    lab.set(stress="Q1")
    b = fl.blocks(fl.unit_square(8, "quad"), "Q2/Q1/Q1")
    both = np.vstack([b.B[:, b.free].toarray(), b.C[:, b.free].toarray()])
    assert lab.readout["unfelt velocities"] == len(b.free) - np.linalg.matrix_rank(both) == 231
    assert lab.readout["γ_σ"] == 0


def test_a_stress_that_holds_every_strain_does_not_cure_the_checkerboard(lab):
    lab.set(stress="Q2disc")
    assert lab.readout["γ_σ"] == pytest.approx(1)
    lab.set(velocity="Q1", pressure="Q0")
    assert (lab.readout["γₚ"], lab.readout["spurious pressures"]) == (0, 1)


def test_a_long_channel_lowers_the_pressure_constant_only():
    for length, first, second in [(2, 0.390, 0.379), (4, 0.219, 0.364), (8, 0.112, 0.361)]:
        mesh = fl.rectangle(np.linspace(0, length, 4 * length + 1), np.linspace(0, 1, 5), "quad")
        assert fl.inf_sup(mesh, "T12").constant == pytest.approx(first, abs=6e-4)
        assert fl.stress_inf_sup(mesh, "T12").constant == pytest.approx(second, abs=6e-4)


@pytest.mark.parametrize("elements", ["Q2/Q1/Q2", "Q2/P1disc/T12"])
def test_the_three_stability_bounds_of_the_lesson_hold_for_the_worst_force(elements):
    mesh, eta = fl.unit_square(6, "quad"), 0.3
    worst, b = fl.stress_inf_sup(mesh, elements), fl.blocks(mesh, elements)
    flow = fl.three_field(mesh, elements, fl.Problem(force=worst.modes[0], viscosity=eta))
    load = fl.forms.load(b.velocity, worst.modes[0])[b.free]
    F = np.sqrt(load @ np.linalg.solve(b.A[b.free][:, b.free].toarray(), load))
    bound = F / (eta * worst.constant**2)
    assert bound / 2 < flow.velocity.gradient.norm() <= bound
    assert flow.stress.norm() <= np.sqrt(2) * F / worst.constant
    assert flow.pressure.norm() <= (flow.stress.norm() + F) / fl.inf_sup(mesh, elements).constant
