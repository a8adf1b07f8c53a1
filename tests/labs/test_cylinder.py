"""The cylinder lab against published values, and the figures in the text of lesson 13."""

import runpy
from pathlib import Path

import pytest

import femlite as fl
from femlite import labs

DRAG, LIFT, DIFFERENCE = 5.579535, 0.010619, 0.117520  # Schäfer and Turek's case 2D-1


def test_rounding_does_more_than_refining():
    lab, drags = labs.cylinder(), []
    for mesh in ["from Gmsh", "refined", "refined and rounded"]:
        lab.set(mesh=mesh)
        drags.append(lab.readout["drag"])
    assert drags == pytest.approx([5.555, 5.559, 5.574], abs=5e-4)
    assert lab.readout["drag"] == pytest.approx(DRAG, rel=0.002)
    assert lab.readout["lift"] == pytest.approx(LIFT, rel=0.01)
    assert lab.readout["pressure difference"] == pytest.approx(DIFFERENCE, rel=0.002)
    shown = {}
    exec(lab.code, shown)
    assert shown["drag"] == pytest.approx(drags[-1], rel=1e-6)


def test_curving_does_as_much_with_the_unknowns_of_the_coarse_mesh():
    lab, shown = labs.cylinder(mesh="curved"), {}
    assert lab.readout["drag"] == pytest.approx(5.575, abs=5e-4)
    assert lab.readout["unknowns"] == labs.cylinder().readout["unknowns"] == 2512
    assert labs.cylinder(mesh="refined and rounded").readout["unknowns"] == 9623
    exec(lab.code, shown)
    assert shown["drag"] == pytest.approx(lab.readout["drag"], rel=1e-6)


def test_the_wake_grows_and_the_drag_falls():
    readouts = [labs.cylinder(reynolds=reynolds).readout for reynolds in (5, 10, 20, 40)]
    assert [round(r["wake length"], 2) for r in readouts] == [0, 0.02, 0.08, 0.19]
    assert [round(r["drag"], 1) for r in readouts] == [14.1, 8.4, 5.6, 4.0]
    assert [round(r["pressure difference"], 2) for r in readouts[::3]] == [0.22, 0.10]


def test_a_good_drag_does_not_mean_a_good_lift():
    readout = labs.cylinder(elements="MINI/P1").readout
    assert readout["drag"] == pytest.approx(DRAG, rel=0.01)
    assert readout["lift"] == pytest.approx(0.0186, abs=5e-5)


@pytest.mark.parametrize(
    ("pair", "spurious", "values"),
    [
        ("Q1rot/Q0", 0, [0.64, 0.55, 0.51]),
        ("Q1/Q0", 1, [0.37, 0.22, 0.11]),
        ("S2/Q0", 0, [0.57, 0.53, 0.50]),
        ("S2/Q1", 0, [0.20, 0.26, 0.26]),
        ("S2/P1disc", 2, [0.16, 0.09, 0.05]),
    ],
)
def test_inf_sup_constants_of_the_students_elements(pair, spurious, values):
    solutions = runpy.run_path(str(Path(__file__).parents[2] / "course/solutions/lesson13.py"))
    polynomials = lambda x, y: [1, x, y, x**2 - y**2]
    rotated = fl.Element("Q1rot", "quad", polynomials, solutions["nodes"][4:], means=True)
    velocity, pressure = pair.split("/")
    velocity = {"Q1rot": rotated, "S2": solutions["serendipity"]}.get(velocity, velocity)
    checks = [fl.inf_sup(fl.unit_square(n, "quad"), (velocity, pressure)) for n in (4, 8, 16)]
    assert [check.spurious for check in checks] == [spurious] * 3
    assert [round(check.reduced, 2) for check in checks] == values


@pytest.mark.parametrize(("means", "mapped"), [(True, True), (False, True), (False, False)])
def test_only_the_unmapped_element_holds_linear_functions_on_trapezoids(means, mapped):
    polynomials, nodes = lambda x, y: [1, x, y, x**2 - y**2], [(0, -1), (1, 0), (0, 1), (-1, 0)]
    element = fl.Element("Q1rot", "quad", polynomials, nodes, means=means, mapped=mapped)
    space = fl.Space(fl.distort(fl.unit_square(4, "quad"), 0.25, "zigzag"), element)
    linear = lambda x, y: x + 2 * y
    error = (space.interpolate(linear) - linear).norm()
    assert error > 1e-3 if mapped else error < 1e-12
