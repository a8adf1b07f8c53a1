"""Weak forms of the user's, against exact solutions, published values and the papers' solvers."""

import dataclasses
import math

import meshio
import numpy as np
import pytest
import sympy
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.sparse.linalg import spsolve

import femlite as fl
from femlite.forms import cell_size, div, dot, grad, inner, normal, strain
from tests.core.helpers import probes, two_squares, uneven

LID = fl.problems.lid_driven_cavity()
SLIP = {"left": (0, None), "right": (0, None), "bottom": (None, 0), "top": (None, 0)}
sin, cos, pi = np.sin, np.cos, np.pi
parabola = lambda x, y: (4 * y * (1 - y), 0)


def incompressible(u, p, v, q):
    return -inner(p, div(v)) - inner(div(u), q)


def stokes(u, p, v, q):
    return inner(grad(u), grad(v)) + incompressible(u, p, v, q)


def assert_same(flow, other, tolerance=1e-8):
    for name in flow.unknowns:
        a, b = getattr(flow, name), getattr(other, name)
        assert (a - b).norm() <= tolerance * b.norm(), name


def solcx(contrast):
    """The exact solution has ψ = Z(x) sin πy, with η (D² - π²)² Z = -π sin πx in each half."""
    x, y = sympy.symbols("x y")
    c, k, halves = sympy.symbols("c:8"), sympy.pi, []
    for eta, (a, b, d, e) in [(1, c[:4]), (sympy.Integer(contrast), c[4:])]:
        Z = (a + b * x) * sympy.exp(k * x) + (d + e * x) * sympy.exp(-k * x)
        Z -= sympy.sin(k * x) / (4 * k**3 * eta)
        P = eta * (Z.diff(x, 3) - k**2 * Z.diff(x)) / k - sympy.cos(k * x) / k
        shear, push = eta * (Z.diff(x, 2) + k**2 * Z), 2 * eta * k * Z.diff(x) - P
        halves.append([Z, Z.diff(x), shear, push, P])
    rows = [half[i].subs(x, end) for end, half in enumerate(halves) for i in (0, 2)]
    rows += [(a - b).subs(x, sympy.S.Half) for a, b in zip(halves[0][:4], halves[1])]
    A, b = sympy.linear_eq_to_matrix([row.expand().evalf(40) for row in rows], c)
    known = dict(zip(c, A.LUsolve(b)))

    def fields(Z, dZ, shear, push, P):
        u = [k * Z * sympy.cos(k * y), -dZ * sympy.sin(k * y)]
        return sympy.lambdify((x, y), [e.subs(known) for e in [*u, P * sympy.cos(k * y)]])

    left, right = (fields(*half) for half in halves)
    return lambda x, y: np.where(x < 0.5, left(x, y), right(x, y))


def test_solcx_has_the_errors_in_aspects_manual():
    eta = lambda x, y: np.where(x < 0.5, 1, 1e6)
    form = lambda u, p, v, q: 2 * inner(eta * strain(u), strain(v)) + incompressible(u, p, v, q)
    problem = fl.Problem(force=lambda x, y: (0, sin(pi * y) * cos(pi * x)), velocity=SLIP)
    flow = fl.solve(fl.unit_square(16), "Q2/Q1", form, problem)

    exact = solcx(10**6)
    errors = flow.errors(fl.Exact(lambda *x: exact(*x)[:2], 0, lambda *x: exact(*x)[2]))
    assert (f"{errors['velocity_l2']:.3e}", f"{errors['pressure_l2']:.3e}") == (
        "1.670e-06",
        "9.778e-03",
    )
    assert flow.pressure.integral() == pytest.approx(0, abs=1e-14)


def test_brezzi_and_pitkaranta_repair_p1_p1():
    def form(u, p, v, q):
        return stokes(u, p, v, q) - 0.1 * inner(cell_size**2 * grad(p), grad(q))

    problem = fl.problems.polynomial_cavity()
    solve = lambda n: fl.solve(fl.unit_square(n, "tri"), "P1/P1", form, problem)
    orders = fl.convergence(solve, [16, 32]).orders
    assert orders["velocity_h1"] == pytest.approx(1, abs=0.05)
    assert orders["pressure_l2"] > 0.95


