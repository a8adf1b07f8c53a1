"""The two linear solvers: Stokes with two fields (Raviart) and with three (Ruas, Zhou)."""

from typing import Any

import numpy as np

from ..algebra.saddle import Saddle
from ..arrays import Array
from ..checks import SingularError, SpuriousModeWarning, expect, number, warn
from ..discrete.assembly import load
from ..discrete.fields import DiscreteField, as_field
from ..discrete.names import Elements
from ..geometry.mesh import Mesh
from ..geometry.quadrature import Rule, find_rule
from .blocks import Blocks
from .flow import Flow
from .problem import Problem


def stokes(
    mesh: Mesh, elements: Elements, problem: Problem, *, rule: Rule | str | None = None
) -> Flow:
    """Solve ν (∇u, ∇v) - (p, div v) = (f, v) and (div u, q) = 0 (Raviart 2.16 and 2.19).

    `elements` is "velocity/pressure". A quadrature `rule` applies to the viscous and load terms.
    The natural boundary condition is ν ∂u/∂n - p n = traction.
    """
    blocks = discretise(mesh, elements, problem, "stokes")
    rule = find_rule(rule, mesh.cell)
    f = body_load(blocks, rule)
    system = blocks.two_field_system(problem.viscosity, rule)
    x, spurious = solve(blocks, system, f)
    return make_flow(blocks, x, system.matrix @ x - f, spurious=spurious)


def three_field(
    mesh: Mesh,
    elements: Elements,
    problem: Problem,
    alpha: float = 1.0,
    beta: float = 0.0,
    *,
    condense: bool = False,
) -> Flow:
    """Solve Zhou's system (1), which for α = 1 and β = 0 is Ruas's (3):

        (σ, τ) - 2αη (ε(u), τ)                         = 0
        (σ, ε(v)) + 2(1 - α)η (ε(u), ε(v)) - (p, div v) = (f, v)
        (div u, q) + β (p, q)                           = 0

    `elements` is "velocity/pressure/stress". `condense` eliminates the bubble tensors cell by cell
    beforehand. That saves no time, since the sparse factorisation takes them first anyway.
    The natural boundary condition is (σ + 2(1 - α)η ε(u) - p I) n = traction.
    """
    alpha, beta = number(alpha, "alpha", 0, 1), number(beta, "beta", 0)
    blocks = discretise(mesh, elements, problem, "three_field", beta)
    f = body_load(blocks)
    system = blocks.three_field_system(problem.viscosity, alpha, beta, bool(condense))
    x, spurious = solve(blocks, system, f, beta)
    return make_flow(blocks, x, system.matrix @ x - f, alpha, beta=beta, spurious=spurious)


def discretise(
    mesh: Mesh, elements: Elements, problem: Problem, equation: str, beta: float = 0.0
) -> Blocks:
    """The spaces and the boundary conditions, checked before any heavy work is done."""
    expect(problem, Problem, "problem", "fl.Problem(velocity={'top': (1, 0)})")
    three = equation == "three_field"
    blocks = Blocks(mesh, elements, problem.posed(equation, beta), counts=(3,) if three else (2,))
    blocks.conditions.check_anchored(rotations=three)
    return blocks


def body_load(blocks: Blocks, rule: Rule | None = None) -> Array:
    """(f, v) in the velocity's rows of the whole system."""
    f = np.zeros(blocks.p.stop)
    force = as_field(blocks.mesh, blocks.problem.force, (blocks.mesh.dim,), "force")
    f[blocks.u] = load(blocks.velocity, force, rule)
    return f


def solve(blocks: Blocks, system: Saddle, f: Array, beta: float = 0.0) -> tuple[Array, int]:
    """The solution with its boundary values, and the number of spurious pressure modes."""
    x, rhs = np.zeros_like(f), f.copy()
    x[blocks.u] = blocks.conditions.values
    rhs[blocks.u] += blocks.conditions.load
    rhs -= system.matrix @ x
    if beta == 0:
        blocks.conditions.check_balance(blocks.closed)
    else:  # q = 1 gives a closed piece's mean pressure: β ∫ p = -∫ div u
        ones = system.constants[:, blocks.p]
        flux = ones @ rhs[blocks.p]
        flux[abs(flux) < 1e-13 * (ones @ (abs(blocks.B) @ abs(x[blocks.u])))] = 0
        x[blocks.p] = (-flux / (beta * (ones @ blocks.M).multiply(ones).sum(axis=1))) @ ones

    if system.nullity(blocks.u):
        raise SingularError(_undetermined(blocks))
    if spurious := 0 if beta else system.nullity(blocks.p):  # β > 0 makes the pressure unique
        warn(_not_unique(blocks, spurious), SpuriousModeWarning)
    return x + system.solve(rhs, singular=spurious > 0), spurious


def _undetermined(blocks: Blocks) -> str:
    modes = "some divergence-free modes"
    start = f"{blocks.name} leaves the velocity undetermined"
    if "stress" not in blocks.spaces:
        return (
            f"{start}: the viscous term gives no energy to {modes}. Use a quadrature rule that "
            "meets Raviart's Hypothesis H.2 (i), or a velocity element with more continuity."
        )
    if not blocks.velocity.base.conforming:
        return (
            f"{start}: the stress inf-sup condition (Ruas 6) fails, or Korn's "
            "inequality, as it can for a nonconforming velocity. Use a conforming one, such as P2."
        )
    return (
        f"{start}: no stress feels the strain of {modes}, so the stress inf-sup condition (Ruas 6) "
        "fails. Use a richer stress space, or alpha < 1."
    )


def _not_unique(blocks: Blocks, count: int) -> str:
    modes = f"{count} spurious pressure mode{'s' * (count > 1)}"
    example = ", the checkerboard," if count == 1 and blocks.name.startswith("Q1/Q0") else ""
    return (
        f"{blocks.name} has {modes}{example} on this mesh: the pressure inf-sup condition fails, "
        "and the pressure is not unique.\nThe one returned has no part in those modes. "
        "fl.inf_sup(mesh, elements).plot() shows them. A channel 10,000 times longer than wide "
        "is flagged too, whatever the elements."
    )


def make_flow(
    blocks: Blocks, x: Array, residual: Array, alpha: float | None = None, **facts: Any
) -> Flow:
    """Cut the solution vector into its fields."""
    velocity = DiscreteField(blocks.velocity, x[blocks.u], "velocity")
    pressure = DiscreteField(blocks.pressure, x[blocks.p], "pressure")
    if alpha is None:
        stress = velocity.strain.map(lambda e: 2 * blocks.problem.viscosity * e, "stress")
    else:
        stress = DiscreteField(blocks.stress, np.sqrt(alpha) * x[blocks.s], "stress")
    return Flow(
        blocks.name,
        blocks.problem,
        velocity,
        pressure,
        stress,
        unknowns={name: space.size for name, space in blocks.spaces.items()},
        alpha=alpha,
        _conditions=blocks.conditions,
        _reactions=residual[blocks.u],
        _closed=blocks.closed,
        **facts,
    )
