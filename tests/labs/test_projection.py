"""The projection lab against exact values, and the numbers that lesson 04 quotes."""

import numpy as np
import pytest

import femlite as fl
from femlite import labs
from tests.core.helpers import reference


@pytest.fixture(scope="module")
def lab():
    return labs.projection()


def read(lab, velocity, stress, n):
    lab.set(velocity=velocity, stress=stress, n=n)
    assert np.hypot(lab.readout["share kept"], lab.readout["share lost"]) == pytest.approx(1)
    return lab.readout


def test_q0_keeps_the_share_of_the_spike_that_integration_by_hand_gives(lab):
    # On a unit cell v = w(x) w(y), with ∫w = 1/6, ∫w² = 2/15, ∫w' = -1 and ∫w'² = 7/3.
    exact = np.sqrt((1 / 6) ** 2 / (2 / 15 * 7 / 3))
    assert read(lab, "spike", "Q0", 4)["share kept"] == pytest.approx(exact)


@pytest.mark.parametrize("velocity", ["vortex", "spike", "ripple"])
def test_q2disc_loses_nothing_and_the_code_gives_the_same_share(lab, velocity):
    assert read(lab, velocity, "Q2disc", 4)["share lost"] < 1e-12
    shown, names = read(lab, velocity, "T12", 4), {}
    exec(lab.code, names)
    assert names["share"] == pytest.approx(shown["share kept"])


@pytest.mark.parametrize(
    ("velocity", "stress", "share", "values", "within"),
    [
        ("vortex", "Q1", "share lost", {4: 0.115, 8: 0.023, 16: 0.005}, 5e-4),
        ("vortex", "Q0", "share lost", {4: 0.509, 16: 0.138}, 5e-4),
        ("spike", "Q1", "share kept", {4: 0.12, 8: 0.12, 16: 0.12}, 5e-3),
        ("spike", "Q2", "share kept", {4: 0.686, 16: 0.684}, 5e-4),
        ("ripple", "Q2", "share kept", {4: 0.476, 8: 0.270, 16: 0.143}, 5e-4),
    ],
)
def test_refinement(lab, velocity, stress, share, values, within):
    measured = {n: read(lab, velocity, stress, n)[share] for n in values}
    assert measured == pytest.approx(values, abs=within)


@pytest.mark.parametrize(
    ("stress", "share", "unknowns"),
    [("Q1x4", 0.751, 12675), ("T15", 0.488, 4707), ("T12", 0.357, 3939), ("Q2", 0.143, 3267)],
)
def test_the_ripple_keeps_at_least_the_reference_constant(lab, stress, share, unknowns):
    shown = read(lab, "ripple", stress, 16)
    assert shown["share kept"] == pytest.approx(share, abs=5e-4)
    assert shown["stress unknowns"] == unknowns
    rows = [r for r in reference("inf_sup_stress") if r["elements"].endswith(f"/{stress}")]
    assert shown["share kept"] >= min(float(r["all_velocities"]) for r in rows)


@pytest.mark.parametrize(("stress", "expected"), [("Q2", (0.239, 0.249)), ("T12", (0.278, 0.263))])
def test_the_projection_helps_q2_a_little_and_harms_t12_a_little(stress, expected):
    mesh, known = fl.unit_square(8, "quad"), fl.problems.polynomial_cavity()
    flow = fl.three_field(mesh, stress, known)
    sigma = fl.as_field(mesh, known.exact.gradient, (2, 2)).map(lambda g: g + g.swapaxes(-1, -2))
    errors = (flow.stress - sigma).norm(), (2 * flow.velocity.strain - sigma).norm()
    assert errors == pytest.approx(expected, abs=6e-4)


@pytest.mark.parametrize("velocity", ["vortex", "spike", "ripple"])
@pytest.mark.parametrize("n", [4, 10, 16])
def test_the_graph_runs_where_the_strain_is_large(lab, velocity, n):
    read(lab, velocity, "Q1", n)
    exec(lab.code, names := {})
    samples = np.linspace(0, 1, 8 * n + 1)
    largest = abs(names["strain"][0, 0](*np.meshgrid(samples, samples))).max()
    assert abs(names["lines"][0].y).max() > 0.3 * largest
