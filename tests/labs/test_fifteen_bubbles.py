"""The lab of lesson 07, against the reference tables and the lesson's answers."""

import numpy as np
from pytest import approx

import femlite as fl
from femlite import labs
from tests.core.helpers import reference


def test_the_constants_match_the_reference_and_the_orders_the_lesson():
    rows = {(row["elements"], row["n"]): row for row in reference("inf_sup_stress")}
    lab = labs.fifteen_bubbles(n=16)
    for pressure, stress, order in [
        ("Q1", "T12", 1.65),
        ("P1disc", "T12", 2.01),
        ("Q1", "T15", 2.04),
    ]:
        lab.set(pressure=pressure, stress=stress)
        row = rows[f"Q2/{pressure}/{stress}", "16"]
        assert lab.readout["constant of (6)"] == approx(float(row["divergence_free"]), rel=1e-4)
        assert lab.readout["constant of (12)"] == approx(float(row["all_velocities"]), rel=1e-4)
        assert lab.readout["velocity order"] == approx(order, abs=0.006)


def test_a_constant_pressure():
    lab = labs.fifteen_bubbles(n=24, pressure="Q0", stress="T15")
    assert lab.readout["constant of (6)"] > 0.35
    assert lab.readout["pressure order"] == approx(1.1, abs=0.05)
    lab.set(stress="T12")
    assert lab.readout["velocity order"] == approx(0.2, abs=0.05)


def test_it_is_the_constant_pressure_that_stalls_t12s_velocity():
    """The cavity's pressure alone should move nothing, and makes most of the error."""
    gradient = fl.Problem(force=lambda x, y: (y - 0.5, x - 0.5))
    mesh = fl.unit_square(24)
    moved = fl.three_field(mesh, "Q2/Q0/T12", gradient).velocity.gradient.norm()
    errors = fl.three_field(mesh, "Q2/Q0/T12", fl.problems.polynomial_cavity()).errors()
    assert moved > 0.8 * errors["velocity_h1"]


def test_t12_hardly_feels_the_extra_error_of_its_velocity():
    mesh, cavity = fl.unit_square(16), fl.problems.polynomial_cavity()
    flow, lossless = (fl.three_field(mesh, f"Q2/Q1/{s}", cavity) for s in ["T12", "Q2disc"])
    extra = (flow.velocity - lossless.velocity).strain
    assert fl.forms.project(flow.stress.space, extra).norm() < extra.norm() / 4


def test_copies_of_the_missed_velocity_are_felt_only_at_the_walls():
    b = fl.blocks(fl.rectangle(range(0, 9, 2), range(0, 9, 2), "quad"), "Q2/Q1/T12")
    v = b.velocity.interpolate(
        lambda x, y: (((x % 2 - 1) ** 2 - 0.2) * ((y % 2 - 1) ** 2 - 0.2), 0)
    )
    inside = (abs(b.pressure.positions - 4) < 4).all(axis=1)
    felt = (b.C @ v.coefficients)[np.r_[inside, inside, inside, np.ones(12 * 16, bool)]]
    assert abs(np.r_[felt, (b.B @ v.coefficients)[inside]]).max() < 1e-12 < v.strain.norm()
