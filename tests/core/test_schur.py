"""Conjugate gradients on the Schur complement, against the factorisation and dense algebra."""

import warnings

import numpy as np
import pytest
from scipy.linalg import eigh

import femlite as fl
from femlite.forms import cell_size, div, grad, inner, strain
from femlite.solvers import linear, plan, saddle, schur
from tests.core.helpers import two_squares, uneven
from tests.core.test_forms import EXTREMES, LID, SLIP, assert_same, incompressible, parabola, stokes

STIRRED = fl.Problem(force=lambda x, y, *z: (y, x * y, *z))


@pytest.fixture
def factorised(monkeypatch):
    """A list that grows whenever a whole matrix is factorised."""
    calls, original = [], saddle.Saddle._factorise
    monkeypatch.setattr(saddle.Saddle, "_factorise", lambda *a: calls.append(1) or original(*a))
    return calls


@pytest.fixture
def eagerly(monkeypatch):
    """Run some work as if its mesh were large enough for the iteration to be worth 400 steps."""

    class Eager(plan.Plan):
        def __init__(self, system):
            super().__init__(system)
            self.steps = 400

    def run(work):
        with monkeypatch.context() as patch:
            patch.setattr(linear, "Plan", Eager)
            return work()

    return run


def adding(term):
    return lambda u, p, v, q: stokes(u, p, v, q) + term(u, p, v, q)


def scaled(momentum, pressure, mass):
    first = lambda u, p, v: inner(grad(v), grad(u)) - pressure * inner(div(v), p)
    return lambda u, p, v, q: momentum * first(u, p, v) + mass * inner(q, div(u))


def viscous(term):
    return lambda u, p, v, q: term(u, v) + incompressible(u, p, v, q)


TRI, QUAD = uneven("tri", 6), uneven("quad", 6)
SUITED = {
    "right angles": (fl.unit_square(6, "tri"), "P2/P1", stokes, LID),
    "a jumping pressure": (QUAD, "Q2/P1disc", stokes, STIRRED),
    "macro-elements": (fl.unit_square(6), "Q1/Q0macro", stokes, LID),
    "3D": (uneven("tet", 3), "P2/P1", stokes, STIRRED),
    "an outlet": (TRI, "CR/P0", stokes, fl.Problem(0, 1, {"left": parabola}, {"right": (1, 0)})),
    "slip walls": (QUAD, "Q2/Q1", stokes, fl.Problem(STIRRED.force, velocity=SLIP)),
    "two pieces": (two_squares(4, "tri"), "P2/P1", stokes, LID),
    "the other sign": (TRI, "P2/P1", scaled(1, 1, 1), LID),
    "all signs reversed": (TRI, "P2/P1", scaled(-1, 1, 1), LID),
    "any factors": (TRI, "MINI/P1", scaled(-1e9, -1e-6, 1e-7), LID),
    "a drag along y": (TRI, "P2/P1", adding(lambda u, p, v, q: inner(9 * u[1], v[1])), LID),
    "a viscosity that varies": (
        QUAD, "Q2/Q1", viscous(lambda u, v: inner((lambda x, y: 1 + x) * grad(u), grad(v))), LID,
    ),
    "stabilised": (
        TRI, "P1/P1", adding(lambda u, p, v, q: -0.1 * inner(cell_size**2 * grad(p), grad(q))), LID,
    ),
    "compressible": (
        QUAD, "Q2/Q1", adding(lambda u, p, v, q: -1e-3 * inner(p, q)),
        fl.Problem(elsewhere=lambda x, y: (x * y, y)),
    ),
    "a hidden mismatch": (
        QUAD, "Q2/Q1", stokes, fl.Problem(velocity={"left": (2 / 3, 0), "right": parabola}),
    ),
    "no load": (TRI, "P2/P1", stokes, fl.Problem()),
}  # fmt: skip


@pytest.mark.parametrize("name", SUITED)
def test_the_iteration_gives_the_factorisations_flow(name, eagerly, factorised):
    flow = eagerly(lambda: fl.solve(*SUITED[name]))
    assert not factorised
    assert_same(flow, fl.solve(*SUITED[name]), 1e-10)


def test_a_large_gradient_force_moves_no_fluid(eagerly, factorised):
    flow = eagerly(lambda: fl.stokes(TRI, "P2/P1", fl.Problem(force=(0, 1e6))))
    assert not factorised
    assert flow.velocity.norm() < 1e-8


OTHERS = EXTREMES | {
    "strain": lambda u, v: inner(strain(u), strain(v)),
    "a wind": lambda u, v: inner(grad(u), grad(v)) + inner(grad(u) @ np.array([9, 0]), v),
    "convection": lambda u, v: inner(grad(u), grad(v)) + 500 * inner(grad(u) @ u, v),
}


