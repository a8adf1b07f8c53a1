"""Stationary flow of an Oldroyd-B fluid, without inertia: a weak form, and a walk up to its λ."""

from collections.abc import Callable, Mapping
from math import factorial
from typing import Any

import numpy as np

from .checks import choose, number, positive
from .checks import viscoelastic as check
from .checks.names import Elements
from .continuation import Continuation
from .core.c_mesh import Mesh
from .core.g_spaces import Space
from .core.h_fields import DiscreteField, Field
from .core.k_conditions import Problem
from .core.l_solve import solve
from .core.m_equations import three_field
from .forms import div, dot, grad, inner, normal, strain
from .meshes.geometry import meridian
from .results.flow import Flow
from .results.viscoelastic import ViscoelasticFlow, stress_rule

SCHEMES = ["supg", "galerkin", "su"]


def weak_form(
    lam: float, alpha: float, eta: float, inlets: list[Any], scheme: str, source: Any = 0
) -> Callable[..., Any]:
    """The form for `fl.solve`. `inlets` pairs boundary parts with the stress that enters there.

    `source` is a right-hand side for the stress equation, such as a manufactured solution needs.
    """

    def form(u: Field, p: Field, sigma: Field, v: Field, q: Field, tau: Field) -> Any:
        width, rule = cell_width(u.mesh), stress_rule(sigma)
        L, carried = grad(u), grad(sigma) @ u
        delta = lam / np.sqrt(1 + (2 * lam / width) ** 2 * dot(u, u))
        upwind = delta * (grad(tau) @ u)

        law = sigma + lam * (carried - L @ sigma - sigma @ L.T) - 2 * alpha * eta * strain(u)
        stress = inner(law - source, tau, rule=rule)
        if scheme == "supg":
            stress += inner(law - source, upwind, rule=rule)
        if scheme == "su":
            stress += inner(lam * carried, upwind, rule=rule)
        for part, given in inlets:
            stress += lam * inner(np.maximum(-dot(u, normal), 0) * (sigma - given), tau, on=part)

        solvent = 2 * (1 - alpha) * eta * inner(strain(u), strain(v))
        momentum = inner(sigma, strain(v)) + solvent - inner(p, div(v))
        return stress + momentum + inner(div(u), q)

    return form


def cell_width(mesh: Mesh) -> Field:
    """The side of a square with a quadrilateral's area, or with twice a triangle's."""
    copies = factorial(mesh.dim) if mesh.cell.is_simplex else 1
    constants = Space(mesh, "P0" if mesh.cell.is_simplex else "Q0")
    sizes = (meridian(mesh) if mesh.is_revolved else mesh).volumes
    return DiscreteField(constants, (copies * sizes) ** (1 / mesh.dim))


def oldroyd_b(
    mesh: Mesh,
    elements: Elements,
    problem: Problem,
    relaxation: float,
    alpha: float = 1.0,
    *,
    inflow: Mapping[str, Any] | None = None,
    scheme: str = "supg",
    start: Flow | None = None,
    tolerance: float = 1e-10,
    max_steps: int = 300,
    progress: bool | None = None,
) -> ViscoelasticFlow:
    """Solve `three_field`'s equations of momentum and mass, with L = ∇u and the stress law

        σ + λ (u·∇σ - L σ - σ Lᵀ) = 2αη ε(u).

    relaxation  λ. Newton's method goes there from λ = 0, and halves each step in λ that fails
    alpha       the polymer's share of the viscosity, above 0 and at most 1
    inflow      by boundary part, the stress ((xx, xy), (xy, yy)) of the fluid that enters there;
                on a revolved mesh it is 3 x 3, with the hoop stress last
    scheme      "supg", "galerkin", or "su" for streamline upwinding
    start       a flow to go on from, with any λ, mesh and elements
    max_steps   Newton's steps in all; `flow.history` has each, with its fraction of λ
    progress    whether to show a bar; by default one appears when the work looks long

    The stress element must be continuous. A `ConformationWarning` says that the flow returned
    solves the discrete equations, but has a stress that no such fluid can have.
    """
    lam, alpha = number(relaxation, "relaxation", 0), check.polymer_share(alpha)
    scheme, tolerance = choose(scheme, SCHEMES, "scheme"), positive(tolerance, "tolerance")
    elements, inlets = check.continuous_stress(mesh, elements, problem), check.inlets(mesh, inflow)
    walk = Continuation(lam, start, max_steps, progress)

    def solve_at(lam: float, nearby: Flow, steps: int) -> ViscoelasticFlow:
        form = weak_form(lam, alpha, problem.viscosity, inlets, scheme)
        flow = solve(
            mesh, elements, form, problem, start=nearby, tolerance=tolerance, max_steps=steps
        )
        return ViscoelasticFlow.of(flow, lam, alpha)

    newtonian = ViscoelasticFlow.of(three_field(mesh, elements, problem, alpha), 0.0, alpha)
    if lam == 0:
        return newtonian
    check.check_inflow(newtonian, inlets)
    flow = walk.run(solve_at, newtonian)
    check.check_inflow(flow, inlets)  # elasticity may have drawn fluid in at an outlet
    check.check_conformation(flow)
    return flow