@pytest.mark.parametrize(("cell", "pair"), [("tri", "P2/P1"), ("quad", "Q2/P1disc")])
@pytest.mark.parametrize("symmetry", [1, -1])
def test_nitsches_slip_on_a_slanted_wall_is_exact(cell, pair, symmetry):
    mesh = uneven(cell).moved(lambda x, y: (0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y))
    exact = lambda x, y: np.multiply.outer([0.8, 0.6], 1 - (0.8 * y - 0.6 * x) ** 2)
    push = lambda u, p: dot(2 * strain(u) @ normal, normal) - p

    def form(u, p, v, q):
        un, vn = dot(u, normal), dot(v, normal)
        wall = inner(40 / cell_size * un - push(u, p), vn, on="bottom")
        wall -= inner(un, symmetry * push(v, 0 * q) - q, on="bottom")
        return 2 * inner(strain(u), strain(v)) + incompressible(u, p, v, q) + wall

    flow = fl.solve(mesh, pair, form, fl.Problem(traction={"bottom": 0}, elsewhere=exact))
    assert (flow.velocity - exact).norm() < 1e-12
    assert (flow.pressure - (lambda x, y: 1 - 2 * (0.8 * x + 0.6 * y))).norm() < 1e-11
    assert flow.force("top") == pytest.approx([1.6, 1.2])


def test_taylor_green_decay_by_crank_nicolson():
    mesh, nu, dt = fl.rectangle(*[np.linspace(0, pi, 9)] * 2), 0.1, 0.125
    old = fl.Space(mesh, "Q2", "vector").interpolate(
        lambda x, y: (sin(x) * cos(y), -cos(x) * sin(y))
    )

    def step(u, p, v, q):
        mid = (u + old) / 2
        rate = inner((u - old) / dt + grad(mid) @ mid, v)
        return rate + 2 * nu * inner(strain(mid), strain(v)) + incompressible(u, p, v, q)

    energy = old.norm() ** 2
    for _ in range(8):
        old = fl.solve(mesh, "Q2/Q1", step, fl.Problem(velocity=SLIP)).velocity
    assert old.norm() ** 2 / energy == pytest.approx(np.exp(-4 * nu * 8 * dt), rel=2e-4)


@pytest.mark.parametrize(
    ("floor", "power", "load"), [(1, -0.2, 20), (1e-6, -0.35, 2), (1, 0.5, 200)]
)
def test_a_shear_thinning_channel(floor, power, load):
    def form(u, p, v, q):
        e = strain(u)
        return inner(2 * (floor + dot(e, e)) ** power * e, strain(v)) + incompressible(u, p, v, q)

    ends = {"left": (None, 0), "right": (None, 0), "bottom": (None, 0)}
    mesh = fl.rectangle([0, 1], np.linspace(0, 1, 65))
    flow = fl.solve(mesh, "Q2/Q1", form, fl.Problem(force=(load, 0), velocity=ends))

    rate = lambda y: brentq(lambda g: (floor + g**2 / 2) ** power * g - load * y, 0, 1e9)
    for y in (0, 0.5):
        assert flow.velocity(0.5, y)[0] == pytest.approx(quad(rate, y, 1)[0], rel=2e-5)
    assert flow.force("top")[0] == pytest.approx(load)
    if floor == 1:
        *_, a, b, c = (step.residual for step in flow.history if step.residual > 1e-13)
        assert np.log(c / b) / np.log(b / a) > 1.8


@pytest.mark.parametrize(
    ("cell", "pair"),
    [("tri", "CR/P0"), ("tri", "P2+/P1disc"), ("quad", "Q2/P1disc"), ("tet", "MINI/P1")],
)
@pytest.mark.parametrize(
    ("momentum", "mass", "pressure"), [(1, -1, 1), (-1e9, 1e-7, 1), (1, 1, -1e-6)]
)
def test_each_equation_may_have_any_factor(cell, pair, momentum, mass, pressure):
    def form(u, p, v, q):
        first = inner(grad(v), grad(u)) - pressure * inner(div(v), p)
        return momentum * first + mass * inner(q, div(u))

    mesh = uneven(cell)
    problem = fl.Problem(velocity={"top": np.eye(mesh.dim)[0]})
    flow, expected = fl.solve(mesh, pair, form, problem), fl.stokes(mesh, pair, problem)
    assert_same(dataclasses.replace(expected, pressure=expected.pressure / pressure), flow)
    assert flow.force("top") == pytest.approx(momentum * expected.force("top"))


