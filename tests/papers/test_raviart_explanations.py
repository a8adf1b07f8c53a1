"""The reasons that lessons 00 to 03 and their solutions give, each with what could refute it."""

import runpy

import numpy as np
import pytest
from scipy.linalg import eigvalsh, null_space

import femlite as fl
from femlite import forms
from femlite.exercises import check
from femlite.forms import div, grad, inner
from femlite.papers import raviart
from tests.project.tree import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::femlite.SpuriousModeWarning")
EXAMPLE_1 = "P2+/P1disc"
STIRRING = fl.Problem(force=lambda x, y: (100 * (y - 0.5), 100 * (0.5 - x)))


def solutions(lesson):
    return runpy.run_path(str(ROOT / "course" / "solutions" / f"lesson{lesson}.py"))


def test_p1_p0_does_not_lock_with_both_diagonals():
    squares = fl.unit_square(8, "quad")
    points = np.vstack([squares.points, squares.points[squares.cells].mean(axis=1)])
    around = enumerate(squares.cells, start=len(squares.points))
    crossed = fl.Mesh(points, [(c[k - 1], c[k], centre) for centre, c in around for k in range(4)])
    assert round(fl.stokes(crossed, "P1/P0", STIRRING).velocity.norm(), 3) == 0.483


def test_the_lids_oscillation_is_a_varying_checkerboard_that_is_barely_felt():
    felt = []
    for n in (9, 19):
        mesh = fl.unit_square(n, "quad")
        b = fl.blocks(mesh, "Q1/Q0")
        A, B = b.A[b.free][:, b.free].toarray(), b.B[:, b.free].toarray()
        board = (-1) ** np.floor(n * b.pressure.positions).sum(axis=1)
        q = board * np.cos(np.pi * b.pressure.positions[:, 0])
        felt.append(np.sqrt(q @ B @ np.linalg.solve(A, B.T @ q) / (q @ b.M @ q)))
        p = fl.stokes(mesh, "Q1/Q0", fl.problems.lid_driven_cavity()).pressure.coefficients
        assert abs(p @ board) < 1e-6
        assert abs(p @ q) > 0.5 * np.linalg.norm(p) * np.linalg.norm(q)
    assert felt[0] / felt[1] == pytest.approx(19 / 9, rel=0.1)


def test_only_the_top_corner_cells_feel_the_lid():
    b = fl.blocks(fl.unit_square(8, "quad"), "Q1/Q0", fl.problems.lid_driven_cavity())
    flows = b.B @ b.conditions.values
    assert flows[[56, 63]] == pytest.approx([1 / 16, -1 / 16])
    assert abs(np.delete(flows, [56, 63])).max() < 1e-14


def test_a_small_penalty_gives_back_the_oscillating_pressure():
    mesh, penalised = fl.unit_square(8, "tri"), solutions("01")["penalised"]
    flow = fl.solve(mesh, "P1/P1", lambda u, p, v, q: penalised(u, p, v, q, 1e-6), STIRRING)
    assert flow.spurious == 0
    assert (flow.pressure - fl.stokes(mesh, "P1/P1", STIRRING).pressure).norm() < 0.01


def test_the_corner_pressure_is_spurious():
    b = fl.blocks(fl.distort(fl.unit_square(3, "tri"), 0.4, "random"), "P2/P1disc")
    (corner,) = np.flatnonzero((b.pressure.positions == (1, 0)).all(axis=1))
    q = np.zeros(b.pressure.size)
    q[b.pressure.dofs[(b.pressure.dofs == corner).any(axis=1)]] = -1
    q[corner] = 3
    assert abs(q @ b.B[:, b.free]).max() < 1e-14


def test_a_bubble_barely_feels_a_pressure_that_varies_along_a_thin_triangle():
    b = fl.blocks(fl.Mesh([(0, 0), (0.01, 0), (0.01, 1)], [(0, 1, 2)]), EXAMPLE_1)
    worst = fl.inf_sup(b.mesh, EXAMPLE_1)
    slope = worst.modes[0].gradient(0.008, 0.3) * [0.01, 1]  # the change across, and along
    assert worst.constant < 0.01 and abs(slope[0]) < 1e-3 * abs(slope[1])


@pytest.mark.parametrize(("pair", "low", "high"), [(EXAMPLE_1, 0.9, 1), ("CR/P0", 1.39, 2**0.5)])
def test_the_divergence_needs_its_root_two_only_in_example_2(pair, low, high):
    b = fl.blocks(fl.unit_square(4, "tri"), pair)
    D, free = inner(div(b.velocity), div(b.velocity)), np.ix_(b.free, b.free)
    assert low < np.sqrt(eigvalsh(D.toarray()[free], b.A.toarray()[free])[-1]) <= high + 1e-12


