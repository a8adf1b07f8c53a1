"""The steps of Zhou's proof, measured on a computed flow, and the error estimate that follows."""

import numpy as np
from scipy.sparse import csr_array

from femlite.arrays import Array
from femlite.checks import InputError, expect
from femlite.checks.geometry import check_plain
from femlite.core.h_fields import Field, as_field
from femlite.core.k_conditions import Exact
from femlite.core.o_recovery import recover
from femlite.matrices.blocks import Blocks
from femlite.matrices.operands import div, load, project, strain, symmetric, trace
from femlite.results.flow import Flow
from femlite.solvers.factors import solve_definite

from .operators import i_h, j_h, j_tilde_h


def _alpha(flow: Flow) -> float:
    """The α of a flow, which must be a raw one with a bilinear velocity and three fields."""
    example = "fl.three_field(mesh, 'Zhou', problem, alpha=0.5)"
    expect(flow, Flow, "flow", example)
    if flow.raw is not None:
        raise InputError("This flow has been recovered already. Pass flow.raw.")
    if flow.alpha is None or flow.velocity.space.element.name != "Q1":
        raise InputError(
            f"This needs three fields and a Q1 velocity, not {flow.name}. Use {example}."
        )
    check_plain(flow.mesh, "Zhou's analysis")
    return flow.alpha


def exact_fields(flow: Flow) -> tuple[Field, Field, Field, Field]:
    """The exact u, ∇u, p and σ = 2αη ε(u), as fields on the flow's mesh."""
    alpha, exact, mesh = _alpha(flow), flow.problem.exact, flow.mesh
    if exact is None:
        raise InputError("This needs an exact solution. Make the problem with fl.manufactured.")
    gradient = as_field(mesh, exact.gradient, (2, 2))
    sigma = 2 * alpha * flow.problem.viscosity * gradient.map(symmetric)
    return as_field(mesh, exact.velocity, (2,)), gradient, as_field(mesh, exact.pressure), sigma


def _dual_norm(residual: Array, gram: csr_array) -> float:
    """The largest r(v) / ‖v‖, where r has this vector and ‖v‖² = vᵀ G v, is √(rᵀ G⁻¹ r)."""
    return float(np.sqrt(abs(residual @ solve_definite(gram, residual))))


def lemma(flow: Flow) -> dict[str, float]:
    """By how much the interpolants (j_h σ, i_h u, j_h p) miss the discrete equations.

    For each line of (1), the largest residual over test functions with ‖τ‖, ‖ε(v)‖ or ‖q‖ equal
    to 1. Zhou's form B multiplies the last two lines by 2α, so "B", the least number that can
    stand for c h² in (9), is the largest of the three with those factors.

    j_h σ is projected onto the flow's stress space. That changes nothing for Q0, which holds it.
    """
    u, gradient, p, sigma = exact_fields(flow)
    alpha, eta = _alpha(flow), flow.problem.viscosity
    blocks = Blocks(flow.mesh, flow.name, flow.problem)
    V, free = blocks.velocity, blocks.free

    e_grad, e_p = gradient - i_h(u).gradient, p - j_h(p)
    e_strain, e_sigma = e_grad.map(symmetric), sigma - project(blocks.stress, j_h(sigma))
    constitutive = load(blocks.stress, e_sigma - 2 * alpha * eta * e_strain)
    momentum = load(strain(V), e_sigma + 2 * (1 - alpha) * eta * e_strain) - load(div(V), e_p)
    mass = load(blocks.pressure, e_grad.map(trace) + flow.beta * e_p)
    norms = {
        "constitutive": _dual_norm(constitutive, blocks.M_stress),
        "momentum": _dual_norm(momentum[free], blocks.E[free][:, free]),
        "mass": _dual_norm(mass, blocks.M),
    }
    first, *others = norms.values()
    return norms | {"B": max(first, 2 * alpha * max(others))}


def supercloseness(flow: Flow) -> dict[str, float]:
    """The terms of (31): ‖∇(u_h - i_h u)‖, ‖p_h - j̃_h p‖ and ‖σ_h - j̃_h σ‖."""
    u, _, p, sigma = exact_fields(flow)
    nodal = i_h(u)
    distances = flow.errors(Exact(nodal, nodal.gradient, j_tilde_h(p)))
    del distances["velocity_l2"]
    return distances | {"stress_l2": (flow.stress - j_tilde_h(sigma)).norm()}


def indicators(flow: Flow) -> dict[str, Field]:
    """Recovered less raw, for ∇u, p and σ: where the error is, without an exact solution."""
    _alpha(flow)
    better = recover(flow)
    return {
        "velocity_h1": better.velocity.gradient - flow.velocity.gradient,
        "pressure_l2": better.pressure - flow.pressure,
        "stress_l2": better.stress - flow.stress,
    }


def estimate(flow: Flow) -> dict[str, float]:
    """The norms of the indicators: estimates of the raw flow's `errors()`, under the same names."""
    return {name: difference.norm() for name, difference in indicators(flow).items()}


def effectivity(flow: Flow) -> dict[str, float]:
    """Each estimate divided by the true error. One that is zero, as σ's at α = 0, is left out."""
    estimates, errors = estimate(flow), flow.errors()
    return {name: value / errors[name] for name, value in estimates.items() if errors[name] > 0}
