"""Ruas's system (3), bound (5), Proposition 1, and what section 5 says of its figures."""

from functools import cache

import numpy as np
import pytest

import femlite as fl
from femlite import forms
from femlite.papers import ruas
from tests.core.helpers import probes, uneven

CAVITY = fl.problems.polynomial_cavity()
FIELDS = ["velocity_h1", "pressure_l2", "stress_l2"]
WALL, SURFACE = np.linspace(19, 19.9, 901), np.linspace(20.1, 21, 901)


@cache
def stick_slip(elements, nx=32, ny=5):
    return fl.three_field(fl.problems.stick_slip_mesh(nx, ny), elements, fl.problems.stick_slip())


def spurious(flow, gap):
    """The largest σ_xx and σ_yy on the wall and σ_xy on the surface, from `gap` to 1 off the lip.

    All three should be zero.
    """
    r = np.linspace(gap, 1, 2000)
    wall, surface = flow.stress(20 - r, 1), flow.stress(20 + r, 1)
    return abs(np.array([wall[0, 0], wall[1, 1], surface[0, 1]])).max(axis=1)


@pytest.mark.parametrize("elements", ["T12", "Q2/Q1/T15"])
def test_the_solution_satisfies_the_three_lines_of_3(elements):
    mesh, problem = uneven("quad"), fl.Problem(force=lambda x, y: (y, x**2), viscosity=0.3)
    flow, b = fl.three_field(mesh, elements, problem), fl.blocks(mesh, elements)
    sigma, u, p = (f.coefficients for f in (flow.stress, flow.velocity, flow.pressure))
    load = forms.load(b.velocity, problem.force)
    assert b.M_stress @ sigma == pytest.approx(0.6 * b.C @ u, abs=1e-12)
    assert (b.C.T @ sigma - b.B.T @ p)[b.free] == pytest.approx(load[b.free], abs=1e-12)
    assert abs(b.B @ u).max() < 1e-12 < abs(u).max()


def test_bound_5_holds_for_the_stable_methods_and_not_for_mc2():
    def ratio(n, elements):
        flow, exact = fl.three_field(fl.unit_square(n), elements, CAVITY), CAVITY.exact
        gradient = fl.as_field(flow.mesh, exact.gradient, (2, 2))
        sigma = gradient.map(lambda g: g + g.swapaxes(-1, -2))
        best = (flow.velocity.space.interpolate(exact.velocity).gradient - gradient).norm()
        for field, true in [(flow.pressure, exact.pressure), (flow.stress, sigma)]:
            best += (forms.project(field.space, true) - true).norm()
        return sum(flow.errors()[name] for name in FIELDS) / best

    for elements in ["T12", "Q2/Q1/T15"]:
        assert 1 < ratio(16, elements) <= ratio(4, elements) < 1.3
    assert ratio(16, "MC2") > 2 * ratio(4, "MC2")


@pytest.mark.parametrize(("stress", "free"), [("T12", True), ("T15", False)])
@pytest.mark.parametrize("n", [4, 8])
def test_propositions_1_and_4_bound_the_constant_from_below(stress, free, n):
    mesh = fl.unit_square(n)
    worst = fl.stress_inf_sup(mesh, stress, free)
    tau = worst.modes[0].strain
    defect, growth = ruas.check_fortin(tau, ruas.fortin(mesh, tau, stress, free), free)
    assert defect < 1e-10
    assert worst.constant >= 1 / growth >= 1 / (1 + 1 / ruas.local(stress, 1, free).constant)


def test_figure_1_has_slope_two():
    sizes = np.array([4, 5, 6, 7])
    errors = [fl.three_field(fl.unit_square(n), "T12", CAVITY).errors() for n in sizes]
    norms = [np.linalg.norm([e[name] for name in FIELDS]) for e in errors]
    assert np.polyfit(np.log(1 / sizes), np.log(norms), 1)[0] == pytest.approx(2, abs=0.05)


def test_the_force_of_the_first_test_has_the_legible_form():
    def g(x, y):
        return 256 * (2 * y - 1) * (6 * (x * (x - 1)) ** 2 + y * (y - 1) * (12 * x**2 - 12 * x + 2))

    x, y = probes(2)
    force = fl.three_field(fl.unit_square(2), "T12", CAVITY).problem.force
    assert force(x, y) == pytest.approx(np.array([g(x, y) + y - 0.5, -g(y, x) + x - 0.5]))


def test_the_domain_conditions_and_mesh_of_figures_2_and_3():
    flow, y = stick_slip("T12"), np.linspace(0, 1, 11)
    assert len(flow.mesh.cells) == 160 and flow.mesh.volumes.sum() == pytest.approx(50)
    assert flow.velocity(0, y)[0] == pytest.approx(1.5 * (1 - y**2))
    assert flow.velocity(50, y)[0] == pytest.approx(1, abs=0.01)
    zeros = [flow.velocity(WALL, 1), flow.velocity(SURFACE, 1)[1], flow.velocity(50, y)[1]]
    assert max(abs(values).max() for values in [*zeros, flow.velocity(50 * y, 0)[1]]) < 1e-12


def test_the_speeds_of_figure_4_are_alike_and_mc2s_is_not():
    speed = lambda elements: stick_slip(elements).velocity(SURFACE, 1)[0]
    q2, t12, mc2 = (abs(speed(e) - speed("T15")).max() for e in ["Q2", "T12", "MC2"])
    assert max(q2, t12) < 0.01 and mc2 > 2.5 * max(q2, t12)


def test_q2_oscillates_most_in_each_of_figures_5_to_7():
    """Outside the two cells that touch the lip, which are 0.02 long."""
    for elements in ["T12", "T15"]:
        assert (spurious(stick_slip("Q2"), 0.02) > 3 * spurious(stick_slip(elements), 0.02)).all()


@pytest.mark.parametrize("elements", ["T12", "T15"])
def test_315_cells_lessen_the_oscillations_except_at_the_lip(elements):
    coarse, fine = stick_slip(elements), stick_slip(elements, 45, 7)
    assert len(fine.mesh.cells) == 315
    assert spurious(fine, 0.1).max() < 0.85 * spurious(coarse, 0.1).max()
    assert spurious(fine, 0.02)[0] > spurious(coarse, 0.02)[0]
