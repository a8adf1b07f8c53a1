"""`oldroyd_b` against an independent implementation, exact solutions and published drags."""

from itertools import groupby
from operator import itemgetter

import numpy as np
import pytest

import femlite as fl
from tests.core.helpers import reference, shuffled, uneven
from tests.viscoelastic import flows

Q2 = "Q2/P1disc/Q2"
SETTINGS = itemgetter("problem", "elements", "scheme", "alpha", "lambda")
CASES = {key: list(rows) for key, rows in groupby(reference("viscoelastic"), SETTINGS)}
COLUMNS = ["x", "y", "u_x", "u_y", "stress_xx", "stress_yy", "stress_xy", "pressure"]


@pytest.mark.parametrize("case", CASES, ids=" ".join)
def test_the_independent_table_to_six_digits(case):
    problem, elements, scheme, alpha, lam = *case[:3], *map(float, case[3:])
    if problem == "box":
        mesh = fl.rectangle(np.linspace(0, 1, 6), np.linspace(0, 1, 5))
        cavity = fl.problems.polynomial_cavity()
        flow = fl.oldroyd_b(mesh, elements, cavity, lam, alpha, scheme=scheme)
    elif problem == "channel":
        mesh = fl.rectangle(np.linspace(0, 2, 5), np.linspace(0, 1, 5))
        flow = flows.channel(mesh, elements, lam, alpha, scheme=scheme)
    else:
        flow = flows.stick_slip(elements, lam, alpha, scheme=scheme)
    x, y, *expected = np.array([[row[name] for row in CASES[case]] for name in COLUMNS], float)
    stress = flow.stress(x, y)
    found = [*flow.velocity(x, y), stress[0, 0], stress[1, 1], stress[0, 1], flow.pressure(x, y)]
    np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-7)


@pytest.mark.parametrize("scheme", ["supg", "galerkin", "su"])
@pytest.mark.parametrize(("cell", "elements"), [("quad", Q2), ("tri", "P2/P1/P2")])
@pytest.mark.parametrize(("alpha", "eta"), [(1.0, 1.0), (8 / 9, 1e3)])
def test_poiseuille_flow_is_exact_with_a_quadratic_stress(cell, elements, scheme, alpha, eta):
    flow = flows.channel(uneven(cell), elements, 0.5, alpha, eta, scheme=scheme)
    assert flow.errors().keys() == {"velocity_l2", "velocity_h1", "pressure_l2", "stress_l2"}
    assert max(flow.errors().values()) < 1e-8 * eta
    assert flow.force("top")[0] == pytest.approx(3 * eta)
    # In shear at the rate g, the conformation is ((1 + 2 (λg)², λg), (λg, 1)).
    np.testing.assert_allclose(flow.conformation(0.4, 1), [[5.5, -1.5], [-1.5, 1]], rtol=1e-7)


def test_poiseuille_flow_on_tetrahedra():
    stress = lambda x, y, z: ((4.5 * z**2, 0, -1.5 * z), (0, 0, 0), (-1.5 * z, 0, 0))
    problem = fl.Problem(elsewhere=lambda x, y, z: (1.5 * (1 - z**2), 0, 0))
    flow = fl.oldroyd_b(fl.unit_cube(2), "P2/P1/P2", problem, 0.5, 0.5, inflow={"left": stress})
    assert (flow.stress - stress).norm() < 1e-8


def test_a_relaxed_fluid_builds_up_its_shear_stress_as_it_travels():
    """A polymer too dilute to change the flow: σ_xy = α g (1 - exp(-t / λ)), at t = x / u."""
    mesh, alpha = fl.rectangle(np.linspace(0, 1, 13), np.linspace(0, 1, 4)), 1e-6
    problem = fl.Problem(elsewhere=lambda x, y: (1 + y, 0))
    flow = fl.oldroyd_b(mesh, "Q2", problem, 0.4, alpha, inflow={"left": 0})
    x = np.linspace(0, 1, 7)
    assert flow.stress(x, 0.5)[0, 1] / alpha == pytest.approx(1 - np.exp(-x / 0.6), abs=1e-3)


@pytest.mark.parametrize(
    ("elements", "scheme", "sizes", "low", "high"),
    [
        (Q2, "supg", [16, 32], 1.75, 2.3),  # its stress comes up to order 2 from below
        ("T12", "supg", [6, 12], 1.9, 2.7),
        ("T15", "supg", [6, 12], 1.9, 2.7),
        (Q2, "su", [8, 16], 0.8, 1.2),
    ],
)
def test_orders_on_a_manufactured_solution(elements, scheme, sizes, low, high):
    solve = lambda n: flows.manufactured(fl.unit_square(n), elements, 0.3, 8 / 9, scheme)
    orders = fl.convergence(solve, sizes).orders
    assert low < orders["velocity_h1"] < high and low < orders["stress_l2"] < high


def test_drag_on_the_confined_cylinder():
    """Claus and Phillips, J. Non-Newtonian Fluid Mech. 200 (2013), Table 3, as quoted in the tests
    of pyoomph, which also give the Newtonian value."""
    published = {0: 132.36, 0.1: 130.364, 0.3: 123.192, 0.5: 118.826, 0.7: 117.316}
    drags = flows.cylinder_drags(flows.cylinder_mesh(), published)
    for (weissenberg, expected), drag in zip(published.items(), drags):
        assert drag == pytest.approx(expected, rel=0.002 if weissenberg <= 0.5 else 0.003)


@pytest.mark.parametrize("elements", ["T15", "MC1", "P2/P1/P1"])
def test_the_flow_turns_with_the_mesh_and_ignores_its_numbering(elements):
    R = np.array([[0.6, -0.8], [0.8, 0.6]])
    mesh = uneven("tri" if elements[0] == "P" else "quad")
    u, stress = flows.developed(0.3, 0.8)
    back = lambda x, y: (0.6 * x + 0.8 * y, 0.6 * y - 0.8 * x)

    def turned_stress(x, y):
        entries = np.array([np.broadcast_arrays(*row) for row in stress(*back(x, y))])
        return np.einsum("ij,jk...,lk->il...", R, entries, R)

    problem = fl.Problem(elsewhere=lambda x, y: tuple(r * u(*back(x, y))[0] for r in R[:, 0]))
    other = shuffled(mesh).moved(lambda x, y: tuple(R @ [x, y]))
    turned = fl.oldroyd_b(other, elements, problem, 0.3, 0.8, inflow={"left": turned_stress})
    expected = R @ flows.channel(mesh, elements, 0.3, 0.8).stress(0.4, 0.7) @ R.T
    # A triangle's rule is not symmetric, and the upwind term is no polynomial.
    quadrature = 1e-5 if mesh.cell.is_simplex else 1e-7
    np.testing.assert_allclose(turned.stress(*R @ [0.4, 0.7]), expected, atol=quadrature)
