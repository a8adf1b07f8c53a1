"""Zhou's Lemma and Theorem, what happens outside their hypotheses, and elasticity."""

from functools import cache

import numpy as np
import pytest
import sympy
from scipy.linalg import null_space
from scipy.sparse.linalg import spsolve

import femlite as fl
from femlite.papers import zhou

FIELDS = ["velocity_h1", "pressure_l2", "stress_l2"]
PRINTED = "Q1/Q0macro/Q0coarse"


@cache
def solved(alpha=0.5, beta=0.0, elements="Zhou", kind="uniform", problem=None, sizes=(16, 32)):
    problem = problem or zhou.vortex()
    return [fl.three_field(zhou.macro_mesh(n, kind), elements, problem, alpha, beta) for n in sizes]


def recovered(flow):
    return fl.recover(flow).errors()


def orders(measure, flows, names=FIELDS):
    coarse, fine = map(measure, flows)
    return np.array([np.log2(coarse[name] / fine[name]) for name in names])


@pytest.mark.parametrize("beta", [0.0, 0.01, 1.0])
@pytest.mark.parametrize("alpha", [0.0, 0.1, 0.5, 0.9])
def test_order_one_raw_and_two_recovered(alpha, beta):
    flows, names = solved(alpha, beta), FIELDS if alpha else FIELDS[:2]
    assert orders(fl.Flow.errors, flows, names) == pytest.approx(1, abs=0.05)
    assert orders(recovered, flows, names).min() >= 1.9


@pytest.mark.parametrize(("alpha", "beta"), [(0.5, 0.0), (0.1, 1.0), (0.9, 0.01)])
def test_the_lemma_and_supercloseness_have_order_two(alpha, beta):
    flows = solved(alpha, beta)
    assert orders(zhou.lemma, flows, ["constitutive", "momentum", "mass", "B"]).min() > 1.85
    assert orders(zhou.supercloseness, flows).min() > 1.9


def test_the_dual_norms_are_those_of_the_discrete_equations_at_the_interpolants():
    """(30): the same residuals, from the matrices and the computed solution, with no integral."""
    alpha, beta, eta = 0.3, 0.2, 2.5
    problem = fl.problems.polynomial_cavity(viscosity=eta, pressure_scale=30)
    flow = fl.three_field(zhou.macro_mesh(6, "random widths"), "Zhou", problem, alpha, beta)
    b = fl.blocks(flow.mesh, "Zhou")
    u, _, p, sigma = zhou.exact_fields(flow)
    du = flow.velocity.coefficients - zhou.i_h(u).coefficients
    dp = flow.pressure.coefficients - fl.forms.project(b.pressure, p).coefficients
    ds = flow.stress.coefficients - zhou.j_h(sigma).coefficients
    momentum = b.C.T @ ds + 2 * (1 - alpha) * eta * b.E @ du - b.B.T @ dp
    expected = [
        np.linalg.norm(np.linalg.solve(np.linalg.cholesky(gram.toarray()), r))
        for r, gram in [
            (b.M_stress @ ds - 2 * alpha * eta * b.C @ du, b.M_stress),
            (momentum[b.free], b.E[b.free][:, b.free]),
            (b.B @ du + beta * b.M @ dp, b.M),
        ]
    ]
    expected.append(max(expected[0], 2 * alpha * expected[1], 2 * alpha * expected[2]))
    assert list(zhou.lemma(flow).values()) == pytest.approx(expected, rel=1e-6)


def test_the_printed_stress_space_has_order_one_only_and_is_singular_at_alpha_one():
    flows = solved(elements=PRINTED)
    assert orders(recovered, flows) == pytest.approx(1, abs=0.05)
    assert orders(zhou.lemma, flows, ["momentum", "B"]) == pytest.approx(1, abs=0.05)
    with pytest.raises(fl.SingularError, match="stress inf-sup"):
        fl.three_field(fl.unit_square(4), PRINTED, zhou.vortex(), alpha=1)


