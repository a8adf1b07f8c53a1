"""The two inf-sup constants. Each is the square root of the least λ with left = λ right."""

from ..checks.names import Elements
from ..checks.systems import tested
from ..results.inf_sup import InfSup
from ..solvers.eigen import least_modes
from .c_mesh import Mesh
from .h_fields import Field
from .i_forms import Integral, div, grad, inner, strain
from .k_conditions import Problem
from .l_solve import System


def inf_sup(
    mesh: Mesh, elements: Elements, problem: Problem | None = None, *, modes: int = 3
) -> InfSup:
    """inf_q sup_v (div v, q) / (‖∇v‖ ‖q‖), from B A⁻¹ Bᵀ p = λ M p (Ruas 4, Zhou 6).

    The problem says where velocities are prescribed; by default everywhere. The constant pressure
    of a closed domain is left out, and is not counted as spurious.
    """
    found, problem = tested(mesh, elements, problem, (2, 3))

    def left(u: Field, p: Field, v: Field, q: Field) -> Integral:
        best = inner(p, div(v)) - inner(grad(u), grad(v))  # u = A⁻¹ Bᵀ p attains the sup for p
        return best + inner(div(u), q)

    def right(u: Field, p: Field, v: Field, q: Field) -> Integral:
        return inner(p, q)

    return least_modes(System(mesh, found[:2], left, problem), right, "pressure", modes)


def stress_inf_sup(
    mesh: Mesh,
    elements: Elements,
    divergence_free: bool = True,
    problem: Problem | None = None,
    *,
    modes: int = 3,
) -> InfSup:
    """inf_v sup_τ (τ, ε(v)) / (‖τ‖ ‖ε(v)‖), from Cᵀ M_stress⁻¹ C u = λ E u.

    v ranges over the discretely divergence-free velocities (Ruas 6), or over all (Ruas 12). For a
    nonconforming velocity ‖ε(v)‖ need not be a norm, so ‖∇v‖ takes its place.
    """
    found, problem = tested(mesh, elements, problem, (3,))
    size = strain if found[0].conforming else grad

    def left(u: Field, p: Field, sigma: Field, v: Field, q: Field, tau: Field) -> Integral:
        best = inner(strain(u), tau) - inner(sigma, tau)  # σ = M_stress⁻¹ C u attains the sup for u
        constraint = -inner(p, div(v)) - inner(div(u), q) if divergence_free else -inner(p, q)
        return best + inner(sigma, strain(v)) + constraint

    def right(u: Field, p: Field, sigma: Field, v: Field, q: Field, tau: Field) -> Integral:
        return inner(size(u), size(v))

    return least_modes(System(mesh, found, left, problem), right, "velocity", modes)
