"""What the printed formulas do: the figures of course/misprints.md."""

import numpy as np
import pytest

import femlite as fl
from femlite.papers import raviart, zhou

CAVITY = fl.problems.polynomial_cavity()


def test_raviart_3_19_loses_an_order():
    def measured(rule):
        solve = lambda n: fl.navier_stokes(
            fl.unit_square(n, "tri"), "P2+/P1disc", CAVITY, rule=rule
        )
        order = fl.convergence(solve, [12, 24]).orders["velocity_h1"]
        return raviart.check_rule(rule, "P2+").degree, round(order, 2)

    assert (measured("printed"), measured("corrected")) == ((1, 1.02), (3, 1.88))


def test_raviart_2_19_solves_for_a_viscosity_of_one():
    problem = fl.problems.polynomial_cavity(viscosity=0.1)
    errors = []
    for n in (16, 32):
        right = fl.stokes(fl.unit_square(n, "tri"), "CR/P0", problem)
        printed = fl.stokes(right.mesh, "CR/P0", fl.Problem(force=right.problem.force))
        assert (printed.velocity - 0.1 * right.velocity).norm() < 1e-10
        errors.append(
            [(f.velocity.gradient - problem.exact.gradient).norm() for f in (printed, right)]
        )
    assert np.round(errors, 2).T.tolist() == [[6.59, 6.58], [1.12, 0.56]]


def test_zhou_1_is_not_satisfied_by_the_solution():
    flow = fl.three_field(fl.unit_square(8), "Zhou", CAVITY, alpha=0.5)
    b = fl.blocks(flow.mesh, "Zhou")
    sigma, u, p = (field.coefficients for field in (flow.stress, flow.velocity, flow.pressure))
    v = u / 2
    load = fl.forms.load(b.velocity, flow.problem.force) @ v
    rest = u @ b.E @ v - p @ b.B @ v
    assert sigma @ b.C @ v + rest == pytest.approx(load)
    assert (round(sigma @ b.C @ u + rest, 2), round(load, 2)) == (37.21, 24.96)


def test_zhou_5_loses_the_theorem():
    def orders(elements):
        solve = lambda n: fl.recover(
            fl.three_field(fl.unit_square(n), elements, zhou.vortex(), 0.5)
        )
        found = fl.convergence(solve, [16, 32]).orders
        return [round(found[name], 1) for name in ["velocity_h1", "pressure_l2", "stress_l2"]]

    assert (orders("Q1/Q0macro/Q0coarse"), orders("Zhou")) == ([1, 1, 1], [2.1, 2, 2])


def test_zhou_35_needs_the_exact_stress():
    flow = fl.three_field(fl.unit_square(8), "Zhou", zhou.vortex(), 0.5)
    computed, exact = flow.stress, zhou.exact_fields(flow)[3]
    J, j = zhou.J_h, zhou.j_tilde_h
    defect = lambda inner: (J(computed) - J(computed - j(inner)) - J(j(exact))).norm()
    assert defect(exact) < 1e-10 and round(defect(computed), 2) == 0.26
