"""The checks of lesson 10, Oldroyd's formulation."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite.exercises import expect


def _pulled_bar(eta: float, beta: float, alpha: float = 0.5) -> fl.Flow:
    """A unit square on rollers, under the stress [[1, 0], [0, 0]]."""
    rollers, pull = {"left": (0, None), "bottom": (None, 0)}, {"right": (1, 0), "top": (0, 0)}
    problem = fl.Problem(viscosity=eta, velocity=rollers, traction=pull)
    return fl.three_field(fl.unit_square(2), "T12", problem, alpha, beta)


@expect.exercise("10.1")
def _material(answer: Any) -> str:
    material = expect.function(answer)
    for young, nu in [(2.6, 0.3), (250.0, 0.45), (7.0, 0.5)]:
        given = f"For E = {young:g} and ν = {nu:g}"
        try:
            values = material(young, nu)
        except expect.Hint as hint:
            expect.require(
                not (nu == 0.5 and isinstance(hint.__cause__, ZeroDivisionError)),
                f"{given} you divide by zero: λ is infinite. Simplify 1/λ on paper first.",
            )
            raise
        eta, beta = (expect.number(v, "each of η and β") for v in expect.entries(values, 2))
        expect.require(
            1e-9 < eta < 1e9 and 0 <= beta < 1e9, f"{given} we need a moderate η > 0 and β ≥ 0."
        )
        stretch, thinning = _pulled_bar(eta, beta).velocity(1, 1) * [young, -young]
        expect.require(
            not expect.close(beta, 2 * nu * eta / max(1 - 2 * nu, 1e-9)),
            f"{given} your second value is λ. β is its reciprocal.",
        )
        expect.require(
            expect.close(stretch + thinning, 1 + nu),
            f"{given} your bar changes shape by the wrong amount. The first value, η, is the "
            "shear modulus μ.",
        )
        expect.require(
            expect.close(stretch, 1 - nu**2),
            f"{given} your bar changes volume by the wrong amount. β is 1/λ; the paper's "
            "formula holds only for μ = 1.",
        )
    return "Your bar stretches and thins as it should, up to ν = 0.5."


@expect.exercise("10.2")
def _whole_stress(answer: Any) -> str:
    whole = expect.function(answer)
    for alpha, eta, hint in [
        (1.0, 1.0, "The pressure enters as −p times the identity, `np.eye(2)`."),
        (0.3, 1.0, "σ is only the share α of 2η ε(u). Add the solvent's share."),
        (0.3, 4.0, "Here the viscosity is 4. Did you use it?"),
        (0.0, 4.0, "At α = 0 all of the viscous stress is the solvent's."),
    ]:
        stress = expect.array(whole(_pulled_bar(eta, 0.2, alpha), 0.3, 0.6), (2, 2), "your stress")
        expect.require(
            expect.close(stress, np.diag([1.0, 0.0])),
            f"In a bar under unit tension, with α = {alpha:g}, your stress does not balance the "
            f"load. {hint}",
        )
    # A bar's strain is constant, so the projection keeps all of it. A vortex's is not.
    flow = fl.three_field(fl.unit_square(4), "Zhou", fl.problems.polynomial_cavity(), alpha=0.5)
    sigma, strain, p = (f(0.3, 0.6) for f in (flow.stress, flow.velocity.strain, flow.pressure))
    expect.require(
        expect.close(
            expect.array(whole(flow, 0.3, 0.6), (2, 2), "your stress"),
            sigma + strain - p * np.eye(2),
        ),
        "That is right for a bar, but not where the strain varies within a cell: σₕ is only the "
        "projection of 2αη ε(uₕ). Take the polymer's share from `flow.stress`.",
    )
    return "Where is it largest in Cook's membrane?"


@expect.exercise("10.5")
def _rescaled(answer: Any) -> str:
    form, mesh = expect.function(answer), fl.unit_square(4)

    def posed(*numbers: float) -> Any:
        return lambda u, p, sigma, v, q, tau: form(u, p, sigma, v, q, tau, *numbers)

    for eta, alpha, beta, term in [
        (1.0, 1.0, 0.0, "With α = 1 nothing should change. Compare your signs with the core's."),
        (1.0, 1.0, 0.5, "Keep the term with β."),
        (1.0, 0.4, 0.5, "σ is now 1/α times as large, so the momentum equation needs α σ."),
        (3.0, 0.4, 0.5, "The solvent's term needs η."),
        (3.0, 0.0, 0.5, "At α = 0 the solvent should carry all of the load."),
    ]:
        given = f"With η = {eta:g}, α = {alpha:g} and β = {beta:g}"
        problem = fl.Problem(force=lambda x, y: (y**2, x * y), viscosity=eta)
        try:
            flow: Any = fl.solve(mesh, "Zhou", posed(eta, alpha, beta), problem)
        except (fl.InputError, fl.SingularError) as error:
            raise expect.Hint(f"{given} the solver says: {str(error).splitlines()[0]}") from error
        wanted = fl.forms.project(flow.stress.space, 2 * eta * flow.velocity.strain)
        expect.require(
            expect.close(flow.stress.coefficients, wanted.coefficients),
            f"{given} your σₕ is not the projection of 2η ε(uₕ). Look at the line with τ.",
        )
        before = fl.three_field(mesh, "Zhou", problem, alpha, beta)
        for old, new in [(before.velocity, flow.velocity), (before.pressure, flow.pressure)]:
            expect.require(
                expect.close(new.coefficients, old.coefficients),
                f"{given} the {old.name} has changed. {term}",
            )
    return "The flow is the same, and the stress no longer vanishes at α = 0."