def test_the_effectivity_tends_to_one():
    coarse, fine = (
        np.array([zhou.effectivity(flow)[name] for name in FIELDS]) for flow in solved()
    )
    assert abs(fine - 1).max() < 0.005 < abs(coarse - 1).max() < 0.025
    assert list(zhou.effectivity(solved(0.0)[0])) == FIELDS[:2]


def test_the_estimate_needs_no_exact_solution_but_the_rest_do():
    lid = solved(problem=fl.problems.lid_driven_cavity(), sizes=(8, 16))
    assert [zhou.estimate(f)["velocity_h1"] for f in lid] == pytest.approx([1.24, 1.25], abs=0.005)
    for function in (zhou.lemma, zhou.supercloseness, zhou.effectivity):
        with pytest.raises(fl.InputError, match="exact solution"):
            function(lid[0])
    with pytest.raises(fl.InputError, match=r"flow\.raw"):
        zhou.estimate(fl.recover(lid[0]))
    with pytest.raises(fl.InputError, match="Q1 velocity"):
        zhou.estimate(fl.three_field(fl.unit_square(2), "T12", zhou.vortex()))


@pytest.mark.parametrize(
    ("kind", "low", "high"),
    [
        ("alternating", 1.9, 2.1),
        ("random widths", 1.9, 2.2),
        ("one distortion", 1.9, 2.1),
        ("zigzag", 0.9, 1.3),
        ("random corners", 1.2, 1.6),
    ],
)
def test_uneven_rectangles_keep_order_two_and_lasting_distortion_does_not(kind, low, high):
    found = orders(recovered, solved(kind=kind))
    assert low < found.min() and found.max() < high


@pytest.mark.parametrize("power", [0.5, 1.5, 2.5])
def test_a_corner_singularity_limits_the_order(power):
    flows = solved(problem=zhou.corner_flow(power))
    assert orders(fl.Flow.errors, flows) == pytest.approx(min(power, 1), abs=0.03)
    assert orders(recovered, flows) == pytest.approx(min(power, 2), abs=0.03)


def test_at_alpha_one_the_missing_checkerboard_costs_the_velocity_its_order():
    velocity, *others = orders(recovered, solved(1.0))
    assert velocity < 1.3 and min(others) > 1.9
    assert orders(recovered, solved(1.0, problem=fl.problems.polynomial_cavity())).min() > 1.9
    with pytest.warns(fl.SpuriousModeWarning):
        assert orders(recovered, solved(1.0, elements="Q1/Q0/Q0")).min() > 1.9


def test_at_alpha_one_it_is_the_mixed_derivative_of_the_pressure_that_matters():
    x, y = sympy.symbols("x y")
    waves = sympy.sin(2 * sympy.pi * x) + sympy.sin(2 * sympy.pi * y) + x * y
    flow = fl.three_field(fl.unit_square(8), "Zhou", fl.manufactured((0 * x, 0 * x), waves), 1)
    assert flow.velocity.gradient.norm() < 1e-6
    large = solved(1.0, problem=fl.problems.polynomial_cavity(pressure_scale=100))
    assert zhou.effectivity(large[1])["pressure_l2"] == pytest.approx(1, abs=0.01)


def test_the_missing_checkerboard_pushes_with_order_three_and_the_stress_constant_has_order_one():
    def sizes(flow):
        b, p = fl.blocks(flow.mesh, "Zhou"), zhou.exact_fields(flow)[2]
        r = fl.forms.load(fl.forms.div(b.velocity), zhou.j_tilde_h(p) - zhou.j_h(p))[b.free]
        force = np.sqrt(r @ spsolve(b.E[b.free][:, b.free].tocsc(), r))
        return {"force": force, "γ": fl.stress_inf_sup(flow.mesh, "Zhou", modes=1).constant}

    assert orders(sizes, solved(1.0), ["force", "γ"]) == pytest.approx([3, 1], abs=0.15)


