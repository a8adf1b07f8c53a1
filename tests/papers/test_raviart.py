"""Raviart's operators, counts and hypotheses, against their definitions and known values."""

import numpy as np
import pytest
from scipy.linalg import null_space

import femlite as fl
from femlite import forms
from femlite.core.b_quadrature import gauss
from femlite.papers import raviart

PRESSURES = {"P2+": "P1disc", "CR": "P0"}


def grid(dim, n):
    return fl.unit_square(n, "tri") if dim == 2 else fl.unit_cube(n)


def quartic(x, y, z=None):
    return (x**3 * y, y**4 - x * y) if z is None else (x**3 * y, y**4 - x * z, x * y * z**2)


def its_divergence(x, y, z=None):
    return 3 * x**2 * y + 4 * y**3 + (-x if z is None else 2 * x * y * z)


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("name", PRESSURES)
def test_r_h_keeps_the_divergence_and_the_nodal_interpolant_does_not(name, dim):
    mesh = fl.distort(grid(dim, 2), 0.5, "random")
    pressures = fl.Space(mesh, PRESSURES[name])
    lost = lambda v: forms.project(pressures, v.divergence - its_divergence).norm()
    interpolant = raviart.r_h(mesh, name, quartic)
    assert lost(interpolant) < 1e-12
    at_nodes = np.ravel(quartic(*interpolant.space.positions.T))
    assert lost(fl.DiscreteField(interpolant.space, at_nodes)) > 1e-3


def test_r_h_of_example_1_keeps_vertex_values_and_edge_means():
    mesh = fl.distort(grid(2, 3), 0.5, "random")
    interpolant = raviart.r_h(mesh, "P2+", quartic)
    assert interpolant(*mesh.points.T) == pytest.approx(np.array(quartic(*mesh.points.T)))
    t, weights = np.polynomial.legendre.leggauss(3)
    a, b = mesh.points[mesh.facets.T].swapaxes(1, 2)[..., None]
    x = a + (b - a) * (1 + t) / 2
    assert abs((interpolant(*x) - quartic(*x)) @ weights).max() < 1e-12


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("name", PRESSURES)
def test_r_h_leaves_its_own_space_as_it_is(name, dim):
    space = fl.Space(grid(dim, 1), name, "vector")
    v = fl.DiscreteField(space, np.random.default_rng(0).normal(size=space.size))
    if name == "CR":  # on a facet a field that jumps has two values, but they have one mean
        v = space.interpolate(lambda *x: [1 + k * x[0] - x[1] for k in range(dim)])
    assert raviart.r_h(space.mesh, name, v).coefficients == pytest.approx(v.coefficients)


@pytest.mark.parametrize(("name", "order"), [("P2+", 2), ("CR", 1)])
@pytest.mark.parametrize(("dim", "sizes"), [(2, [8, 16]), (3, [2, 3])])
def test_r_h_has_the_orders_of_2_13_and_2_23(name, order, dim, sizes):
    exact = (fl.problems.polynomial_cavity() if dim == 2 else fl.problems.cube_vortex()).exact

    def error(n):
        v = raviart.r_h(grid(dim, n), name, exact.velocity)
        return {"h1": (v.gradient - exact.gradient).norm()}

    assert fl.convergence(error, sizes).orders["h1"] == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize("n", [1, 2, 3, 5])
def test_remark_1(n):
    count = lambda elements: raviart.divergence_free_dimension(grid(2, n), elements)
    assert count("P1") == count("P1/P0") == 0
    assert count("P2") == count("P2/P1disc") == 2 * max(n - 2, 0) ** 2  # curls of C¹ cubic splines
    assert count("CR") == count("CR/P0") == (n - 1) ** 2 + 3 * n**2 - 2 * n  # vertices and edges
    assert count("P2+/P1disc") == 6 * n**2 - 8 * n + 3


def test_remark_1_on_other_cells_and_scales():
    count, cube = raviart.divergence_free_dimension, fl.unit_cube(2)
    inner_faces = len(cube.facets) - len(cube.boundary_facets)
    assert count(cube, "CR/P0") == 3 * inner_faces - (len(cube.cells) - 1)
    assert count(fl.unit_square(4), "Q1") == 0
    assert count(fl.unit_square(4), ("Q1", "Q0")) == 2 * 9 - (16 - 2)  # less the checkerboard
    assert count(grid(2, 4).moved(lambda x, y: (1e-6 * x, 1e-6 * y)), "P2") == 8


