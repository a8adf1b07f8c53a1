"""The solvers against exact solutions, and against dense linear algebra."""

import numpy as np
import pytest
import sympy
from scipy.linalg import eigh, null_space

import femlite as fl
from femlite import forms
from tests.core.helpers import probes, shuffled, two_squares, uneven

LID = fl.problems.lid_driven_cavity()
parabola = lambda x, y: (4 * y * (1 - y), 0)


@pytest.mark.parametrize("solver", [fl.stokes, fl.navier_stokes])
@pytest.mark.parametrize(
    ("cell", "pair"),
    [("tri", "P2/P1"), ("tri", "P2+/P1disc"), ("quad", "Q2/Q1"), ("quad", "Q2/P1disc")],
)
def test_poiseuille_flow_and_its_forces(solver, cell, pair):
    problem = fl.Problem(viscosity=0.1, velocity={"left": parabola}, traction={"right": (0, 0)})
    flow = solver(shuffled(uneven(cell)), pair, problem)
    x, y = probes(2)
    np.testing.assert_allclose(flow.velocity(x, y), [4 * y * (1 - y), 0 * x], atol=1e-9)
    np.testing.assert_allclose(flow.pressure(x, y), 0.8 * (1 - x), atol=1e-9)
    np.testing.assert_allclose(flow.stress(x, y)[0, 1], 0.4 - 0.8 * y, atol=1e-9)
    np.testing.assert_allclose(flow.vorticity(x, y), 8 * y - 4, atol=1e-8)
    forces = [flow.force(part) for part in ("bottom", "top", "left", "right")]
    np.testing.assert_allclose(forces, [(0.4, -0.4), (0.4, 0.4), (-0.8, 0), (0, 0)], atol=1e-9)


def test_the_force_on_half_an_inlet_includes_the_shear():
    mesh = fl.unit_square(4).mark("half", lambda x, y: (x == 0) & (y < 0.5))
    flow = fl.stokes(mesh, "Q2/Q1", fl.Problem(velocity={"left": parabola}, traction={"right": 0}))
    assert flow.force("half") == pytest.approx([-4, 1])


@pytest.mark.parametrize("elements", ["CR/P0/", "MINI/P1/", "P2/P1/P1disc"])
def test_the_forces_on_all_walls_balance_the_load(elements):
    problem = fl.Problem(force=lambda x, y: (y, x**2))
    mesh, (pair, stress) = uneven("tri", 4), elements.rsplit("/", 1)
    flow = fl.three_field(mesh, elements, problem) if stress else fl.stokes(mesh, pair, problem)
    assert sum(map(flow.force, mesh.boundaries)) == pytest.approx([1 / 2, 1 / 3])


def test_stream_function():
    flow = fl.stokes(fl.unit_square(12), "Q2/Q1", fl.problems.polynomial_cavity())
    exact = lambda x, y: -128 * (x * (1 - x) * y * (1 - y)) ** 2
    assert (flow.stream_function - exact).norm() < 3e-4
    assert flow.stream_function([0.3, 1], [0, 0.6]) == pytest.approx([0, 0], abs=1e-14)


@pytest.mark.parametrize("alpha", [0, 0.4, 1])
@pytest.mark.parametrize(
    ("cell", "elements"),
    [("quad", "T12"), ("quad", "MC1"), ("tri", "P2/P1/P1disc"), ("tet", "P2/P1/P1disc")],
)
def test_uniaxial_tension(cell, elements, alpha):
    """A traction, components left free and β > 0, against Hooke's law."""
    mesh, mu, lam = uneven(cell, 2), 2.0, 3.0
    d = mesh.dim
    rollers = {"left": (0, None, None), "bottom": (None, 0, None), "back": (None, None, 0)}
    problem = fl.Problem(
        viscosity=mu,
        velocity={name: u[:d] for name, u in rollers.items() if name in mesh.boundaries},
        traction={"right": (1, 0, 0)[:d], "top": 0} | ({"front": 0} if d == 3 else {}),
    )
    flow = fl.three_field(mesh, elements, problem, alpha, 1 / lam)
    strain = np.linalg.solve(2 * mu * np.eye(d) + lam, np.eye(d)[0])
    assert flow.velocity(*[1] * d) == pytest.approx(strain)
    assert flow.pressure(*[0.3] * d) == pytest.approx(-lam * strain.sum())
    np.testing.assert_allclose(
        flow.stress(*[0.3] * d), 2 * alpha * mu * np.diag(strain), atol=1e-10
    )
    np.testing.assert_allclose(flow.force("left"), np.eye(d)[0], atol=1e-10)


