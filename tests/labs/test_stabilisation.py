"""The numbers that lesson 14 gives and does not print."""

import numpy as np
import pytest

import femlite as fl
from femlite import labs
from femlite.forms import div, dot, inner, strain

DELTAS = [0, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1, 10]


def sweep(**values):
    lab, readouts = labs.stabilisation(**values), {}
    for delta in DELTAS:
        lab.set(delta=delta)
        readouts[delta] = lab.readout
    return readouts


def test_from_oscillating_to_smeared():
    found = sweep()
    assert [found[delta]["spurious modes"] for delta in (0, 1e-5)] == [7, 0]
    errors = [f"{found[delta]['‖p − pₕ‖']:.3g}" for delta in (0, 1e-5, 0.01, 1, 10)]
    assert errors == ["11.4", "10.8", "0.464", "3.29", "7.12"]
    assert [f"{found[delta]['‖∇(u − uₕ)‖']:.3g}" for delta in (0.01, 10)] == ["1.28", "3.88"]


@pytest.mark.parametrize("values", [{"n": 8}, {"n": 32}, {"elements": "Q1/Q1"}])
def test_the_best_delta_does_not_depend_on_the_mesh(values):
    found = sweep(**values)
    assert min(DELTAS, key=lambda delta: found[delta]["‖p − pₕ‖"]) == 0.01


def test_the_last_residuals_are_a_thousand_times_the_square():
    def thinning(u, p, v, q):
        e = strain(u)
        viscous = inner(2 * (1 + dot(e, e)) ** -0.2 * e, strain(v))
        return viscous - inner(p, div(v)) - inner(div(u), q)

    channel = fl.Problem(force=(40, 0), velocity={"left": (None, 0), "right": (None, 0)})
    history = fl.solve(fl.unit_square(16), "Q2/Q1", thinning, channel).history
    r = np.array([step.residual for step in history[-3:]])
    assert r[1:] / r[:-1] ** 2 == pytest.approx(1000, rel=0.2)


def test_only_the_pressure_of_the_vortex_misses_the_convection():
    def step(u, p, v, q):
        viscous = 0.1 * inner(strain(u + old), strain(v))
        return inner((u - old) / 0.25, v) + viscous - inner(p, div(v)) - inner(div(u), q)

    box = fl.rectangle(*[np.linspace(0, np.pi, 9)] * 2)
    slip = {"left": (0, None), "right": (0, None), "bottom": (None, 0), "top": (None, 0)}
    vortex = lambda x, y: (np.sin(x) * np.cos(y), -np.cos(x) * np.sin(y))
    old = first = fl.Space(box, "Q2", "vector").interpolate(vortex)
    for _ in range(8):
        flow = fl.solve(box, "Q2/Q1", step, fl.Problem(velocity=slip))
        old = flow.velocity
    assert (old.norm() / first.norm()) ** 2 == pytest.approx(0.4492, abs=5e-5)
    assert flow.pressure.norm() < 1e-3


def test_a_column_that_the_jump_runs_through_acts_as_a_stiff_one():
    slip = {"left": (0, None), "right": (0, None), "bottom": (None, 0), "top": (None, 0)}
    solcx = fl.Problem(lambda x, y: (0, np.sin(np.pi * y) * np.cos(np.pi * x)), velocity=slip)

    def speed(jump):
        def layered(u, p, v, q):
            viscous = inner(2 * strain(u) * (lambda x, y: np.where(x < jump, 1, 1e6)), strain(v))
            return viscous - inner(p, div(v)) - inner(div(u), q)

        return fl.solve(fl.unit_square(17), "Q2/P1disc", layered, solcx).velocity.norm()

    assert speed(0.5) == pytest.approx(speed(8 / 17), rel=0.01)
