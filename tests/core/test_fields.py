"""Arithmetic on fields, and matrices from spaces, against integrals done by hand."""

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import femlite as fl
from femlite import forms
from femlite.forms import cell_size, div, dot, grad, inner, load, value
from tests.core.helpers import probes, uneven

MESH = fl.unit_square(1, "tri")
X = fl.Space(MESH, "P1").interpolate(lambda x, y: x)
U = fl.Space(MESH, "P2", "vector").interpolate(lambda x, y: (x**2, x * y))

INTEGRALS = {
    "map(square)": (lambda: X.map(np.square), 1 / 3),
    "map(power 9)": (lambda: U[0].map(lambda v: v**9), 1 / 19),
    "product": (lambda: U[0] * U[1] * X, 1 / 10),
    "power": (lambda: U[0] ** 10, 1 / 21),
    "dot": (lambda: dot(U, U), 1 / 5 + 1 / 9),
    "matmul": (lambda: (grad(U).T @ U)[0], 1 / 2 + 1 / 6),
    "function": (lambda: (lambda x, y: y**2) * X, 1 / 6),
    "tuple": (lambda: dot(U, (1, X)), 1 / 3 + 1 / 6),
    "array": (lambda: (np.array([[0, 1], [2, 0]]) @ U)[1], 2 / 3),
    "product rule": (lambda: div(X * U), 4 / 3),
    "trace": (lambda: np.trace(grad(U)), 3 / 2),
    "cell size": (lambda: cell_size**2 * X, 1),
}


@pytest.mark.parametrize("name", INTEGRALS)
def test_polynomials_are_integrated_exactly(name):
    field, exact = INTEGRALS[name]
    assert field().integral() == pytest.approx(exact, rel=1e-13)


def test_other_functions_get_a_generous_rule():
    for field, exact in [
        (np.exp(X), np.e - 1),
        (X.map(np.exp), np.e - 1),
        (1 / (1 + X), np.log(2)),
        (grad(X / (1 + X))[0], 1 / 2),
        (2**X, 1 / np.log(2)),
        (fl.as_field(MESH, (X, 1), (2,)).magnitude(), (2**0.5 + np.arcsinh(1)) / 2),
    ]:
        assert field.integral() == pytest.approx(exact, rel=3e-5)


def test_values_are_numpys():
    x, y = probes(2)
    for f in [
        lambda a, b: np.where((a < 0.5) & (b > 0.1), a, -b),
        lambda a, b: np.clip(np.arctan2(a, b), 1, 1.2) + abs(a - 0.5) ** 1.5,
        lambda a, b: np.hypot(a, 2) / np.minimum(b, 0.3) - np.sign(a - 0.5),
        lambda a, b: np.float64(2) / a - np.float64(3) ** b + (np.float64(1) - a) ** 0,
    ]:
        np.testing.assert_allclose(f(X, U[1])(x, y), f(x, x * y))
    first, second = U
    assert (first.name, second(0.5, 0.5)) == ("field x", pytest.approx(0.25))


@pytest.mark.parametrize("name", ["T12", "T15"])
def test_bubbles_have_gradients(name):
    S, (x, y) = fl.Space(uneven("quad"), name), probes(2)
    sigma = fl.DiscreteField(S, np.random.default_rng(0).normal(size=S.size))
    slope = (sigma(x, y + 1e-6) - sigma(x, y - 1e-6)) / 2e-6
    np.testing.assert_allclose(sigma.gradient(x, y)[:, :, 1], slope, atol=1e-7)


