"""The cost lab, against counts by hand, the reference errors and the answers of lesson 09."""

import pytest
from pytest import approx

import femlite as fl
from femlite import labs
from femlite.papers import zhou
from tests.core.helpers import reference


def test_the_ratios_and_errors():
    lab, n = labs.cost(n=8), 8
    vertices, mc1, velocities = (n + 1) ** 2, 3 * (4 * n + 1) ** 2, 2 * (2 * n - 1) ** 2
    assert lab.readout["T15 / MC1"] == approx((3 * vertices + 15 * n**2) / mc1)
    rows = {(row["elements"], row["n"]): row for row in reference("errors_three_field")}
    for name, elements in [("T12", "Q2/P1disc/T12"), ("MC1", "Q2/Q1/Q1x4")]:
        expected = float(rows[elements, "8"]["stress_l2"])
        assert lab.readout[f"stress error of {name}"] == approx(expected, rel=1e-4)
    for condense, bubbles in [(False, 12), (True, 0)]:
        lab.set(count="unknowns", condense=condense)
        t12 = 3 * vertices + bubbles * n**2 + velocities + 3 * n**2
        assert lab.readout["T12 / MC1"] == approx(t12 / (mc1 + velocities + vertices))
    for condense, ratio in [(False, 0.34), (True, 0.30)]:
        lab.set(count="non-zeros", condense=condense)
        assert lab.readout["T12 / MC1"] == approx(ratio, abs=0.005)


def test_the_long_study_ends_on_24_cells_a_side():
    lab = labs.cost()
    lab.run_study()
    for name, bubbles in [("T12", 12), ("T15", 15)]:
        assert lab.readout[f"{name} / MC1"] == approx((3 * 25**2 + bubbles * 24**2) / (3 * 97**2))


@pytest.mark.parametrize("n", [8, 16])
def test_mc1_is_more_accurate_with_a_pressure_that_it_does_not_hold_too(n):
    mc1, *bubbles = (
        fl.three_field(fl.unit_square(n), name, zhou.vortex()).errors()
        for name in ["MC1", "T12", "T15"]
    )
    for errors in bubbles:
        assert errors["pressure_l2"] / mc1["pressure_l2"] == approx(2, abs=0.15)
        assert all(errors[key] > mc1[key] for key in ["velocity_h1", "stress_l2"])
