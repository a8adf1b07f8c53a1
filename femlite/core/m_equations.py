"""The equations of the three papers, each as a weak form.

For one of your own, nothing here need change. Import the same words from femlite.forms, write a
function like `form` below, and call fl.solve(mesh, elements, form, problem).
"""

from typing import Any

from ..checks import choose, number
from ..checks.names import Elements
from ..checks.systems import posed
from ..results.flow import Flow
from ..solvers.safeguards import Safeguards
from .b_quadrature import Rule
from .c_mesh import Mesh
from .h_fields import Field, dot
from .i_forms import OUTLETS, Integral, div, grad, inner, lagged, normal, strain
from .k_conditions import Problem
from .l_solve import System, solution


def stokes(
    mesh: Mesh, elements: Elements, problem: Problem, *, rule: Rule | str | None = None
) -> Flow:
    """Solve η (∇u, ∇v) - (p, div v) = (f, v) and (div u, q) = 0 (Raviart 2.16 and 2.19).

    The second equation may be added with either sign; a minus makes the matrix symmetric.
    `elements` is "velocity/pressure". A quadrature `rule` applies to the viscous and load terms.
    The natural boundary condition is η ∂u/∂n - p n = traction.
    """
    elements, problem = posed(mesh, elements, problem, "stokes")
    eta = problem.viscosity

    def form(u: Field, p: Field, v: Field, q: Field) -> Integral:
        return eta * inner(grad(u), grad(v), rule=rule) - inner(p, div(v)) - inner(div(u), q)

    return solution(System(mesh, elements, form, problem, rule=rule), stress_from_strain=True)


def convection(
    w: Field, u: Field, v: Field, skew: bool = True, rule: Any = None, outlets: Any = OUTLETS
) -> Integral:
    """b(w, u, v) = (w·∇u, v) (Raviart 3.1), or its skew part b_s (3.6).

    Integration by parts shows that b_s lacks ∫ (w·n) u·v / 2 over the boundary. That is zero on
    the paper's walls. On outlets it is put back, or the outflow condition would be wrong.
    """
    b = inner(grad(u) @ w, v, rule=rule)
    if not skew:
        return b
    return (b - inner(grad(v) @ w, u, rule=rule) + inner(dot(w, normal) * u, v, on=outlets)) / 2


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
    """Solve η (∇u, ∇v) + b_s(u, u, v) - (p, div v) = (f, v) and (div u, q) = 0 (Raviart 3.9).

    method        "newton" or "picard"; `flow.history` has a `Step` for each iterate
    form          "skew" for b_s (3.6), or "plain" for b (3.1)
    rule          a quadrature rule for the viscous, convective and load terms (3.15)
    continuation  when the iteration fails, first solve for a fraction of the Reynolds number
    start         a flow to start from, in place of the Stokes solution
    """
    method, form = (
        choose(method, ["newton", "picard"], "method"),
        choose(form, ["skew", "plain"], "form"),
    )
    elements, problem = posed(mesh, elements, problem, "navier_stokes")
    eta = problem.viscosity

    def weak_form(u: Field, p: Field, v: Field, q: Field) -> Integral:
        w = u if method == "newton" else lagged(u)
        return (
            eta * inner(grad(u), grad(v), rule=rule)
            + convection(w, u, v, form == "skew", rule)
            - inner(p, div(v))
            - inner(div(u), q)
        )

    try_plain = form == "skew" and not elements[0].conforming  # advice, in case of failure
    safeguards = Safeguards.for_navier_stokes(tolerance, max_steps, continuation, method, try_plain)
    system = System(mesh, elements, weak_form, problem, start=start, rule=rule)
    return solution(system, safeguards, stress_from_strain=True)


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
    elements, problem = posed(mesh, elements, problem, "three_field", beta)
    eta = problem.viscosity

    def form(u: Field, p: Field, sigma: Field, v: Field, q: Field, tau: Field) -> Integral:
        constitutive = inner(sigma, tau) - 2 * alpha * eta * inner(strain(u), tau)
        solvent = 2 * (1 - alpha) * eta * inner(strain(u), strain(v))
        momentum = inner(sigma, strain(v)) + solvent - inner(p, div(v))
        mass = inner(div(u), q) + beta * inner(p, q)
        return constitutive + momentum + mass

    system = System(mesh, elements, form, problem)
    return solution(system, alpha=alpha, beta=beta, condense=condense)
