"""The stationary Navier-Stokes equations, by Newton's or Picard's method with continuation."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Array, diagonal
from ..checks import ConvergenceError, SingularError, choose, expect, positive, whole
from ..discrete.fields import DiscreteField
from ..discrete.names import Elements
from ..geometry.mesh import Mesh
from ..geometry.quadrature import Rule, find_rule
from .convection import convection, convection_derivative
from .flow import Flow
from .linear import body_load, discretise, make_flow, solve
from .problem import Problem


class Step(NamedTuple):
    """One iterate: the fraction of the Reynolds number aimed at, and the relative residual."""

    fraction: float
    residual: float


def navier_stokes(
    mesh: Mesh,
    elements: Elements,
    problem: Problem,
    *,
    method: str = "newton",
    form: str = "skew",
    rule: Rule | str | None = None,
    continuation: bool = True,
    start: Flow | None = None,
    tolerance: float = 1e-10,
    max_steps: int = 200,
) -> Flow:
    """Solve ν (∇u, ∇v) + b_s(u, u, v) - (p, div v) = (f, v) and (div u, q) = 0 (Raviart 3.9).

    method        "newton" or "picard"; `flow.history` has a `Step` for each iterate
    form          "skew" for b_s (3.6), or "plain" for b (3.1)
    rule          a quadrature rule for the viscous, convective and load terms (3.15)
    continuation  when the iteration fails, first solve for a fraction of the Reynolds number
    start         a flow to start from, in place of the Stokes solution
    """
    newton = choose(method, ["newton", "picard"], "method") == "newton"
    skew = choose(form, ["skew", "plain"], "form") == "skew"
    tolerance, max_steps = positive(tolerance, "tolerance"), whole(max_steps, "max_steps")
    blocks = discretise(mesh, elements, problem, "navier_stokes")
    rule = find_rule(rule, mesh.cell)
    f = body_load(blocks, rule)
    stokes = blocks.two_field_system(problem.viscosity, rule)
    safe, spurious = solve(blocks, stokes, f)
    rhs = stokes.matrix @ safe  # the load, less any mismatch that the Stokes solve has absorbed
    stokes = replace(stokes)  # a copy without the factors, to free their memory
    history: list[Step] = []

    def term(assemble: Callable[..., csr_array], x: Array) -> csr_array:
        """A convective matrix at the iterate x, padded with zeros for the pressure."""
        u = DiscreteField(blocks.velocity, x[blocks.u])
        matrix = assemble(u, skew, rule, blocks.conditions.open)
        return diagonal([matrix, csr_array(blocks.M.shape)])

    def iterate(x: Array, fraction: float) -> tuple[Array, csr_array] | None:
        """The solution with the convective term scaled by `fraction`, or None on failure."""
        errors: list[float] = []
        moves: list[float] = []
        while len(history) <= max_steps:
            K = stokes.matrix + fraction * term(convection, x)
            residual, sizes = rhs - K @ x, stokes.scale * x
            size = np.linalg.norm(sizes[blocks.u]) + 1e-3 * np.linalg.norm(sizes[blocks.p])
            errors.append(stokes.size(residual) / (float(size) or 1.0))
            history.append(Step(fraction, errors[-1]))
            if errors[-1] <= (tolerance if fraction == 1 else max(tolerance, errors[0] / 100)):
                return x, K
            # Close to a solution, each of Newton's steps is shorter than the one before.
            stuck = moves and moves[-1] > min(moves[: -1 if newton else -8], default=np.inf)
            if (continuation and stuck) or not size < 1e8 * reference:
                break
            J = K + fraction * term(convection_derivative, x) if newton else K
            try:
                step = replace(stokes, matrix=J).solve(residual, spurious > 0, tolerance=1e-7)
            except SingularError:
                break
            x = x + step
            moves.append(float(np.linalg.norm((stokes.scale * step)[blocks.u])))
        return None

    x, reference = safe.copy(), np.linalg.norm(stokes.scale * safe)
    if start is not None:
        expect(start, Flow, "start", "an earlier result of navier_stokes")
        x[blocks.free] = blocks.velocity.interpolate(start.velocity).coefficients[blocks.free]
    reached, fraction = 0.0, 1.0
    while len(history) <= max_steps and fraction - reached > 1e-3:
        if (result := iterate(x, fraction)) is not None:
            safe, K = result
            if fraction == 1:
                flow = make_flow(blocks, safe, K @ safe - f, spurious=spurious)
                return replace(flow, history=tuple(history), _skew=skew)
            reached, fraction = fraction, min(1.0, 3 * fraction - 2 * reached)
        elif continuation:
            fraction = reached + (fraction - reached) / 3
        else:
            break
        x = safe
    may_help = {
        "method='newton'": not newton,
        "continuation=True": not continuation,
        "a finer mesh": True,
        "a larger viscosity": True,
        "more max_steps": len(history) > max_steps,
        "form='plain'": skew and not blocks.velocity.base.conforming,
    }
    cures = [cure for cure, applies in may_help.items() if applies]
    progress = f", though it reached {int(100 * reached)}% of the Reynolds number" * (reached > 0)
    raise ConvergenceError(
        f"{'Newton' if newton else 'Picard'}'s method did not converge in {len(history) - 1} "
        f"steps{progress}. Try {', '.join(cures[:-1])} or {cures[-1]}.\n"
        "The residuals are in this error's `history`.",
        tuple(history),
    )