@pytest.mark.parametrize(("distortion", "felt"), [(0, False), (0.4, True)])
def test_on_the_even_mesh_no_velocity_feels_a_quadratic_less_its_tangent_planes(distortion, felt):
    mesh = fl.distort(fl.unit_square(4, "tri"), distortion, "random")
    b = fl.blocks(mesh, EXAMPLE_1)
    rest = fl.Field(mesh, lambda points: (points.x - points.centres.x).prod(axis=-1), (), 2)
    system = fl.System(
        mesh,
        EXAMPLE_1,
        lambda u, p, v, q: inner(u, v) + inner(p, q) + inner(rest, div(v)),
        fl.Problem(),
    )
    assert (abs(system.residual()[b.free]).max() > 1e-14) == felt


def test_most_of_example_2s_error_comes_with_discretising_the_convection():
    lid, known = fl.problems.lid_driven_cavity(100), raviart.cavity_profile(100, "u")
    u = fl.navier_stokes(raviart.cavity_mesh(16), EXAMPLE_1, lid).velocity
    force = lambda x, y: tuple(-np.einsum("kd...,d...->k...", u.gradient(x, y), u(x, y)))
    given = fl.Problem(velocity=lid.velocity, viscosity=lid.viscosity, force=force)
    assert round(known.distance(fl.stokes(raviart.cavity_mesh(8), "CR/P0", given)), 2) == 0.14


def test_3_7_fails_for_velocities_that_jump():
    b = fl.blocks(fl.unit_square(3, "tri"), "CR/P0")
    w = np.zeros(b.velocity.size)
    w[b.free] = null_space(b.B[:, b.free].toarray()).sum(axis=1)
    w = fl.DiscreteField(b.velocity, w)
    assert w.divergence.norm() < 1e-12
    assert (
        abs(forms.convection(w) - forms.convection(w, skew=False))[b.free][:, b.free].max() > 1e-3
    )


def test_the_distance_that_is_left_at_100_is_ghias():
    """Two different methods agree with each other far better than with the published values."""
    lid, known = fl.problems.lid_driven_cavity(100), raviart.cavity_profile(100, "v")
    first, second = (
        fl.navier_stokes(raviart.cavity_mesh(32, cell), pair, lid).velocity(known.positions, 0.5)[1]
        for cell, pair in [("tri", EXAMPLE_1), ("quad", "Q2/Q1")]
    )
    assert 10 * abs(first - second).max() < abs(first - known.values).max()


def test_the_smaller_pressure_space_leaves_more_divergence():
    mesh, lid = raviart.cavity_mesh(8), fl.problems.lid_driven_cavity(1000)
    left = [fl.navier_stokes(mesh, e, lid).velocity.divergence.norm() for e in [EXAMPLE_1, "P2/P1"]]
    assert left[1] > 2 * left[0]


def test_the_upper_bounds_for_3_4_lie_above_the_estimates():
    problem, N = fl.problems.polynomial_cavity(viscosity=2), 1 / (2 * np.pi)
    estimate = raviart.estimate_uniqueness(fl.unit_square(4, "tri"), EXAMPLE_1, problem, starts=1)
    assert estimate.N < N and estimate.force_norm < 2 * 256 / 35 + N * (256 / 35) ** 2


def test_the_terms_of_exercise_03_6_make_a_step_of_newtons_method():
    mesh, problem = fl.unit_square(3, "tri"), fl.Problem(force=lambda x, y: (y, 0), viscosity=0.01)
    w, terms = fl.stokes(mesh, EXAMPLE_1, problem).velocity, solutions("03")["newton_terms"]

    def form(u, p, v, q):
        return 0.01 * inner(grad(u), grad(v)) + terms(w, u, v) - inner(p, div(v)) - inner(div(u), q)

    for _ in range(3):
        w = fl.solve(mesh, EXAMPLE_1, form, problem).velocity
    assert (w - fl.navier_stokes(mesh, EXAMPLE_1, problem).velocity).norm() < 1e-9


@pytest.mark.parametrize("decimals", [4, 5, 6])
def test_exercise_03_2_accepts_the_precision_that_it_asks_for(decimals):
    assert check("03.2", [np.round(a, decimals) for a in solutions("03")["SOLUTIONS"]["03.2"]])
