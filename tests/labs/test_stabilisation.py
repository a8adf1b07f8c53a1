"""The numbers that lesson 14 gives for its lab."""

import pytest

from femlite import labs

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