def test_near_alpha_one_order_two_sets_in_late():
    coarse, fine = (orders(recovered, solved(0.99, sizes=s))[0] for s in [(16, 32), (32, 64)])
    assert coarse + 0.2 < fine < 2


def test_parallelograms_keep_order_two():
    meshes = [fl.distort(fl.unit_square(n), 0.5, "shear") for n in (16, 32)]
    flows = [fl.three_field(mesh, "Zhou", zhou.vortex(), 0.5) for mesh in meshes]
    assert orders(recovered, flows).min() > 1.9


def test_the_hourglass_velocity_at_alpha_one_against_a_difference_scheme():
    """For f = ∇p the velocity should be zero. Zhou's is a difference scheme on squares."""
    n, x, y = 8, *sympy.symbols("x y")
    problem = fl.manufactured((0 * x, 0 * x), x**2 * y**2)
    flow = fl.three_field(fl.unit_square(n), "Zhou", problem, alpha=1)

    left, right, t = np.eye(n, n - 1, -1), np.eye(n, n - 1), np.arange(1, n) / n
    mean, slope = (left + right) / 2, n * (right - left)  # from inner vertices to cells
    dx, dy = np.kron(slope, mean), np.kron(mean, slope)
    viscous = np.block(
        [[2 * dx.T @ dx + dy.T @ dy, dy.T @ dx], [dx.T @ dy, dx.T @ dx + 2 * dy.T @ dy]]
    )
    total, step = (np.kron(np.eye(n // 2), pair) for pair in ([1, 1], [1, -1]))
    halves = np.vstack([np.kron(total, total), np.kron(total, step), np.kron(step, total)])
    Z = null_space(halves @ np.hstack([dx, dy]))
    square = t**2 + 1 / (6 * n**2)  # the mean of t² under a hat function
    f = np.r_[np.kron(2 * t, square), np.kron(square, 2 * t)]
    expected = Z @ np.linalg.solve(Z.T @ viscous @ Z, Z.T @ f)
    assert abs(expected).max() > 1e-5
    found = flow.velocity(*np.meshgrid(t, t, indexing="ij")).ravel()
    assert found == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("problem", [zhou.vortex, fl.problems.polynomial_cavity])
def test_the_errors_change_by_under_one_per_cent_near_incompressibility(problem):
    betas = [(1 - 2 * nu) / (2 * nu) for nu in (0.49, 0.499999, 0.5)]
    first, *rest = (
        fl.three_field(fl.unit_square(16), "Zhou", problem(), 0.5, b).errors() for b in betas
    )
    for errors in rest:
        for name, error in errors.items():
            # The cavity's pressure is tiny, and its error is mostly the velocity's pollution.
            polluted = name == "pressure_l2" and problem is not zhou.vortex
            assert error == pytest.approx(first[name] * (1.045 if polluted else 1), rel=0.01)


@pytest.mark.parametrize(("elements", "n"), [("Zhou", 64), ("T12", 16)])
def test_cooks_corner(elements, n):
    problem, beta = fl.problems.cook_membrane()
    flow = fl.three_field(fl.problems.cook_mesh(n), elements, problem, 0.5, beta)
    assert flow.velocity(48, 60)[1] == pytest.approx(7.77, rel=0.005)
    assert flow.force("left") == pytest.approx([0, 100], abs=1e-6)


def test_at_alpha_one_free_edges_can_leave_an_hourglass_mode_undetermined():
    rollers, pull = {"left": (0, None), "bottom": (None, 0)}, {"right": (1, 0), "top": (0, 0)}
    with pytest.raises(fl.SingularError, match="stress inf-sup"):
        fl.three_field(fl.unit_square(4), "Zhou", fl.Problem(velocity=rollers, traction=pull), 1)