def test_spurious_modes_are_counted_whatever_the_signs():
    form = lambda u, p, v, q: inner(grad(u), grad(v)) - inner(p, div(v)) + 50 * inner(div(u), q)
    with pytest.warns(fl.SpuriousModeWarning, match="7 spurious"):
        fl.solve(fl.unit_square(6, "tri"), "P1/P1", form, LID)


@pytest.mark.parametrize(
    ("cell", "elements"),
    [("quad", "T12"), ("quad", "MC1"), ("quad", "Zhou"), ("tet", "P2/P1/P1disc")],
)
def test_three_fields(cell, elements):
    def form(u, p, sigma, v, q, tau):
        total = sigma + strain(u) - p * np.eye(mesh.dim)
        return inner(total, grad(v)) + inner(div(u), q) + inner(tau, strain(u) - sigma)

    mesh = fl.distort(fl.unit_square(4), 0.5, "shear") if cell == "quad" else uneven(cell, 2)
    problem = fl.Problem(force=np.arange(mesh.dim), traction={"top": np.ones(mesh.dim)})
    flow, expected = (
        fl.solve(mesh, elements, form, problem),
        fl.three_field(mesh, elements, problem, 0.5),
    )
    assert_same(flow, expected)
    assert flow.force("left") == pytest.approx(expected.force("left"))


@pytest.mark.parametrize("skew", [False, True])
def test_navier_stokes_and_its_forces(skew):
    def form(u, p, v, q):
        b = inner(grad(u) @ u, v)
        if skew:
            b = (b - inner(grad(v) @ u, u) + inner(dot(u, normal) * u, v, on=["right"])) / 2
        return 0.02 * inner(grad(u), grad(v)) + b + incompressible(u, p, v, q)

    mesh = fl.unit_square(6, "tri")
    problem = fl.Problem((0, 1), 0.02, {"left": parabola}, {"right": (0.1, 0)})
    flow = fl.solve(mesh, "P2/P1", form, problem)
    expected = fl.navier_stokes(mesh, "P2/P1", problem, form="skew" if skew else "plain")
    assert_same(flow, expected)
    for part in ("left", "top"):
        assert flow.force(part) == pytest.approx(expected.force(part), abs=1e-9)
    assert flow.force("right") == pytest.approx([-0.1, 0])
    assert len(fl.solve(mesh, "P2/P1", form, problem, start=flow).history) == 2


def test_a_high_reynolds_number_is_reached_from_rest():
    form = lambda u, p, v, q: (
        inner(grad(u) @ u, v) + 1e-3 * inner(grad(u), grad(v)) + incompressible(u, p, v, q)
    )
    mesh, problem = fl.unit_square(16), fl.problems.lid_driven_cavity(1000)
    expected = fl.navier_stokes(mesh, "Q2/Q1", problem, form="plain")
    assert_same(fl.solve(mesh, "Q2/Q1", form, problem), expected, 1e-7)


def test_the_matrix_is_the_derivative_of_the_residual():
    def form(u, p, sigma, v, q, tau):
        L, speed = grad(u), np.sqrt(1 + dot(u, u))
        upper = sigma + grad(sigma) @ u - L @ sigma - sigma @ L.T
        odd = (
            np.exp(p) * abs(u[0])
            + np.maximum(p, u[1])
            + np.arctan2(p, 2)
            + 2**p
            + np.where(p < 0, p**3, 0)
        )
        return (
            inner(upper, tau + cell_size / speed * grad(tau) @ u)
            + inner(np.outer(u, u) / speed + sigma, grad(p * v))
            + inner((-u[1], odd), v + grad(q))
            + inner(abs(dot(u, normal)) * sigma @ normal, v, on=["left", "top"])
        )

    system = fl.System(uneven("quad", 2), "T15", form, LID)
    x, way = np.random.default_rng(0).normal(size=(2, system.size))
    slope = (system.residual(x + 1e-7 * way) - system.residual(x - 1e-7 * way)) / 2e-7
    np.testing.assert_allclose(system.matrix(x) @ way, slope, atol=1e-7 * abs(slope).max())


