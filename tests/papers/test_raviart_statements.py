"""Raviart's four theorems in 2D, and the properties of the forms that they rest on."""

from itertools import pairwise

import numpy as np
import pytest

import femlite as fl
from femlite import forms
from femlite.core.b_quadrature import RULES, gauss
from femlite.papers import raviart
from tests.core.helpers import uneven

EXAMPLE_1 = "P2+/P1disc"
CAVITY = fl.problems.polynomial_cavity()
SEVEN_POINTS = RULES["corrected"]


def order(solver, pair, sizes, problem=CAVITY, **options):
    solve = lambda n: solver(fl.unit_square(n, "tri"), pair, problem, **options)
    return fl.convergence(solve, sizes, progress=False).orders["velocity_h1"]


def random_velocities(blocks, count):
    """Coefficients of velocities that vanish on the boundary."""
    rows = np.zeros((count, blocks.velocity.size))
    rows[:, blocks.free] = np.random.default_rng(0).normal(size=(count, len(blocks.free)))
    return rows


@pytest.mark.parametrize(("pair", "extra"), [(EXAMPLE_1, 0), ("CR/P0", 0), ("P2/P1disc", 5)])
def test_theorem_1_holds_for_both_examples_and_not_without_the_bubble(pair, extra):
    """The system's null space should be the constant pressure alone."""
    blocks = fl.blocks(fl.unit_square(4, "tri"), pair)
    A, B = blocks.A[blocks.free][:, blocks.free].toarray(), blocks.B[:, blocks.free].toarray()
    K = np.block([[A, B.T], [B, np.zeros((len(B), len(B)))]])
    assert len(K) - np.linalg.matrix_rank(K) == 1 + extra


@pytest.mark.parametrize(("pair", "k"), [(EXAMPLE_1, 2), ("CR/P0", 1)])
def test_theorem_2_and_2_24(pair, k):
    assert order(fl.stokes, pair, [16, 32]) == pytest.approx(k, abs=0.1)


def test_3_2_and_3_7_for_a_solenoidal_velocity():
    blocks = fl.blocks(uneven("tri"), EXAMPLE_1)
    w = blocks.velocity.interpolate(lambda x, y: (x**2 + y, -2 * x * y))
    u, v = random_velocities(blocks, 2)
    plain, skew = forms.convection(w, skew=False), forms.convection(w)
    assert abs(v @ plain @ v) < 1e-12 < abs(v @ plain @ u)
    assert v @ skew @ u == pytest.approx(v @ plain @ u)


def test_under_3_4_picard_contracts_to_one_solution_from_any_start():
    mesh = fl.unit_square(3, "tri")
    problem = fl.Problem(force=lambda x, y: (y, 0), viscosity=0.02)
    bound = raviart.estimate_uniqueness(mesh, EXAMPLE_1, problem).quantity
    assert 0.1 < bound < 1
    blocks, solution = fl.blocks(mesh, EXAMPLE_1), fl.navier_stokes(mesh, EXAMPLE_1, problem)
    V, free = blocks.velocity, blocks.free
    B, load = blocks.B[1:][:, free].toarray(), forms.load(V, problem.force)[free]
    for u in 10 * random_velocities(blocks, 3):
        distances = []
        for _ in range(5):
            K = (problem.viscosity * blocks.A + forms.convection(fl.DiscreteField(V, u))).toarray()
            system = np.block([[K[np.ix_(free, free)], B.T], [B, np.zeros((len(B), len(B)))]])
            u[free] = np.linalg.solve(system, np.r_[load, np.zeros(len(B))])[: len(free)]
            distances.append((fl.DiscreteField(V, u).gradient - solution.velocity.gradient).norm())
        assert all(after < bound * before for before, after in pairwise(distances))


def test_3_14_holds_under_a_rule_and_the_exact_form_needs_degree_8():
    blocks = fl.blocks(uneven("tri"), EXAMPLE_1)
    w, u, v = random_velocities(blocks, 3)
    w = fl.DiscreteField(blocks.velocity, w)
    assert abs(v @ forms.convection(w, rule=SEVEN_POINTS) @ v) < 1e-12
    seven, nine, fine = (
        v @ forms.convection(w, skew=False, rule=gauss(w.mesh.cell, degree)) @ u
        for degree in (7, 9, 15)
    )
    assert abs(nine - fine) < 1e-12 and abs(seven - fine) > 1e-6


def test_remark_2():
    """A quadratic can vanish at the centroid, but not at all seven nodes."""
    blocks = fl.blocks(uneven("tri"), EXAMPLE_1)
    gradient, free = forms.grad(blocks.velocity), np.ix_(blocks.free, blocks.free)

    def least(rule):
        return np.linalg.eigvalsh(forms.inner(gradient, gradient, rule).toarray()[free])[0]

    assert least(SEVEN_POINTS) > 0.01
    assert abs(least(RULES["centroid"])) < 1e-12


@pytest.mark.parametrize(
    ("pair", "rule", "promised"),
    [(EXAMPLE_1, "corrected", 2), ("P2/P1", "midpoints", 2), ("P2/P1", "vertices", 1)],
)
def test_theorem_4(pair, rule, promised):
    assert raviart.check_rule(rule, pair.split("/")[0]).order == promised
    assert order(fl.navier_stokes, pair, [12, 24], rule=rule) > promised - 0.15
