"""Raviart's theorems on whole flows: orders in 3D, Kovasznay's wake and the driven cavity."""

import numpy as np
import pytest

import femlite as fl
from femlite import forms
from femlite.papers import raviart


def assert_orders(study, k):
    """The theorems give order k to ∇u. The pressure has at least as much, and u up to one more."""
    assert study.orders["velocity_h1"] == pytest.approx(k, abs=0.12)
    assert study.orders["pressure_l2"] > k - 0.2
    assert study.orders["velocity_l2"] > k + 0.65


@pytest.mark.parametrize(("pair", "k", "sizes"), [("P2+/P1disc", 2, [2, 4]), ("CR/P0", 1, [6, 8])])
def test_both_examples_have_their_orders_in_3d(pair, k, sizes):
    solve = lambda n: fl.stokes(fl.unit_cube(n), pair, fl.problems.cube_vortex())
    assert_orders(fl.convergence(solve, sizes, progress=False), k)


def test_navier_stokes_has_its_order_in_3d():
    solve = lambda n: fl.navier_stokes(fl.unit_cube(n), "P2+/P1disc", fl.problems.cube_vortex(0.5))
    assert_orders(fl.convergence(solve, [2, 3]), 2)


@pytest.mark.parametrize(
    ("pair", "cell", "k"),
    [("P2+/P1disc", "tri", 2), ("CR/P0", "tri", 1), ("P2/P1", "tri", 2), ("Q2/Q1", "quad", 2)],
)
def test_kovasznays_flow_has_the_orders_of_theorem_3(pair, cell, k):
    def solve(n):
        xs, ys = np.linspace(-0.5, 1, 3 * n + 1), np.linspace(-0.5, 1.5, 4 * n + 1)
        return fl.navier_stokes(fl.rectangle(xs, ys, cell), pair, fl.problems.kovasznay(40))

    assert_orders(fl.convergence(solve, [6, 9]), k)


@pytest.mark.parametrize(
    ("reynolds", "components", "source", "tolerance"),
    [(100, "u", "Ghia", 0.01), (400, "u", "Ghia", 0.01), (1000, "uv", "Botella", 0.005)],
)
def test_the_cavity_matches_published_values(reynolds, components, source, tolerance):
    problem = fl.problems.lid_driven_cavity(reynolds)
    flow = fl.navier_stokes(raviart.cavity_mesh(16), "P2+/P1disc", problem)
    for component in components:
        assert raviart.cavity_profile(reynolds, component, source).distance(flow) < tolerance


def test_the_plain_form_makes_the_energy_that_the_identity_says():
    """b(w, v, v) = -(div w, |v|²) / 2, while (3.8) holds for any w."""
    space = fl.Space(fl.unit_square(2, "tri"), "P2", "vector")
    free, (w, v) = fl.blocks(space.mesh, "P2/P1").free, np.zeros((2, space.size))
    w[free], v[free] = np.random.default_rng(0).normal(size=(2, len(free)))
    W, V = fl.DiscreteField(space, w), fl.DiscreteField(space, v)
    density = fl.Field(space.mesh, lambda x: W.divergence.at(x) * (V.at(x) ** 2).sum(axis=2))
    assert v @ forms.convection(W, skew=False) @ v == pytest.approx(-density.integral() / 2)
    assert abs(v @ forms.convection(W) @ v) < 1e-12 < abs(density.integral())
