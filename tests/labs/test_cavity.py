"""The cavity lab against dense algebra, and the numbers that lesson 01 quotes."""

import numpy as np
import pytest
from scipy.linalg import null_space

import femlite as fl
from femlite import labs


@pytest.fixture(scope="module")
def lab():
    return labs.cavity()


def read(lab, pair, n=8, drive="force"):
    lab.set(pair=pair, n=n, drive=drive)
    return lab.readout


@pytest.mark.parametrize("pair", ["P2/P1", "P1/P0", "P1/P1", "Q1/Q0", "Q1/Q1", "CR/P0"])
def test_the_counts_are_the_dimensions_of_the_null_spaces_of_b(lab, pair):
    b = fl.blocks(fl.unit_square(5, "quad" if pair[0] == "Q" else "tri"), pair)
    B, shown = b.B[:, b.free].toarray(), read(lab, pair, 5)
    assert (shown["constraints"] + 1, shown["velocity unknowns"]) == B.shape
    assert shown["dimension of Zₕ"] == null_space(B, 1e-10).shape[1]
    assert shown["spurious pressures"] == null_space(B.T, 1e-10).shape[1] - 1


@pytest.mark.parametrize(("n", "pressure"), [(8, 24), (24, 73)])
def test_p1_p0_locks_on_every_mesh(lab, n, pressure):
    shown = read(lab, "P1/P0", n)
    assert shown["‖uₕ‖"] < 1e-9 and "Locked" in lab.note
    assert shown["spurious pressures"] == 4 * n - 3
    assert round(shown["‖pₕ‖"]) == pressure


@pytest.mark.parametrize(
    ("pair", "n", "counts", "velocity", "pressure"),
    [
        ("P2/P1", 8, (450, 80, 0), 0.517, 2.4),
        ("P2/P1", 16, (1922, 288, 0), 0.518, 2.4),
        ("P1/P1", 8, (98, 80, 7), 0.427, 9.6),
        ("P1/P1", 16, (450, 288, 7), 0.495, 8.0),
        ("MINI/P1", 8, (354, 80, 0), 0.463, 3.0),
        ("Q1/Q0", 8, (98, 63, 1), 0.500, 2.3),
    ],
)
def test_the_stirred_box(lab, pair, n, counts, velocity, pressure):
    shown = read(lab, pair, n)
    assert tuple(shown.values())[:3] == counts
    assert shown["‖uₕ‖"] == pytest.approx(velocity, abs=6e-4)
    assert shown["‖pₕ‖"] == pytest.approx(pressure, abs=0.05)


@pytest.mark.parametrize(("n", "solvable"), [(8, False), (9, True)])
def test_the_lid_suits_the_checkerboard_only_on_odd_meshes(lab, n, solvable):
    b = fl.blocks(fl.unit_square(n, "quad"), "Q1/Q0", fl.problems.lid_driven_cavity())
    checkerboard = (-1) ** np.floor(n * b.pressure.positions).sum(axis=1)
    assert (abs(checkerboard @ b.B @ b.conditions.values) < 1e-12) == solvable
    read(lab, "Q1/Q0", n, "lid")
    assert ("no solution" not in lab.note) == solvable


def test_a_slight_distortion_trades_the_spurious_mode_for_a_huge_pressure():
    squares, lid = fl.unit_square(9, "quad"), fl.problems.lid_driven_cavity()
    for strength, size in [(0.001, 890), (0.01, 90), (0.1, 12.5), (0.5, 8.3)]:
        flow = fl.stokes(fl.distort(squares, strength, "random"), "Q1/Q0", lid)
        assert flow.spurious == 0
        assert flow.pressure.norm() == pytest.approx(size, rel=0.01)


@pytest.mark.filterwarnings("ignore:Q1/Q0 has 1 spurious")
@pytest.mark.parametrize(("pair", "cell", "order"), [("Q1/Q0", "quad", 1), ("P2/P1", "tri", 2)])
def test_the_pressures_own_approximation_error_takes_over(pair, cell, order):
    known, best, share = fl.problems.polynomial_cavity(), [], []
    for n in [16, 32, 64]:
        flow, p = fl.stokes(fl.unit_square(n, cell), pair, known), known.exact.pressure
        best.append((fl.forms.project(flow.pressure.space, p) - p).norm())
        share.append(best[-1] / flow.errors()["pressure_l2"])
    assert np.log2(best[1] / best[2]) == pytest.approx(order, abs=0.01)
    assert share == sorted(share) and share[-1] > 0.5
