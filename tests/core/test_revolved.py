"""Flow about an axis: exact solutions, calculus against Cartesian 3D, and the refusals."""

import meshio
import numpy as np
import pytest
import sympy

import femlite as fl
from femlite import forms
from femlite.forms import div, dot, grad, inner, normal, strain
from tests.core.helpers import probes, uneven

x, y, z = sympy.symbols("x y z")
POISEUILLE = fl.Problem(
    viscosity=3,
    velocity={"left": lambda x, y: (2 * (1 - y**2), 0), "right": (None, 0), "top": (0, 0)},
    exact=fl.Exact(
        lambda x, y: (2 * (1 - y**2), 0),
        lambda x, y: ((0, -4 * y), (0, 0)),
        lambda x, y: 24 - 24 * x,
    ),
)


def pipe(n=3, cell="quad"):
    return fl.unit_square(n, cell).revolved()


@pytest.mark.parametrize(
    ("solve", "elements", "options"),
    [(s, e, {}) for s in (fl.stokes, fl.navier_stokes) for e in ("P2/P1", "P2+/P1disc", "Q2/Q1")]
    + [
        (fl.three_field, e, {"alpha": alpha})
        for e in ("T12", "T15", "Q2/Q1/T15", "MC1", "MC2", "P2/P1/P1disc")
        for alpha in (0, 0.5, 1)
    ]
    + [(fl.three_field, "T12", {"condense": True})],
)
def test_hagen_poiseuille_flow_is_exact(solve, elements, options):
    flow = solve(pipe(3, "tri" if elements[0] == "P" else "quad"), elements, POISEUILLE, **options)
    assert max(flow.errors().values()) < 1e-10
    assert flow.force("top") == pytest.approx([24 * np.pi, 0])
    assert flow.force("left") == pytest.approx([-24 * np.pi, 0])
    assert flow.force("bottom") == pytest.approx([0, 0])
    assert flow.vorticity(0.3, 0.5) == pytest.approx(2)


def test_stokes_stream_function():
    psi, r = fl.stokes(pipe(8), "Q2/Q1", POISEUILLE).stream_function, np.linspace(0, 1, 30)
    assert psi(0.4, r) == pytest.approx(r**2 - r**4 / 2, abs=3e-4)


def test_a_stretched_thread_has_a_hoop_stress(tmp_path):
    """u = (2x, -y), pulled by a traction: Trouton's viscosity is three times the shear's."""
    problem = fl.Problem(velocity={"left": (0, None)}, traction={"right": (6, 0), "top": 0})
    flow = fl.three_field(uneven("quad").revolved(), "T12", problem)
    for point in [(0.3, 0.7), (0.5, 0), (0, 0)]:
        assert flow.stress(*point) == pytest.approx(np.diag([4, -2, -2]), abs=1e-9)
        assert flow.velocity.strain(*point) == pytest.approx(np.diag([2, -1, -1]), abs=1e-9)
    assert flow.force("left") == pytest.approx([6 * np.pi, 0])
    flow.save(tmp_path / "thread.vtu")
    assert meshio.read(tmp_path / "thread.vtu").point_data["stress"][:, 8] == pytest.approx(-2)


def test_the_force_of_a_constant_radial_velocity():
    """Both forms give the true force on a cone that blows, though their tractions differ."""
    mesh = fl.unit_square(16).moved(lambda x, y: (x, 1 + x * (1 - y) / 2 + y)).revolved()
    psi = -((1 + x / 2) ** 2) + (y - 1 - x / 2) ** 2
    u = (psi.diff(y) / y, -psi.diff(x) / y)  # (0, 1) on the cone y = 1 + x / 2
    made = fl.manufactured(u, 0)
    for solve, elements in [(fl.stokes, "Q2/Q1"), (fl.three_field, "Q2/Q1/T15")]:
        problem = fl.Problem(
            made.posed("stokes").on(mesh).force,
            velocity={"bottom": (0, 1)},
            elsewhere=made.elsewhere,
        )
        shear = (u[0].diff(y) + u[1].diff(x)) - u[0].diff(x)  # σ_x · (-1/2, 1)
        exact = sympy.Integral((2 * sympy.pi * y * shear).subs(y, 1 + x / 2), (x, 0, 1)).evalf()
        assert solve(mesh, elements, problem).force("bottom")[0] == pytest.approx(exact, rel=3e-3)


