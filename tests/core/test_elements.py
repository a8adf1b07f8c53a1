"""One set of tests over every element, a student's own included."""

from itertools import product
from math import factorial, prod

import numpy as np
import pytest

import femlite as fl
from femlite import forms
from femlite.core.b_quadrature import gauss
from femlite.core.d_points import on_facets
from femlite.core.f_catalogue import ELEMENTS
from tests.core.helpers import probes, shuffled, uneven

EDGES = [(0, -1), (1, 0), (0, 1), (-1, 0)]
ROTATED = fl.Element("RT", "quad", lambda x, y: [1, x, y, x**2 - y**2], EDGES, means=True)
UNMAPPED = fl.Element("RTu", "quad", ROTATED.polynomials, EDGES, means=True, mapped=False)
SERENDIPITY = fl.Element(
    "S2",
    "quad",
    lambda x, y: [1, x, y, x * y, x**2, y**2, x**2 * y, x * y**2],
    [(-1, -1), (1, -1), (1, 1), (-1, 1), *EDGES],
)
POWERS = [p for p in product(range(5), repeat=3) if sum(p) <= 4]
QUARTIC = fl.Element(  # several nodes on each edge and on each face
    "P4", "tet", lambda x, y, z: [x**a * y**b * z**c for a, b, c in POWERS], np.divide(POWERS, 4)
)
ALL = [e for known in ELEMENTS.values() for e in known.values()] + [
    ROTATED,
    UNMAPPED,
    SERENDIPITY,
    QUARTIC,
]
SCALAR = [e for e in ALL if isinstance(e, fl.Element)]
NODAL = [e for e in SCALAR if e.name not in ("Q0macro", "Q0coarse")]
COMPLETE = {"P2": 2, "P2+": 2, "P2disc": 2, "Q2": 2, "Q2disc": 2, "P4": 4}  # else 0 or 1


def over(elements):
    return pytest.mark.parametrize("element", elements, ids=lambda e: f"{e.name}-{e.cell.name}")


def mesh_for(element):
    if element is ROTATED:  # mapped bilinearly, it holds x and y on parallelograms only
        return shuffled(fl.distort(fl.unit_square(3), 0.5, "shear"))
    if element.cell.name == "quad":
        return shuffled(uneven("quad", 2).refine())
    return shuffled(uneven(element.cell.name, 2))


def random_field(space):
    return fl.DiscreteField(space, np.random.default_rng(0).normal(size=space.size))


@over(NODAL)
def test_unisolvence(element):
    functionals = element.sample_weights @ element.basis(element.samples)
    np.testing.assert_allclose(functionals, np.eye(element.size), atol=1e-10)


@over(ALL)
def test_the_basis_is_independent_on_a_mesh(element):
    v = forms.value(fl.Space(mesh_for(element), element))
    eigenvalues = np.linalg.eigvalsh(forms.inner(v, v).toarray())
    assert eigenvalues[0] > 1e-9 * eigenvalues[-1]


@over(ALL)
def test_polynomials_are_reproduced(element):
    degree = COMPLETE.get(element.name, int(element.name[1] != "0"))
    space = fl.Space(mesh_for(element), element)
    f = lambda *x: (1 + sum((d + 1.5) * c for d, c in enumerate(x))) ** degree
    data = [[f, 2], [2, f]] if space.shape else f
    assert (forms.project(space, data) - data).norm() < 1e-9
    if element in NODAL:
        assert (space.interpolate(data) - data).norm() < 1e-9


@over(SCALAR)
def test_derivatives_against_differences(element):
    mesh = mesh_for(element)
    field, x, step = random_field(fl.Space(mesh, element)), probes(mesh.dim), 1e-6
    x[0] = (1 + x[0]) / 2  # inside the sheared mesh too
    shifts = step * np.eye(mesh.dim)[:, :, None]
    differences = [(field(*(x + s)) - field(*(x - s))) / (2 * step) for s in shifts]
    np.testing.assert_allclose(field.gradient(*x), differences, atol=1e-5)


@over(ALL)
def test_continuity_across_facets(element):
    mesh = mesh_for(element)
    field = random_field(fl.Space(mesh, element))
    inner = np.setdiff1d(np.arange(len(mesh.facets)), mesh.boundary_facets)
    points = on_facets(mesh, inner, 25)
    # Moments of the trace against 1, exp x and exp y do not depend on how a cell lists the facet.
    tests = np.stack([np.ones(points.weights.shape), *np.moveaxis(np.exp(points.x), 2, 0)])
    moments = np.einsum("tcq,cq,cq...->ct...", tests, points.weights, field.at(points))
    pairs = moments[points.facets.argsort()]
    jumps = abs(pairs[::2] - pairs[1::2])
    if element.name in ("CR", "RT", "RTu"):
        assert jumps[:, 0].max() < 1e-12
        assert jumps.max() > 1e-4
        assert not element.conforming
    elif "disc" in element.name or element.name[1] == "0":
        assert jumps[:, 0].max() > 1e-2
    else:
        assert jumps.max() < 1e-10


@over([e for e in NODAL if e.continuous])
def test_patch_test(element):
    """Laplace's equation with a linear solution is solved exactly on a distorted patch."""
    mesh = mesh_for(element)
    space = fl.Space(mesh, element)
    exact = space.interpolate(lambda *x: 1 + 2 * x[0] - 3 * x[-1]).coefficients
    cells, local = mesh.sides(mesh.boundary_facets)
    free = np.setdiff1d(np.arange(space.size), space.nodes[cells][element.on_facet[local]])
    residual = forms.inner(forms.grad(space), forms.grad(space)) @ exact
    assert len(free) > 0
    assert abs(residual[free]).max() < 1e-10


@pytest.mark.parametrize("cell", ["tri", "tet"])
@pytest.mark.parametrize("degree", range(10))
def test_simplex_rules_against_the_factorial_formula(cell, degree):
    rule = gauss(fl.element("P1", cell).cell, degree)
    dim = rule.cell.dim
    for powers in product(range(degree + 1), repeat=dim):
        if sum(powers) == degree:
            exact = factorial(dim) * prod(map(factorial, powers)) / factorial(degree + dim)
            assert rule.weights @ np.prod(rule.points**powers, axis=1) == pytest.approx(exact)


def test_own_elements_converge_and_are_stable():
    problem = fl.problems.polynomial_cavity()
    for pair, order in [((ROTATED, "Q0"), 1), ((SERENDIPITY, "Q1"), 2)]:
        study = fl.convergence(lambda n, p=pair: fl.stokes(fl.unit_square(n), p, problem), [8, 16])
        assert study.orders["velocity_h1"] == pytest.approx(order, abs=0.1)
    assert fl.inf_sup(fl.unit_square(16), (ROTATED, "Q0")).constant > 0.45


def test_unknowns_are_described():
    space = fl.Space(fl.unit_square(1), "T12")
    assert space.describe(5) == "yy component at node 1, (1, 0)"
    assert space.describe(13) == "bubble 1 of cell 0"