@pytest.mark.parametrize("beta", [1e-14, 1e-8, 1e-3, 10])
def test_a_closed_compressible_body_has_the_mean_pressure_that_its_dilation_gives(beta):
    flow = fl.three_field(
        uneven("quad"), "T12", fl.Problem(elsewhere=lambda x, y: (x, y)), 0.5, beta
    )
    assert flow.pressure(0.3, 0.4) == pytest.approx(-2 / beta)
    assert flow.velocity(0.3, 0.4) == pytest.approx([0.3, 0.4])


def test_later_parts_win_and_the_unnamed_rest_comes_last():
    mesh = fl.unit_square(2)
    corner = lambda parts: fl.stokes(mesh, "Q2/Q1", fl.Problem(velocity=parts)).velocity(0, 1)
    assert corner({"top": (1, 0)}) == pytest.approx([0, 0])
    assert corner({"left": (0, 2), "top": (1, 0)}) == pytest.approx([1, 0])
    assert corner({"top": (1, 0), "left": (0, 2)}) == pytest.approx([0, 2])
    assert corner({"left": (0, 2), "top": (1, None)}) == pytest.approx([1, 2])


def test_overlapping_tractions_are_not_added():
    mesh = fl.unit_square(2).mark("again", lambda x, y: x == 1)
    problem = fl.Problem(traction={"right": (5, 0), "again": (1, 0)})
    assert fl.stokes(mesh, "Q2/Q1", problem).pressure(0.5, 0.5) == pytest.approx(-1)


def test_crouzeix_raviart_takes_facet_means():
    flow = fl.stokes(
        fl.unit_square(2, "tri"), "CR/P0", fl.Problem(elsewhere=lambda x, y: (y**2, 0))
    )
    assert flow.velocity(0, 0.25)[0] == pytest.approx(0.25 / 3)


@pytest.mark.parametrize(
    ("cell", "pair"), [("tri", "CR/P0"), ("quad", "Q2/Q1"), ("quad", "Q1/Q0macro")]
)
def test_two_separate_pieces(cell, pair):
    """One closed and one open, each as if it were alone."""
    one, (x, y) = fl.unit_square(4, cell), probes(2)
    channel = fl.Problem(velocity={"left": parabola}, traction={"right": (0, 0)})
    both = fl.Problem(velocity={"top": (1, 0), "left2": parabola}, traction={"right2": (0, 0)})
    flow = fl.stokes(two_squares(4, cell), pair, both)
    for shift, problem in [(0, LID), (2, channel)]:
        alone = fl.stokes(one, pair, problem)
        np.testing.assert_allclose(flow.velocity(x + shift, y), alone.velocity(x, y), atol=1e-10)
        np.testing.assert_allclose(flow.pressure(x + shift, y), alone.pressure(x, y), atol=1e-9)
    check = fl.inf_sup(two_squares(4, cell), pair)
    assert (check.spurious, check.constant) == (0, pytest.approx(fl.inf_sup(one, pair).constant))


def test_an_interior_wall_carries_the_jump_in_pressure():
    square = fl.unit_square(4)
    plate = square.facets[(square.points[square.facets, 0] == 0.5).all(axis=1)]
    mesh = fl.Mesh(square.points, square.cells, {**square.boundaries, "plate": plate})
    problem = fl.Problem(velocity={"plate": 0}, traction={"left": (3, 0), "right": (-1, 0)})
    assert fl.stokes(mesh, "Q2/P1disc", problem).force("plate") == pytest.approx([2, 0])


def test_the_mismatch_that_interpolation_leaves_is_absorbed():
    problem = fl.Problem(velocity={"left": (2 / 3, 0), "right": parabola})
    flow = fl.stokes(fl.unit_square(4), "Q2/Q1", problem)
    assert flow.pressure.integral() == pytest.approx(0, abs=1e-10)
    assert flow.velocity(0.5, 0.5)[0] == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("elements", ["T12", "Q2/Q1/T15"])