def test_every_way_to_give_facets_means_the_same():
    mesh = fl.unit_square(4, "tri")
    V, top = fl.Space(mesh, "P2"), mesh.part("top")
    masks = [np.isin(among, top) for among in (np.arange(len(mesh.facets)), mesh.boundary_facets)]
    for facets in [top, list(top), mesh.boundaries["top"], *masks, "top", ["top", "top"]]:
        assert load(V, lambda x, y: x + y, facets=facets).sum() == pytest.approx(1.5)
        assert inner(value(V), value(V), facets=facets).sum() == pytest.approx(1)
    assert inner(value(V), value(V), on=[]).nnz == 0
    for facets, message in [
        ([True, False], "A mask needs"),
        ([-1], "numbered from 0"),
        ([0.5], "numbered"),
    ]:
        with pytest.raises(fl.InputError, match=message):
            load(V, 1, facets=facets)


def test_an_interior_facet_counts_once():
    mesh = fl.unit_square(4)
    middle = np.flatnonzero((mesh.points[mesh.facets, 0] == 0.5).all(axis=1))
    V = fl.Space(mesh, "Q1")
    assert load(V, 1, facets=middle).sum() == pytest.approx(1)
    assert inner(value(V), value(V), facets=middle).sum() == pytest.approx(1)


def test_piecewise_functions_are_integrated_exactly_on_facets():
    V = fl.Space(fl.unit_square(1), "Q1x4")
    assert sorted(set(load(V, 1, facets="top").round(12))) == [0, 1 / 8, 1 / 4]


def test_a_rule_must_suit_its_place():
    V, rule = fl.Space(fl.unit_square(2), "Q1"), fl.Rule("tri", [(1 / 3, 1 / 3)], [1])
    for work in (lambda **o: load(V, 1, **o), lambda **o: inner(value(V), value(V), **o)):
        with pytest.raises(fl.InputError, match="is for triangles"):
            work(rule=rule)
        with pytest.raises(fl.InputError, match="rule is for cells"):
            work(rule=fl.Rule("quad", [(0, 0)], [1]), facets="top")


def test_convection_has_its_outlet_term():
    parabola = lambda x, y: (4 * y * (1 - y), 0)
    problem = fl.Problem(velocity={"left": parabola}, traction={"right": 0})
    blocks = fl.blocks(fl.unit_square(3), "Q2/Q1", problem)
    w = blocks.velocity.interpolate(parabola)
    assert abs(forms.convection(w) @ w.coefficients).max() < 1e-14  # w·∇w = 0
    skew = forms.convection(w, open=[])
    assert abs(skew + skew.T).max() < 1e-14 < abs(skew @ w.coefficients).max()


class PlainSolver:
    """All of femlite.solvers that the core needs, for a stable pair."""

    spurious = 0

    def __init__(self, system, condense):
        self.free = (
            system.free
            if system.problem.traction
            else np.setdiff1d(system.free, system.slices["pressure"].start)
        )

    def solve(self, K, b):
        x = np.zeros(len(b))
        x[self.free] = spsolve(K[self.free][:, self.free], b[self.free])
        return x

    def size(self, x, field=None):
        return np.linalg.norm(x)

    def error(self, x, residual):
        return np.linalg.norm(residual[self.free])


@pytest.mark.parametrize("traction", [{}, {"right": (1, 0)}])
@pytest.mark.parametrize(
    ("solver", "elements"),
    [(fl.stokes, "Q2/P1disc"), (fl.navier_stokes, "Q2/Q1"), (fl.three_field, "T12")],
)
def test_the_core_gives_the_same_flows_on_spsolve(monkeypatch, solver, elements, traction):
    mesh, problem = uneven("quad", 4), fl.Problem((0, 1), 0.05, {"top": (1, 0)}, traction)
    expected = solver(mesh, elements, problem)
    monkeypatch.setattr("femlite.core.l_solve.Solver", PlainSolver)
    monkeypatch.setattr("femlite.solvers.factors.splu", None)  # nothing may be left that needs it
    flow = solver(mesh, elements, problem)
    for name in ("velocity", "pressure", "stress"):
        assert (getattr(flow, name) - getattr(expected, name)).norm() < 1e-8
    assert flow.force("top") == pytest.approx(expected.force("top"))
