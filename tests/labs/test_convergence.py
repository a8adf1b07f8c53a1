"""The convergence lab: its errors against the reference table, and what lesson 02 says of it."""

import numpy as np
import pytest

from femlite import labs

H1 = "‖∇(u − uₕ)‖"


def test_the_errors_are_the_reference_values():
    """From tests/core/reference/errors_two_field.csv."""
    readout = labs.convergence(elements="P2+/P1disc", n=8).readout
    errors = [readout[name] for name in ["‖u − uₕ‖", H1, "‖p − pₕ‖"]]
    assert errors == pytest.approx([1.040789e-02, 5.456478e-01, 1.037254], rel=1e-4)
    assert readout[f"order of {H1}"] == round(np.log2(1.731816 / 0.5456478), 2)


def test_a_large_pressure_takes_an_order_from_p2_p0():
    lab = labs.convergence(elements="P2/P0", n=24)
    small = lab.readout
    lab.set(pressure=1000)
    assert (small[f"order of {H1}"], lab.readout[f"order of {H1}"]) == (1.98, 0.91)
    assert lab.readout[H1] / small[H1] == pytest.approx(100, rel=0.05)


def test_a_large_pressure_spoils_example_2():
    errors = [labs.convergence(elements="CR/P0", pressure=size).readout[H1] for size in (1, 1000)]
    assert [f"{error:.2g}" for error in errors] == ["2.2", "12"]


def test_example_1_feels_the_pressure_only_on_a_distorted_mesh():
    lab = labs.convergence(n=24)
    for settings in [{}, {"pressure": 10000}, {"pressure": 1, "distortion": 0.2}]:
        lab.set(**settings)
        assert round(lab.readout[H1], 3) == 0.073
    lab.set(pressure=10000, distortion=0.4)
    assert round(lab.readout[H1], 2) == 0.12 and lab.readout[f"order of {H1}"] > 1.85


def test_p1_p0_locks_and_says_so_each_time():
    lab = labs.convergence(elements="P1/P0")
    for n, modes in [(4, 13), (8, 29), (4, 13)]:
        lab.set(n=n)
        assert lab.readout[H1] == pytest.approx(256 / 35)  # ‖∇u‖, which is 7.31
        assert f"{modes} spurious" in lab.explanation