def test_an_iteration_of_ones_own():
    form = lambda u, p, v, q: stokes(u, p, v, q) + 30 * inner(grad(u) @ u, v)
    system = fl.System(fl.unit_square(4), "Q2/Q1", form, LID)
    x, free = system.boundary_values.copy(), system.free[:-1]
    for _ in range(6):
        x[free] -= spsolve(system.matrix(x)[free][:, free], system.residual(x)[free])
    flow, expected = system.flow(x), fl.solve(system.mesh, "Q2/Q1", form, LID)
    assert_same(flow, expected)
    assert flow.force("top") == pytest.approx(expected.force("top"))


def test_friction_on_a_wall_and_a_mass_term_hold_a_body():
    """Navier's condition: u = (1 + y) / 2 under a lid. Brinkman's term: u = f."""
    rubs = lambda u, p, v, q: stokes(u, p, v, q) + inner(u[0], v[0], on="bottom")
    ends = dict.fromkeys(["left", "right", "bottom"], (None, 0))
    flow = fl.solve(uneven("quad"), "Q2/Q1", rubs, fl.Problem(velocity=ends | {"top": (1, 0)}))
    assert flow.velocity(0.3, 0.4) == pytest.approx([0.7, 0])
    assert flow.force("bottom") == pytest.approx([0.5, 0])
    porous = lambda u, p, v, q: stokes(u, p, v, q) + inner(u, v)
    problem = fl.Problem(force=(1, 2), traction=dict.fromkeys(SLIP, 0))
    assert fl.solve(uneven("tri"), "P2/P1", porous, problem).velocity(0.3, 0.4) == pytest.approx(
        [1, 2]
    )


def test_a_source_of_mass_must_leave_a_closed_domain():
    form = lambda u, p, v, q: stokes(u, p, v, q) + inner(2, q)
    flow = fl.solve(uneven("tri"), "P2/P1", form, fl.Problem(elsewhere=lambda x, y: (x, y)))
    assert flow.velocity(0.3, 0.4) == pytest.approx([0.3, 0.4])
    with pytest.raises(fl.InputError, match="sources in the mass equation give a net inflow of 2,"):
        fl.solve(uneven("tri"), "P2/P1", form, fl.Problem())


def test_a_weighted_mass_equation_balances_its_own_flux():
    mesh = fl.unit_square(6, "tri")
    rho = fl.Space(mesh, "P1").interpolate(lambda x, y: 1 + x)
    form = lambda u, p, v, q: inner(grad(u), grad(v)) - inner(p, div(v)) - inner(div(rho * u), q)
    through = lambda k: fl.Problem(elsewhere=lambda x, y: (sin(pi * y) / (1 + k * x), 0))
    assert div(rho * fl.solve(mesh, "P2/P1", form, through(1)).velocity).integral() == (
        pytest.approx(0, abs=1e-12)
    )
    with pytest.raises(fl.InputError, match=r"no solution.*leave -0.636"):
        fl.solve(mesh, "P2/P1", form, through(0))


@pytest.mark.parametrize(("cell", "pair"), [("tri", "CR/P0"), ("quad", "Q2/Q1")])
@pytest.mark.parametrize(
    "problem",
    [
        fl.Problem(force=lambda x, y: (y, 0)),
        fl.Problem(velocity={"left": (1, 0), "right": lambda x, y: (6 * y * (1 - y), 0)}),
    ],
)
def test_the_last_steps_divergence_is_no_source(cell, pair, problem):
    old = fl.stokes(fl.unit_square(4, cell), pair, problem).velocity
    step = lambda u, p, v, q: inner(u - old, v) + stokes((u + old) / 2, p, v, q)
    assert (fl.solve(old.mesh, pair, step, problem).velocity - old).norm() < 1e-10


@pytest.mark.parametrize("cell", ["tri", "quad"])
def test_a_wall_that_turns_by_nitsches_method_has_no_flux(cell):
    mesh = fl.problems.disk_mesh(2, cell).curved("wall", fl.problems.circle())
    turning = lambda x, y: (-y, x)

    def form(u, p, v, q):
        wall = inner(40 / cell_size * (u - turning) - grad(u) @ normal + p * normal, v, on="wall")
        return stokes(u, p, v, q) + wall + inner(dot(u - turning, normal), q, on="wall")

    flow = fl.solve(mesh, "Taylor-Hood", form, fl.Problem(traction={"wall": 0}))
    assert (flow.velocity - turning).norm() < 1e-10