def in_space(entries):
    """The Cartesian 3D field of an axisymmetric vector or tensor, and its gradient at z = 0."""
    r = sympy.sqrt(y**2 + z**2)
    turn = sympy.Matrix([[1, 0, 0], [0, y / r, -z / r], [0, z / r, y / r]])
    F = sympy.Matrix(entries).subs(y, r)
    F = sympy.Array(turn * F * turn.T if F.cols == 3 else list(turn * F))
    at = lambda G: np.array(sympy.lambdify((x, y, z), G.tolist())(0.4, 0.7, 0), dtype=float)
    return at(F), np.stack([at(F.diff(d)) for d in (x, y, z)], axis=-1)


@pytest.mark.parametrize("computed", [False, True])
def test_calculus_agrees_with_cartesian_3d(computed):
    mesh, point = pipe(2), (0.4, 0.7)
    w, s = [x * y + 1, y * (x + y), 0], [[x * y, y**2, 0], [y**2, x + y, 0], [0, 0, x - 3 * y**2]]
    u = fl.Space(mesh, "Q2", "vector").interpolate(sympy.lambdify((x, y), w[:2]))
    sigma = fl.Space(mesh, "Q2", "tensor").interpolate(sympy.lambdify((x, y), s))
    if computed:
        u, sigma = (u[0], 2 * u[1] - u[1]), 2 * sigma - sigma.T
        u = fl.as_field(mesh, u, None)
    (U, dU), (S, dS) = in_space(w), in_space(s)
    outer = in_space(sympy.Matrix(w) * sympy.Matrix(w).T)
    for field, expected in [
        (grad(u), dU),
        (div(u), np.trace(dU)),
        (grad(u) @ u, (dU @ U)[:2]),
        (u @ grad(u), (U @ dU)[:2]),
        (grad(sigma), dS),
        (grad(sigma) @ u, dS @ U),
        (div(sigma), np.einsum("ijj->i", dS)[:2]),
        (grad(u) @ sigma, dU @ S),
        (dot(sigma[1], u), S[1] @ U),
        (grad(sigma @ u), np.einsum("ijd,j->id", dS, U) + S @ dU),
        (np.outer(u, u), outer[0]),
        (grad(np.outer(u, u)), outer[1]),
        (grad(u[1]), dU[1, :2]),
    ]:
        assert field(*point) == pytest.approx(expected, abs=1e-11)
    assert grad(u)(0.4, 0)[2, 2] == pytest.approx(0.4)


def test_matrices_from_spaces_agree_with_the_forms():
    mesh = uneven("quad", 2).revolved()
    blocks = fl.blocks(mesh, "T12")
    V, Q, T = blocks.velocity, blocks.pressure, blocks.stress
    for made, expected in [
        (inner(grad(V), grad(V)), blocks.A),
        (inner(forms.value(Q), div(V)), blocks.B),
        (inner(forms.value(T), strain(V)), blocks.C),
        (inner(forms.value(T), forms.value(T)), blocks.M_stress),
    ]:
        assert abs(made - expected).max() < 1e-12
    c = np.random.default_rng(0).normal(size=T.size)
    slope = grad(fl.DiscreteField(T, c))
    assert c @ inner(grad(T), grad(T)) @ c == pytest.approx(slope.norm() ** 2, rel=1e-4)
    assert T.components == ["xx", "yy", "xy", "hoop"] and mesh.volumes.sum() == pytest.approx(0.5)


def test_boundary_terms_carry_the_radius():
    """Friction on the wall of a pipe of radius 2: u = (4 - y²)/4 + 1/k."""

    def form(u, p, v, q):
        stokes = 2 * inner(strain(u), strain(v)) - inner(p, div(v)) - inner(div(u), q)
        return stokes + 5 * inner(u - dot(u, normal) * normal, v, on="top")

    slip = dict.fromkeys(["left", "right", "top"], (None, 0))
    mesh = pipe().moved(lambda x, y: (x, 2 * y)).refine()
    flow, (a, b) = fl.solve(mesh, "Q2/Q1", form, fl.Problem((1, 0), velocity=slip)), probes(2)
    assert flow.velocity(a, 2 * b)[0] == pytest.approx(1 - b**2 + 0.2)


@pytest.mark.parametrize("equation", ["navier_stokes", "three_field", "own"])
def test_manufactured_solutions(equation):
    beta = sympy.Symbol("beta")
    problem = fl.manufactured((x**2 + y**2 - beta * (x**2 / 2 + x * y), -x * y), x + y, 0.5)
    if equation == "navier_stokes":
        flow = fl.navier_stokes(pipe(), "Q2/Q1", problem)
    elif equation == "three_field":
        flow = fl.three_field(pipe(), "Q2/Q1/Q2disc", problem, 0.5, 2)
    else:

        def form(u, p, v, q):
            viscous = 0.5 * inner(grad(u), grad(v)) - inner(p, div(v)) - inner(div(u), q)
            return viscous + inner(grad(u) @ u, v)

        flow = fl.solve(pipe(), "Q2/Q1", form, problem.posed("navier_stokes"))
    assert max(flow.errors().values()) < 1e-9


