"""The numbers that lesson 16 gives for curved cells, where no cell prints them."""

import runpy

import numpy as np
import pytest

import femlite as fl
from femlite import labs
from femlite.problems import disk_mesh, swirling_disk
from tests.project.tree import ROOT

ERROR, ORDERS = "‖∇(u − uₕ)‖", ["order of ‖∇(u − uₕ)‖", "order of ‖u − uₕ‖"]


@pytest.fixture(scope="module")
def solutions():
    return runpy.run_path(str(ROOT / "course/solutions/lesson16.py"))


@pytest.mark.parametrize(
    ("wall", "error", "orders"),
    [
        ("straight", 0.062, [1.46, 2.02]),
        ("curved", 0.016, [2.06, 2.98]),
        ("straight, exact data", 0.014, [1.95, 2.95]),
    ],
)
def test_the_orders_and_the_code_that_gives_them(wall, error, orders):
    lab, shown = labs.round_wall(wall=wall), {}
    assert round(lab.readout[ERROR], 3) == error
    assert [round(lab.readout[name], 2) for name in ORDERS] == orders
    polygon = np.pi - 16 * np.sin(np.pi / 16)
    assert lab.readout["missing area"] == pytest.approx(polygon * (wall != "curved"), abs=1e-5)
    exec(lab.code, shown)
    assert shown["study"].errors["velocity_h1"][-1] == pytest.approx(lab.readout[ERROR])


def test_curving_does_not_help_mini():
    found = [labs.round_wall(elements="MINI/P1", wall=w).readout for w in ("straight", "curved")]
    assert [round(readout[ERROR], 2) for readout in found] == [0.32, 0.34]
    assert [readout[ORDERS[0]] for readout in found] == pytest.approx([1, 1], abs=0.07)


def test_the_polygons_error_is_largest_at_its_corners():
    flow = fl.stokes(disk_mesh(4), "P2/P1", swirling_disk())
    error = (flow.velocity.gradient - flow.problem.exact.gradient).magnitude()
    z = 0.99 * np.exp(1j * np.pi / 16 * np.array([0.01, 0.5]))
    corner, middle = error(z.real, z.imag)
    assert corner > 2 * middle


def test_a_parabola_misses_a_general_curve_by_order_three():
    gaps = []
    for side in (0.1, 0.05):
        x = np.linspace(0, side, 101)
        parabola = np.polyfit(x[::50], np.exp(x[::50]), 2)
        gaps.append(abs(np.polyval(parabola, x) - np.exp(x)).max())
    assert gaps[0] / gaps[1] == pytest.approx(8, rel=0.05)


def test_exercise_16_1_folds_at_a_quarter():
    triangle = fl.Mesh([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)], {"side": [(1, 2)]})
    dent = lambda s: triangle.curved("side", lambda x, y: (x - 4 * s * x * y, y - 4 * s * x * y))
    assert dent(0.249).is_curved
    with pytest.raises(fl.InputError, match="inside out"):
        dent(0.251)


def test_exercise_16_3(solutions):
    found = [solutions["spheroid"](n) for n in (8, 12, 16)]
    assert found == pytest.approx([9.6052, 9.6032, 9.6029], abs=5e-5)
    assert solutions["spheroid"](16, curved=False) == pytest.approx(9.595, abs=5e-4)
    assert round(found[-1] / 5.94737, 1) == 1.6


def test_exercise_16_5(solutions):
    factors = {R: solutions["wider"](R) for R in (2, 4, 8, 16, 20, 24)}
    assert factors.pop(20) > 1.1
    assert list(factors.values()) == pytest.approx([5.95, 1.98, 1.35, 1.15, 1.10], abs=0.005)
    assert 1 - 1 / factors[16] == pytest.approx(2.1 / 16, rel=0.01)