def test_condensation_equals_the_full_solve(elements):
    full, condensed = (
        fl.three_field(uneven("quad", 5), elements, LID, condense=flag) for flag in (False, True)
    )
    for name in ("velocity", "pressure", "stress"):
        a, b = getattr(full, name), getattr(condensed, name)
        assert (a - b).norm() < 1e-11 * a.norm()


@pytest.mark.parametrize(
    ("cell", "pair", "count"), [("quad", "Q1/Q0", 1), ("tri", "P1/P1", 7), ("tri", "P1/P0", 21)]
)
def test_spurious_modes_are_named_and_left_out(cell, pair, count):
    mesh = fl.unit_square(6, cell)
    with pytest.warns(fl.SpuriousModeWarning, match=f"{pair} has {count} spurious") as caught:
        flow = fl.stokes(mesh, pair, LID)
    assert caught[0].filename == __file__
    # Against the least-squares solution, with the pressure in an orthonormal basis.
    blocks = fl.blocks(mesh, pair, LID)
    root = np.linalg.inv(np.linalg.cholesky(blocks.M.toarray()))
    A, B, free = blocks.A.toarray(), root @ blocks.B.toarray(), blocks.free
    lift = blocks.conditions.values
    K = np.block([[A[free][:, free], -B[:, free].T], [-B[:, free], 0 * root]])
    x = np.linalg.lstsq(K, np.r_[-A[free] @ lift, B @ lift], rcond=1e-10)[0]
    np.testing.assert_allclose(flow.velocity.coefficients[free], x[: len(free)], atol=1e-7)
    np.testing.assert_allclose(flow.pressure.coefficients, root.T @ x[len(free) :], atol=1e-5)


def test_the_worst_modes_attain_their_values():
    mesh = fl.unit_square(8)
    check, blocks = fl.inf_sup(mesh, "Q1/Q0", modes=4), fl.blocks(mesh, "Q1/Q0")
    A, B = blocks.A[blocks.free][:, blocks.free].toarray(), blocks.B[:, blocks.free].toarray()
    S = B @ np.linalg.solve(A, B.T)
    assert abs(check.modes[0].coefficients) == pytest.approx(np.ones(64))  # the checkerboard
    assert np.square(check.values) == pytest.approx(eigh(S, blocks.M.toarray())[0][1:5], abs=1e-8)
    for mode, value in zip(check.modes, check.values, strict=True):
        assert mode.coefficients @ S @ mode.coefficients == pytest.approx(value**2, abs=1e-8)


@pytest.mark.parametrize("divergence_free", [True, False])
@pytest.mark.parametrize(
    ("cell", "elements"),
    [
        ("quad", "Q2/P1disc/Q1"),
        ("quad", "Q1/Q0/Q1"),
        ("quad", "Q2/Q1/Q2disc"),
        ("tri", "P2/P1/P1"),
        ("tri", "P2/P1/P2"),
    ],
)
def test_stress_constants_against_dense_algebra(cell, elements, divergence_free):
    mesh = fl.unit_square(5, cell)
    blocks, check = fl.blocks(mesh, elements), fl.stress_inf_sup(mesh, elements, divergence_free)
    free = blocks.free
    Z = null_space(blocks.B[:, free].toarray()) if divergence_free else np.eye(len(free))
    C, E = blocks.C[:, free] @ Z, Z.T @ (blocks.E[free][:, free] @ Z)
    values = eigh(C.T @ np.linalg.solve(blocks.M_stress.toarray(), C), E)[0]
    assert check.spurious == (values < 1e-10).sum()
    assert check.reduced == pytest.approx(np.sqrt(values[check.spurious]), rel=1e-5)


def test_inf_sup_on_a_large_mesh():
    """The independent values fall from 0.4748 to 0.4554 as n goes from 4 to 16."""
    check = fl.inf_sup(fl.unit_square(64), "Q2/Q1")
    assert check.spurious == 0
    assert 0.44 < check.constant < 0.4554
    assert fl.inf_sup(fl.unit_square(40, "tri"), "P1/P0").spurious == 4 * 40 - 3


@pytest.mark.parametrize("length", [1e2, 3e3])
def test_a_long_channel_is_not_mistaken_for_a_singular_one(length):
    mesh = fl.rectangle(np.linspace(0, length, 30), [0, 0.5, 1])
    problem = fl.Problem(velocity={"left": parabola, "right": parabola})
    assert fl.three_field(mesh, "T12", problem).pressure(0, 0.5) == pytest.approx(4 * length)