@pytest.mark.parametrize("name", OTHERS)
def test_any_other_form_gives_the_same_flow_too(name, eagerly):
    given = QUAD, "Q2/Q1", viscous(OTHERS[name]), fl.Problem(STIRRED.force, velocity=SLIP)
    assert_same(eagerly(lambda: fl.solve(*given)), fl.solve(*given))


def said(work):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            return work().spurious, [str(warning.message) for warning in caught]
        except fl.SingularError as error:
            return str(error)


def nearly_checkerboard(gap):
    square = fl.unit_square(6)
    points = square.points.copy()
    points[24] += gap
    return fl.Mesh(points, square.cells, square.boundaries)


DOUBTFUL = {
    "a checkerboard that the load does not feel": (fl.unit_square(8), "Q1/Q0", stokes, STIRRED),
    "no load at all": (fl.unit_square(8), "Q1/Q0", stokes, fl.Problem()),
    "equal orders": (fl.unit_square(6, "tri"), "P1/P1", stokes, LID),
    "locking": (TRI, "P1/P0", stokes, LID),
    "a constant just below the threshold": (nearly_checkerboard(2e-5), "Q1/Q0", stokes, STIRRED),
    "hourglass modes": (
        TRI, "P2/P1", viscous(lambda u, v: inner(grad(u), grad(v), rule="centroid")), LID,
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", DOUBTFUL)
def test_the_warnings_and_errors_are_the_same(name, eagerly):
    work = lambda: fl.solve(*DOUBTFUL[name])
    assert said(work) != (0, [])
    assert eagerly(lambda: said(work)) == said(work)


@pytest.mark.parametrize(
    ("mesh", "pair", "problem", "modes"),
    [
        (fl.unit_square(10), "Q2/Q1", None, 3),  # the second value is a double one
        (fl.unit_square(2), "Q2/Q1", None, 20),  # more than there are
        (TRI, "CR/P0", fl.Problem(traction={"right": 0}), 4),
        (two_squares(6, "tri"), "P2/P1", None, 3),
        (fl.unit_cube(3), "P2/P1", None, 3),
    ],
)
def test_inf_sup_against_dense_algebra(mesh, pair, problem, modes, eagerly, factorised):
    check = eagerly(lambda: fl.inf_sup(mesh, pair, problem, modes=modes))
    assert not factorised
    blocks = fl.blocks(mesh, pair, problem)
    A, B = blocks.A[blocks.free][:, blocks.free].toarray(), blocks.B[:, blocks.free].toarray()
    S = B @ np.linalg.solve(A, B.T)
    values = eigh(S, blocks.M.toarray())[0]
    assert np.square(check.values) == pytest.approx(values[values > 1e-9][:modes], rel=1e-6)
    for mode, value in zip(check.modes, check.values, strict=True):
        assert mode.coefficients @ S @ mode.coefficients == pytest.approx(value**2)


def test_the_method_follows_the_size_and_the_shape(factorised):
    def iterates(mesh, pair):
        factorised.clear()
        fl.solve(mesh, pair, scaled(1, 1, 1), STIRRED)
        return not factorised

    assert iterates(fl.unit_square(40, "tri"), "P2/P1")
    assert iterates(fl.unit_cube(5), "P2/P1")
    assert not iterates(fl.unit_square(12, "tri"), "P2/P1")
    assert not iterates(fl.rectangle(np.linspace(0, 100, 200), np.linspace(0, 1, 9)), "Q2/Q1")


def test_the_memory_limit_knows_which_method_will_run(monkeypatch):
    monkeypatch.setattr(fl.limits, "memory_gb", 0.06)
    mesh = fl.unit_cube(6)
    assert fl.stokes(mesh, "P2/P1", STIRRED).velocity.norm() > 0
    monkeypatch.setattr("femlite.matrices.cache.linear_matrix", None)  # refused before assembly
    for term in (OTHERS["strain"], OTHERS["convection"]):
        with pytest.raises(fl.LimitError, match="memory_gb"):
            fl.solve(mesh, "P2/P1", viscous(term), STIRRED)


def test_newtons_method_keeps_its_order_and_its_factors_while_they_serve(monkeypatch, factorised):
    orders, dissect = [], plan.dissect
    monkeypatch.setattr(plan, "dissect", lambda system: orders.append(1) or dissect(system))
    mesh, problem = fl.unit_square(16, "tri"), fl.problems.lid_driven_cavity(100)
    history = fl.navier_stokes(mesh, "P2/P1", problem).history
    assert len(orders) == 1
    assert len(factorised) < len(history) - 1  # one solve leads to each iterate
    assert history[-1].residual < 1e-10


def test_the_iteration_needs_no_second_thread(eagerly, factorised, monkeypatch):
    def refuse(*_):
        raise RuntimeError("cannot schedule new futures after interpreter shutdown")

    monkeypatch.setattr(schur.ThreadPoolExecutor, "submit", refuse)
    flow = eagerly(lambda: fl.stokes(TRI, "P2/P1", LID))
    assert not factorised
    assert_same(flow, fl.stokes(TRI, "P2/P1", LID))