def test_a_source_with_a_jump_balances_as_well_as_it_can_be_integrated():
    def solve(right):
        source = lambda x, y: np.where(x < 0.3, 0.7, right)
        form = lambda u, p, v, q: stokes(u, p, v, q) + inner(source, q)
        return fl.solve(fl.unit_square(16), "Q2/P1disc", form, fl.Problem())

    assert div(solve(-0.3).velocity)(0.1, 0.5) == pytest.approx(0.7, abs=0.02)
    with pytest.raises(fl.InputError, match="sources in the mass equation"):
        solve(-0.2)


@pytest.mark.parametrize("by_parts", [True, False])
def test_a_stabilisation_adds_no_force(by_parts):
    def form(u, p, v, q):
        push = -inner(p, div(v)) if by_parts else inner(grad(p), v)
        brinkman = inner(grad(u), grad(v)) + inner(1e4 * u, v) + push - inner(div(u), q)
        return brinkman - inner(5e-5 * (1e4 * u + grad(p)), 1e4 * v + grad(q))

    flow = fl.solve(fl.unit_square(4, "tri"), "P1/P1", form, fl.Problem(elsewhere=(1, 0)))
    assert flow.force("left") == pytest.approx([-5e3, 0], abs=1e-6)  # p = 1e4 (1/2 - x)


def test_a_neumann_problem_for_the_pressure_needs_a_load_of_mean_zero():
    def poisson(load):
        form = lambda u, p, v, q: inner(grad(u), grad(v)) + inner(grad(p), grad(q)) - inner(load, q)
        return fl.solve(fl.unit_square(8), "Q2/Q2", form, LID).pressure

    assert poisson(lambda x, y: pi**2 * cos(pi * x))(0, 0.5) == pytest.approx(1, abs=1e-3)
    with pytest.raises(fl.InputError, match="no solution"):
        poisson(1)


def test_a_pressure_term_that_is_not_integrated_by_parts_still_pushes():
    form = lambda u, p, v, q: inner(grad(u), grad(v)) + inner(grad(p), v) - inner(div(u), q)
    flow = fl.solve(fl.unit_square(3), "Q2/Q1", form, fl.Problem(force=(0, -1)))
    assert flow.force("bottom") == pytest.approx([0, -0.5])  # p = 1/2 - y
    assert flow.force("top") == pytest.approx([0, -0.5])


def test_a_free_level_of_the_pressure_is_not_blamed_on_the_elements():
    def total(u, p, sigma, v, q, tau):
        law = inner(sigma - 2 * strain(u) + p * np.eye(2), tau)
        return law + inner(sigma, strain(v)) - inner(div(u), q)

    mesh = fl.unit_square(4, "tri")
    with pytest.warns(fl.SpuriousModeWarning, match="level.*not at fault"):
        free = fl.solve(mesh, "P2/P1/P1disc", total, LID)
    cured = lambda u, p, s, v, q, t: total(u, p, s, v, q, t) - 1e-6 * inner(p - 3, q)
    assert free.pressure.integral() == pytest.approx(0, abs=1e-3)
    assert (fl.solve(mesh, "P2/P1/P1disc", cured, LID).pressure - 3 - free.pressure).norm() < 1e-2


def test_a_field_equals_a_number_at_some_points():
    solid = fl.Space(fl.unit_square(4), "Q0").interpolate(lambda x, y: x > 0.75)
    for where, area in [(solid == 1, 0.25), (solid != 1, 0.75), (~(solid > 0), 0.75)]:
        assert np.where(where, 1, 0).integral() == pytest.approx(area)
    assert solid in [2 * solid, solid] and solid not in [2 * solid] and {solid: 1}[solid]
    with pytest.warns(UserWarning, match="np.where.*counts as unequal"):
        assert not bool(solid == 0)


def test_other_ways_to_write_a_term():
    def plain(u, p, v, q):
        wall = inner(dot(u, (-normal[1], normal[0])) * u, v, on="bottom")
        return stokes(u, p, v, q) + inner((-u[1], u[0]), v) + wall

    def other(u, p, v, q):
        wall = inner(dot(u, np.array([-normal[1], normal[0]])) * u, v, on="bottom")
        return +stokes(u, p, v, q) + inner(np.array([-u[1], u[0]]), v) + inner(0, v) + wall

    problem = fl.Problem(velocity={"top": (1, 0), "bottom": (None, 0)})
    assert_same(*(fl.solve(fl.unit_square(3), "Q2/Q1", form, problem) for form in (plain, other)))