def test_the_skew_form_conserves_energy_and_the_plain_form_does_not():
    blocks = fl.blocks(uneven("tri"), "P2/P1")
    w = blocks.velocity.interpolate(lambda x, y: (x, y))
    v = np.zeros(blocks.velocity.size)
    v[blocks.free] = 1
    assert v @ forms.convection(w) @ v == pytest.approx(0, abs=1e-14)
    assert v @ forms.convection(w, skew=False) @ v == pytest.approx(
        -(fl.DiscreteField(blocks.velocity, v).norm() ** 2)
    )


@pytest.mark.parametrize("form", ["skew", "plain"])
def test_newton_is_quadratic_and_agrees_with_picard(form):
    problem = fl.Problem(viscosity=0.03, velocity={"left": parabola}, traction={"top": (0, 0)})
    newton, picard = (
        fl.navier_stokes(uneven("quad", 5), "Q2/P1disc", problem, method=method, form=form)
        for method in ("newton", "picard")
    )
    residuals = [step.residual for step in newton.history]
    assert len(residuals) <= 6 < len(picard.history)
    assert residuals[3] < 100 * residuals[2] ** 2
    assert (newton.velocity - picard.velocity).norm() < 1e-7


def test_a_failed_iteration_keeps_its_history_and_says_what_to_try():
    mesh, problem = fl.unit_square(8), fl.problems.lid_driven_cavity(5000)
    with pytest.raises(fl.ConvergenceError, match="Try continuation=True") as caught:
        fl.navier_stokes(mesh, "Q2/Q1", problem, continuation=False, max_steps=6)
    assert len(caught.value.history) == 7


def test_a_good_start_saves_steps():
    mesh = fl.unit_square(8)
    near = fl.navier_stokes(mesh, "Q2/Q1", fl.problems.lid_driven_cavity(350))
    cold, warm = (
        fl.navier_stokes(mesh, "Q2/Q1", fl.problems.lid_driven_cavity(400), start=start)
        for start in (None, near)
    )
    assert len(warm.history) < len(cold.history)
    assert (cold.velocity - warm.velocity).norm() < 1e-8


def test_a_manufactured_force_follows_the_solver():
    x, y, beta = sympy.symbols("x y beta")
    problem = fl.manufactured((y**2 - beta * x**2 / 2, x**2), x, viscosity=0.3)
    mesh = uneven("tri")
    for flow in (
        fl.stokes(mesh, "P2/P1", problem),
        fl.navier_stokes(mesh, "P2/P1", problem),
        fl.three_field(mesh, "P2/P1/P1disc", problem, alpha=0.7, beta=0.5),
    ):
        assert max(flow.errors().values()) < 1e-8


def test_a_study_reports_orders_and_shows_progress_only_when_long(capsys):
    study = fl.convergence(lambda n: {"e": 3 / n**2}, [2, 4, 10])
    assert study["e order"] == [None, pytest.approx(2), pytest.approx(2)]
    assert capsys.readouterr().err == ""
    fl.convergence(lambda n: {"e": 1 / n}, range(1, 13))
    assert "/12" in capsys.readouterr().err


def test_changing_a_matrix_does_not_change_later_solves():
    mesh = fl.unit_square(3)
    before = fl.stokes(mesh, "Q2/Q1", LID).pressure(0.2, 0.9)
    fl.blocks(mesh, "Q2/Q1").B.data[:] = 0
    assert fl.stokes(mesh, "Q2/Q1", LID).pressure(0.2, 0.9) == before


def test_shapes_of_values():
    flow = fl.three_field(fl.unit_square(2), "T12", LID)
    for x, y, shape in [(0.5, 0.5, ()), ([0.1, 0.2], 1, (2,)), ([[0], [1]], [0, 0.5, 1], (2, 3))]:
        assert flow.velocity(x, y).shape == (2, *shape)
        assert flow.pressure(x, y).shape == shape
        assert flow.stress(x, y).shape == (2, 2, *shape)


def test_condensation_counts_the_same_spurious_modes():
    with pytest.warns(fl.SpuriousModeWarning, match="1 spurious"):
        flow = fl.three_field(fl.unit_square(4), "Q1/Q0/T12", LID, condense=True)
    assert flow.spurious == 1