def test_the_estimate_of_3_4_agrees_with_a_dense_search():
    mesh, pair = grid(2, 2), "P2+/P1disc"
    problem = fl.Problem(force=lambda x, y: (y, 0), viscosity=0.5)
    blocks = fl.blocks(mesh, pair)
    V, free = blocks.velocity, blocks.free
    Z = np.eye(V.size)[:, free] @ null_space(blocks.B.toarray()[:, free])
    Z = Z @ np.linalg.inv(np.linalg.cholesky(Z.T @ blocks.A @ Z)).T  # orthonormal in (∇u, ∇v)
    b = np.array([Z.T @ forms.convection(fl.DiscreteField(V, w)) @ Z for w in Z.T])
    w = np.random.default_rng(0).normal(size=(200, len(b)))
    for _ in range(30):  # for each w, the best u and v are singular vectors
        w /= np.linalg.norm(w, axis=1, keepdims=True)
        left, values, right = np.linalg.svd(np.tensordot(w, b, 1))
        w = np.einsum("kij,ni,nj->nk", b, left[:, :, 0], right[:, 0])
    force_norm = np.linalg.norm(forms.load(V, problem.force) @ Z)

    estimate = raviart.estimate_uniqueness(mesh, pair, problem)
    assert pytest.approx(values.max(), rel=0.01) == estimate.N
    assert estimate.force_norm == pytest.approx(force_norm)
    assert estimate.quantity == pytest.approx(4 * values.max() * force_norm, rel=0.01)
    assert "Estimate" in repr(estimate)


def test_a_locked_pair_has_nothing_to_estimate():
    estimate = raviart.estimate_uniqueness(grid(2, 3), "P1/P0", fl.Problem(force=(1, 0)))
    assert estimate.N == estimate.force_norm == 0


@pytest.mark.parametrize(
    ("rule", "element", "degree", "unisolvent", "r", "order"),
    [
        ("corrected", "P2+", 3, True, 1, 2),
        ("printed", "P2+", 1, True, None, None),
        ("midpoints", "P2+", 2, False, 0, None),
        ("midpoints", "P2", 2, True, 1, 2),
        ("vertices", "P2", 1, True, 0, 1),
        ("centroid", "P2", 1, False, 0, None),
        ("centroid", "CR", 1, True, 0, 1),
    ],
)
def test_hypothesis_h2(rule, element, degree, unisolvent, r, order):
    found = raviart.check_rule(rule, element)
    assert (found.degree, found.unisolvent, found.r, found.order) == (degree, unisolvent, r, order)


@pytest.mark.parametrize(("cell", "k_prime"), [("tri", 3), ("tet", 4), ("quad", 4)])
@pytest.mark.parametrize("degree", [1, 5, 9])
def test_h2_finds_the_degree_of_gauss_rules(cell, k_prime, degree):
    found = raviart.check_rule(gauss(fl.element("P1disc", cell).cell, degree))
    assert (found.k, found.k_prime, found.degree) == (2, k_prime, degree)


def test_h2_notices_a_negative_weight_and_forgives_rounding():
    points = [(1 / 3, 1 / 3), (0.2, 0.2), (0.6, 0.2), (0.2, 0.6)]
    found = raviart.check_rule(fl.Rule("tri", points, np.array([-27, 25, 25, 25]) / 48), "P2")
    assert (found.degree, found.positive, found.order) == (3, False, None)
    assert "not positive" in repr(found)
    fifth = gauss(fl.element("P1", "tri").cell, 5)
    assert raviart.check_rule(fl.Rule("tri", fifth.points.round(7), fifth.weights)).degree == 5


def test_the_published_profiles():
    ghia, botella = (raviart.cavity_profile(1000, "u", name) for name in ["Ghia", "Botella"])
    assert (ghia.values[1], botella.values[1]) == (-0.18109, -0.1812881)
    assert raviart.cavity_profile(1000).source == botella.source == "Botella and Peyret (1998)"
    assert 0.9063 in raviart.cavity_profile(100, "v").positions
    assert 0.9063 not in raviart.cavity_profile(400, "v").positions


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: raviart.r_h(grid(2, 1), "P2", quartic), "Did you mean 'P2\\+'"),
        (lambda: raviart.r_h(fl.unit_square(1), "CR", quartic), "mesh has quadrilaterals"),
        (lambda: raviart.divergence_free_dimension(grid(2, 64), "P2"), "past the limit"),
        (lambda: raviart.divergence_free_dimension(grid(2, 2), "Q2"), "mesh has triangles"),
        (lambda: raviart.check_rule("corected"), "Did you mean 'corrected'"),
        (lambda: raviart.check_rule("printed", "P0"), "velocity"),
        (lambda: raviart.cavity_profile(200), "100, 400, 1000"),
        (lambda: raviart.cavity_profile(100, "u", "Botella"), "for Re = 1000"),
        (
            lambda: raviart.estimate_uniqueness(grid(2, 2), "CR", fl.problems.lid_driven_cavity()),
            "zero on the whole boundary",
        ),
    ],
)
def test_mistakes_are_explained(call, words):
    with pytest.raises(fl.InputError, match=words):
        call()