def test_the_function_of_a_map_is_checked():
    x = fl.Space(fl.unit_square(2), "Q1", "vector").interpolate(lambda x, y: (x, y))
    for function in np.linalg.norm, lambda a: a[0], math.sin:
        with pytest.raises(fl.InputError, match=r"\(cell, point, \.\.\.\)"):
            x.map(function)
    with pytest.warns(UserWarning, match="mixes the values"):
        x.map(lambda a: a - a.mean())
    assert (2 * x.gradient).map(np.linalg.inv)(0.3, 0.4) == pytest.approx(np.eye(2) / 2)
    right = x[0].map(lambda a: a > 0.5)
    assert right(0.7, 0.2) is np.True_
    assert (right + right).integral() == pytest.approx(1)
    with pytest.raises(fl.InputError, match=r"np\.sqrt"):
        math.sqrt(x[0])


@pytest.mark.parametrize("n", [2, 5])
def test_a_stress_from_another_mesh_is_saved_where_it_belongs(tmp_path, n):
    stress = fl.Space(fl.unit_square(n), "Q1", "tensor").interpolate(lambda x, y: ((x, 0), (0, y)))
    flow = fl.solve(fl.unit_square(3), "Q2/Q1", stokes, LID)
    dataclasses.replace(flow, stress=stress).save(tmp_path / "a.vtu")
    saved = meshio.read(tmp_path / "a.vtu")
    assert saved.point_data["stress"][:, [0, 4]] == pytest.approx(saved.points[:, :2])


def test_a_compressibility_that_varies():
    """u = (x², 0) has p = -2x / β."""
    beta = lambda x, y: 1 + x
    form = lambda u, p, v, q: stokes(u, p, v, q) - inner(beta * p, q)
    problem = fl.Problem(
        force=lambda x, y: (-2 - 2 / (1 + x) ** 2, 0), elsewhere=lambda x, y: (x**2, 0)
    )
    flow = fl.solve(fl.unit_square(16), "Q2/Q1", form, problem)
    assert (flow.pressure - (lambda x, y: -2 * x / (1 + x))).norm() < 1e-3


def test_coefficients_of_every_kind():
    mesh, (x, y) = two_squares(3, "tri"), probes(2)
    coarse = fl.Space(two_squares(1, "tri"), "P1").interpolate(lambda x, y: 1 + y)
    ways = [
        lambda x, y: 1 + y,
        fl.Space(mesh, "P1").interpolate(coarse),
        coarse,
        lambda x, y: float(y) + 1,
    ]
    flows = [
        fl.solve(mesh, "P2/P1", lambda u, p, v, q, c=c: stokes(u, p, v, q) + inner(c * u, v), LID)
        for c in ways
    ]
    tensor = lambda x, y: ((1 + y, 0), (0, 1 + y))
    flows.append(
        fl.solve(mesh, "P2/P1", lambda u, p, v, q: stokes(u, p, v, q) + inner(tensor @ u, v), LID)
    )
    for flow in flows[1:]:
        np.testing.assert_allclose(flow.velocity(x, y), flows[0].velocity(x, y), atol=1e-12)


def test_no_law_is_guessed(tmp_path):
    problem = fl.problems.polynomial_cavity()
    flow = fl.solve(fl.unit_square(4), "Q2/Q1", stokes, problem)
    assert flow.errors() == pytest.approx(fl.stokes(flow.mesh, "Q2/Q1", problem).errors())
    with pytest.raises(fl.InputError, match="does not guess its law"):
        flow.stress(0.5, 0.5)
    assert flow.plot().axes
    flow.save(tmp_path / "a.vtu")
    dataclasses.replace(flow, stress=2 * flow.velocity.strain).save(tmp_path / "b.vtu")
    assert list(meshio.read(tmp_path / "a.vtu").point_data) == ["velocity", "pressure"]
    assert "stress" in meshio.read(tmp_path / "b.vtu").point_data

    def three(u, p, sigma, v, q, tau):
        return (
            inner(sigma - 2 * strain(u), tau) + inner(sigma, grad(v)) + incompressible(u, p, v, q)
        )

    flow = fl.solve(flow.mesh, "T12", three, problem)
    assert "stress_l2" not in flow.errors()
    gradient = fl.as_field(flow.mesh, problem.exact.gradient, (2, 2))
    stated = dataclasses.replace(problem.exact, stress=gradient + gradient.T)
    assert flow.errors(stated) == pytest.approx(fl.three_field(flow.mesh, "T12", problem).errors())


