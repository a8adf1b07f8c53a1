"""The locking lab against an independent implementation, and the numbers that lesson 10 quotes."""

import pytest

from femlite import labs


@pytest.mark.parametrize(
    ("values", "locking", "zhou"),
    [
        ({"poisson": 0.3}, 1.97, 1.97),
        ({"poisson": 0.4999}, 7.2, 1.97),
        ({"poisson": 0.4999, "alpha": 0.0}, 7.2, 1.97),
        ({"poisson": 0.4999, "alpha": 1.0}, 7.2, 1.97),
        ({"poisson": 0.4999, "n": 16}, 6.87, 0.987),  # from the independent implementation
        ({"poisson": 0.4999, "n": 32}, 5.8, 0.494),
    ],
)
def test_one_element_locks_and_the_other_does_not(values, locking, zhou):
    readout = labs.locking(**values).readout
    assert readout["locking error"] == pytest.approx(locking, rel=0.002)
    assert readout["error beside it"] == pytest.approx(zhou, rel=0.005)


def test_at_one_half_the_locked_displacement_is_zero():
    lab = labs.locking(poisson=0.5)
    assert lab.readout["β"] == 0 and "93 spurious" in lab.explanation
    assert lab.readout["locking error"] == pytest.approx(256 / 35)  # ‖∇u‖, by hand
    assert lab.readout["error beside it"] == pytest.approx(1.97, abs=0.005)
