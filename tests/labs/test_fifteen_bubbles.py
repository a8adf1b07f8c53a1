"""The lab of lesson 07, against the reference tables and the lesson's answers."""

from pytest import approx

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