def test_a_manufactured_force_is_not_taken_for_that_of_another_equation():
    form = lambda u, p, v, q: stokes(u, p, v, q) + inner(grad(u) @ u, v)
    x, y = sympy.symbols("x y")
    mesh, problem = uneven("tri"), fl.manufactured((y**2, x**2), x)
    with pytest.warns(UserWarning, match="posed"):
        fl.solve(mesh, "P2/P1", form, problem).errors()
    assert (
        max(fl.solve(mesh, "P2/P1", form, problem.posed("navier_stokes")).errors().values()) < 1e-9
    )


def adding(term, problem=LID):
    form = lambda u, p, v, q: stokes(u, p, v, q) + term(u, p, v, q)
    return lambda: fl.solve(fl.unit_square(3), "Q2/Q1", form, problem)


def solving(form, elements="Q2/Q1", problem=LID, **options):
    return lambda: fl.solve(fl.unit_square(3), elements, form, problem, **options)


MISTAKES = {
    "u and u has no test function": adding(lambda u, p, v, q: inner(u, u)),
    "two test functions, v and v": adding(lambda u, p, v, q: inner(v, v)),
    "two test functions, q and v": adding(lambda u, p, v, q: inner(q * v, u)),
    "joins the test function v with u": adding(lambda u, p, v, q: inner(u, v - u)),
    "linear in its test functions": adding(lambda u, p, v, q: inner(p, abs(q))),
    r"grad\(u\) is a tensor \(2, 2\) and v is a vector": adding(
        lambda u, p, v, q: inner(grad(u), v)
    ),
    "tensor times a vector use @": adding(lambda u, p, v, q: inner(grad(u) * u, v)),
    "one shape can be added": adding(lambda u, p, v, q: inner(u + p, v)),
    "for a scalar use": adding(lambda u, p, v, q: inner(p @ u, v)),
    "div needs a vector": adding(lambda u, p, v, q: inner(div(p), q)),
    "strain needs a vector": adding(lambda u, p, v, q: inner(strain(p), v)),
    r"vector \(3,\)": adding(lambda u, p, v, q: inner((0, 0, 1), v)),
    "run from 0 to 1, not to 2": adding(lambda u, p, v, q: inner(u[2], q)),
    "not inside a cell": adding(lambda u, p, v, q: inner(p * normal, v)),
    "second derivative": adding(lambda u, p, v, q: inner(div(grad(u)), v)),
    "space.interpolate": adding(lambda u, p, v, q: inner(grad(lambda x, y: x), v)),
    "Did you mean 'top'": adding(lambda u, p, v, q: inner(u, v, on="tpo")),
    "goes inside it": adding(lambda u, p, v, q: cell_size * inner(u, v)),
    "scaled by a number only": adding(lambda u, p, v, q: (lambda x, y: x) * inner(u, v)),
    "Only integrals can be added": adding(lambda u, p, v, q: dot(u, v)),
    "np.maximum": adding(lambda u, p, v, q: inner(max(p, 0), q)),
    "np.sum cannot": adding(lambda u, p, v, q: inner(np.sum(u), q)),
    "has no values": adding(lambda u, p, v, q: u.norm() * inner(u, v)),
    r"infinite or NaN at rest.*1e-8 \+": adding(lambda u, p, v, q: inner(dot(u, u) ** -0.2 * u, v)),
    "equation is missing: no term has q": solving(
        lambda u, p, v, q: inner(grad(u), grad(v)) - inner(p, div(v))
    ),
    "pressure p is in no term": solving(
        lambda u, p, v, q: inner(grad(u), grad(v)) - inner(div(u), q)
    ),
    "no term has tau": solving(
        lambda u, p, s, v, q, tau: stokes(u, p, v, q) + inner(s, grad(v)), "T12"
    ),
    "velocity undetermined.*\n.*singular": solving(incompressible),
    "no viscous term": solving(
        lambda u, p, v, q: inner(div(u), div(v)) + incompressible(u, p, v, q)
    ),
    "stress undetermined": solving(
        lambda u, p, s, v, q, t: stokes(u, p, v, q) + inner(s, grad(v)) + inner(grad(u), t), "T12"
    ),
    "slide in x and y": solving(stokes, problem=fl.Problem(traction=dict.fromkeys(SLIP, 0))),
    r"take 4 arguments, \(u, p, v, q\), but it takes \(u, v\)": solving(lambda u, v: inner(u, v)),
    "take 6 arguments": solving(stokes, "T12"),
    "`return` missing": solving(lambda u, p, v, q: None),
    "Add the equations up": solving(lambda u, p, v, q: (inner(u, v), inner(p, q))),
    "problem must be a Problem": solving(LID, problem=stokes),
    "form must be a function": solving("stokes"),
    "start must be a Flow": solving(stokes, start=0),
    "did not converge in 1 steps.*max_steps": solving(
        lambda u, p, v, q: stokes(u, p, v, q) + 50 * inner(grad(u) @ u, v), max_steps=1
    ),
    "all 114 unknowns": lambda: fl.System(fl.unit_square(3), "Q2/Q1", stokes, LID).flow([1]),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_mistake(message):
    with pytest.raises(fl.InputError, match=message):
        MISTAKES[message]()


def test_a_boundary_term_on_a_wall_that_was_not_freed_is_pointed_out():
    with pytest.warns(UserWarning, match="no-slip wall"):
        adding(lambda u, p, v, q: inner(u, v, on="bottom"))()


def test_a_nonlinear_or_lagged_term_is_iterated_in_any_solver():
    from femlite.core.i_forms import lagged
    from femlite.core.l_solve import solution

    mesh = fl.unit_square(3)
    for drag, same in [(lagged, lambda u: u), [lambda u: dot(u, u) * u] * 2]:
        first, second = (
            lambda u, p, v, q, f=f: stokes(u, p, v, q) + 9 * inner(f(u), v) for f in (drag, same)
        )
        flow = solution(fl.System(mesh, "Q2/Q1", first, LID))
        assert_same(flow, fl.solve(mesh, "Q2/Q1", second, LID))


def ball(inside):
    return lambda x, y: np.where((x - 0.5) ** 2 + (y - 0.5) ** 2 < 0.06, inside, 1)


EXTREMES = {
    "Darcy": lambda u, v: 1e9 * inner(u, v),
    "a stiff body": lambda u, v: inner(ball(1e8) * strain(u), strain(v)),
    "a soft bubble": lambda u, v: inner(ball(1e-8) * strain(u), strain(v)),
    "rotation": lambda u, v: 1e-6 * inner(grad(u), grad(v)) + inner((-u[1], u[0]), v),
    "waves": lambda u, v: inner(grad(u), grad(v)) - 1500 * inner(u, v),
    "grad-div": lambda u, v: inner(grad(u), grad(v)) + 1e8 * inner(div(u), div(v)),
    "a penalty": lambda u, v: inner(grad(u), grad(v)) + 1e10 * inner(u[0], v[0], on="top"),
}


def test_a_stiff_plug_is_no_spurious_mode_and_does_not_hide_one():
    plug = lambda x, y: 1e12 * (abs(x - 0.5) < 0.125)
    form = lambda u, p, v, q: stokes(u, p, v, q) + inner(plug * u, v)
    problem = fl.Problem(velocity={"left": parabola}, traction={"right": 0})
    flow = fl.solve(fl.unit_square(16), "Q2/P1disc", form, problem)
    assert flow.velocity[0].integral() == pytest.approx(2 / 3, rel=1e-6)
    assert flow.pressure(0, 0.5) == pytest.approx(1e12 / 4 * 2 / 3, rel=0.03)  # Darcy's law
    with pytest.warns(fl.SpuriousModeWarning):
        fl.solve(fl.unit_square(8), "Q1/Q1", form, LID)


@pytest.mark.parametrize("name", EXTREMES)
def test_extreme_forms_against_a_dense_solve(name):
    form = lambda u, p, v, q: EXTREMES[name](u, v) + incompressible(u, p, v, q)
    given = fl.unit_square(8), "Q2/Q1", form, fl.Problem(lambda x, y: (y, x * y), velocity=SLIP)
    system = fl.System(*given)
    x, free = np.zeros(system.size), system.free[:-1]
    x[free] = np.linalg.solve(system.matrix()[free][:, free].toarray(), -system.residual()[free])
    assert_same(fl.solve(*given), system.flow(x), 1e-5)