@pytest.mark.parametrize("scheme", ["supg", "galerkin", "su"])
def test_oldroyd_b_in_a_pipe_and_in_a_thread(scheme):
    sheared = lambda x, y: ((4.8 * y**2, -6 * y, 0), (-6 * y, 0, 0), (0, 0, 0))
    problem = fl.Problem(viscosity=3, elsewhere=POISEUILLE.exact.velocity)
    flow = fl.oldroyd_b(pipe(), "MC2", problem, 0.1, 0.5, inflow={"left": sheared}, scheme=scheme)
    assert flow.stress(0.7, 0.6) == pytest.approx(np.array(sheared(0.7, 0.6)), abs=1e-8)

    stretched = np.diag([4 / (1 - 0.4), -2 / (1 + 0.2), -2 / (1 + 0.2)])
    thread = fl.Problem(elsewhere=lambda x, y: (2 * x, -y))
    flow = fl.oldroyd_b(pipe(), "T12", thread, 0.1, inflow={"top": stretched}, scheme=scheme)
    assert flow.stress(0.7, 0.1) == pytest.approx(stretched, abs=1e-8)
    with pytest.raises(fl.InputError, match=r"\(0, 0, hoop\)"):
        fl.oldroyd_b(pipe(), "T12", thread, 0.1, inflow={"top": np.eye(2)})


def test_recovery_gains_an_order():
    psi = (x * (1 - x) * y * (1 - y**2)) ** 2
    problem = fl.manufactured([sympy.cancel(e / y) for e in (psi.diff(y), -psi.diff(x))], x * y**2)
    flows = [fl.recover(fl.three_field(pipe(n), "Zhou", problem, alpha=0.5)) for n in (16, 32)]
    coarse, fine = (np.array(list(flow.errors().values())) for flow in flows)
    assert np.log2(coarse / fine).min() > 1.8


def test_round_off_does_not_lift_the_axis():
    mesh = fl.unit_square(2).moved(lambda x, y: (x, y + 1e-16 * np.sin(9 * x))).revolved()
    assert mesh.axis.tolist() == mesh.part("bottom").tolist()
    assert fl.distort(pipe(), 0.5).is_revolved and mesh.mark("a", lambda x, y: x < 1).is_revolved


def solved(elements="P2/P1", rule=None, **data):
    return lambda: fl.stokes(pipe(2, "tri"), elements, fl.Problem(**data), rule=rule)


def test_data_on_the_axis_are_reported():
    with pytest.warns(UserWarning, match="bottom.* prescribes u_x on the axis"):
        solved(velocity={"bottom": (0, 0)}, force=(0, 1))()
    with pytest.warns(UserWarning, match="the axis has no area"):
        solved(traction={"bottom": (1, 0)})()
    lid = {"top": (1, 0)}
    named, unnamed = solved(velocity=lid | {"bottom": (None, 0)})(), solved(velocity=lid)()
    assert named.velocity.coefficients == pytest.approx(unnamed.velocity.coefficients)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: fl.rectangle([0, 1], [-1, 1]).revolved(), r"\(0.0, -1.0\) is below the axis"),
        (lambda: pipe().moved(lambda x, y: (x, y - 0.1)), "below the axis"),
        (lambda: pipe(1).curved("bottom", lambda x, y: (x, x * (x - 1))), "below the axis"),
        (lambda: fl.unit_cube(1).revolved(), "Only a 2D mesh"),
        (solved(velocity={"bottom": (None, 1)}), "radial velocity"),
        (solved(velocity={"left": (0, 1)}, traction={"top": 0}), "radial velocity"),
        (solved(rule="corrected"), "points on the axis"),
        (solved("CR"), "CR cannot be the velocity on a revolved"),
        (solved(velocity={"left": (1, 0), "right": (1, 0), "top": (0, 1)}), "outflow of 6.283"),
        (solved(traction=dict.fromkeys(["left", "right", "top"], 0)), "can slide in x,"),
        (lambda: fl.stokes(pipe(), "Q2/Q1", fl.problems.polynomial_cavity()), "includes u_y / y"),
        (lambda: fl.stokes(fl.unit_square(2), "Q2/Q1", fl.manufactured((2 * x, -y), 0)), "is 1"),
        (lambda: solved()().stress + np.eye(2), "On a revolved mesh"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(fl.InputError, match=message):
        attempt()
