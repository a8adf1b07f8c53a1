"""Renumbering, rotating and scaling change nothing that they should not."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import femlite as fl
from tests.core.helpers import probes, shuffled, uneven

METHODS = [
    (fl.stokes, "tri", "P2+/P1disc"),
    (fl.stokes, "tri", "CR/P0"),
    (fl.stokes, "quad", "Q1/Q0macro"),
    (fl.navier_stokes, "tri", "MINI/P1"),
    (fl.navier_stokes, "quad", "Q2/P1disc"),
    (fl.three_field, "quad", "T12"),
    (fl.three_field, "quad", "Q2/Q1/T15"),
    (fl.three_field, "quad", "MC1"),
]
each_method = pytest.mark.parametrize(("solver", "cell", "elements"), METHODS)
few = settings(max_examples=4)


def assert_close(found, expected):
    assert abs(found - expected).max() <= 1e-8 * abs(expected).max()


def assert_same_flow(solver, cell, elements, seed=None, angle=0.0, length=1.0, viscosity=1.0):
    """Solve one problem as it stands and in other coordinates and units, at one Reynolds number."""
    mesh, x = uneven(cell, 2).refine(), probes(2)
    R = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    speed = viscosity / length
    stress = viscosity * speed / length
    force = lambda x, y: np.array([30 * y, 20 * x * y])
    base = solver(mesh, elements, fl.Problem(force, 1, {"top": (5, 0)}, {"right": (1, 2)}))
    moved = mesh.moved(lambda *x: length * R @ x)
    problem = fl.Problem(
        lambda *x: stress / length * R @ force(*(R.T @ x / length)),
        viscosity,
        {"top": speed * R @ (5, 0)},
        {"right": stress * R @ (1, 2)},
    )
    flow = solver(moved if seed is None else shuffled(moved, seed), elements, problem)
    y = length * R @ x
    assert_close(flow.velocity(*y), speed * R @ base.velocity(*x))
    assert_close(flow.pressure(*y), stress * base.pressure(*x))
    assert_close(flow.stress(*y), stress * np.einsum("ai,bj,ijn->abn", R, R, base.stress(*x)))
    assert_close(flow.force("bottom"), stress * length * R @ base.force("bottom"))


@each_method
@few
@given(st.integers(0, 1000), st.floats(0, 7), st.floats(-6, 6), st.floats(-6, 21))
def test_any_numbering_angle_and_units(solver, cell, elements, seed, angle, length, viscosity):
    assert_same_flow(solver, cell, elements, seed, angle, 10**length, 10**viscosity)


@each_method
@pytest.mark.parametrize(("length", "viscosity"), [(1e-6, 1e21), (1e6, 1e-6)])
def test_extreme_units(solver, cell, elements, length, viscosity):
    assert_same_flow(solver, cell, elements, length=length, viscosity=viscosity)


@few
@given(st.integers(0, 1000), st.floats(-6, 6))
def test_constants_ignore_numbering_and_scale(seed, length):
    mesh = fl.unit_square(4)
    other = shuffled(mesh.moved(lambda x, y: (10**length * y, -(10**length) * x)), seed)
    for check, elements in [(fl.inf_sup, "Q1/Q1"), (fl.stress_inf_sup, "T12")]:
        a, b = check(mesh, elements), check(other, elements)
        assert (b.spurious, b.reduced) == (a.spurious, pytest.approx(a.reduced, rel=1e-6))


@pytest.mark.parametrize(
    ("cell", "pair"), [("tri", "P2+/P1disc"), ("quad", "Q2/P1disc"), ("tet", "P2+/P1disc")]
)
@few
@given(st.integers(0, 1000))
def test_solutions_in_the_space_are_reproduced(cell, pair, seed):
    mesh = shuffled(uneven(cell, 2), seed)
    a, b, c, d, e = np.random.default_rng(seed).normal(size=5)
    pad = (0,) * (mesh.dim - 2)
    u = lambda x, y, *z: (a * y**2 + b * x**2 + c * x, d * x**2 - 2 * b * x * y - c * y, *pad)
    problem = fl.Problem(force=(e - 2 * (a + b), -2 * d, *pad), elsewhere=u)
    flow = fl.stokes(mesh, pair, problem)
    assert (flow.velocity - u).norm() < 1e-10
    assert (flow.pressure - (lambda x, *rest: e * (x - 0.5))).norm() < 1e-9
