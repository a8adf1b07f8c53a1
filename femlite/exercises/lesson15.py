"""The checks of lesson 15, viscoelastic flow."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

import femlite as fl
from femlite.exercises import expect


@expect.exercise("15.1")
def _stretching(answer: Any) -> str:
    stresses = expect.function(answer)
    for g, lam in [(0.7, 0.0), (0.7, 0.3), (1.5, 0.2)]:
        sigma = expect.array(stresses(g, lam), (2,), "the pair (σ_xx, σ_yy)")
        rates = np.array([g, -g])  # the diagonal of L

        def obeys(multiple: float, sigma: Any = sigma, L: Any = rates, lam: float = lam) -> bool:
            return expect.close(sigma - multiple * lam * L * sigma, 2 * L)

        if obeys(2):
            continue
        expect.require(lam > 0, "At λ = 0 the stress must be 2ε(u), and ε(u) has g and −g.")
        expect.require(not obeys(0), "That is the Newtonian stress. Lσ + σLᵀ is not zero here.")
        expect.require(not obeys(1), "Both Lσ and σLᵀ count, and here they are equal.")
        expect.require(not obeys(-2), "Mind the sign: the law subtracts λ(Lσ + σLᵀ).")
        raise expect.Hint(
            f"At g = {g} and λ = {lam} your stresses do not obey the law. All its matrices are "
            "diagonal, so it gives one linear equation for σ_xx, and one with −g for σ_yy."
        )
    return "What happens as λg nears 1/2?"


@expect.exercise("15.2")
def _giesekus(answer: Any) -> str:
    mesh, random = fl.unit_square(2), np.random.default_rng(0)
    spaces = fl.Space(mesh, "Q2", "vector"), fl.Space(mesh, "Q2", "tensor")
    u, sigma = (fl.DiscreteField(space, random.normal(size=space.size)) for space in spaces)
    law = expect.function(answer)(u, sigma)
    expect.require(
        isinstance(law, fl.Field) and law.shape == (2, 2),
        "Return a tensor made from `u` and `sigma`: the left side of the law, less its right side.",
    )
    # Find how much of each possible term the answer holds.
    L, x = u.gradient, random.uniform(size=(2, 12))
    terms = [sigma, u.strain, sigma.gradient @ u, L @ sigma, sigma @ L.T, L.T @ sigma, sigma @ L]
    columns = [term(*x) for term in [*terms, sigma @ sigma]] + [sigma(*x) ** 2]
    A, b = np.column_stack([c.ravel() for c in columns]), expect.array(law(*x), (2, 2, 12)).ravel()
    shares = np.linalg.lstsq(A, b, rcond=None)[0]
    expect.require(expect.close(A @ shares, b), "There is a term that the law does not have.")
    own, strain, carried, left, right, *turned, square, entrywise = shares.round(7)
    expect.require(not entrywise, "σ² is a product of matrices: write it with `@`.")
    expect.require(
        not any(turned), "A transpose is misplaced. L = `grad(u)` stands left of σ, and Lᵀ right."
    )
    expect.require((own, strain) == (1, -2), "Keep the three-field law, σ − 2ε(u), as it is.")
    expect.require(carried == 0.5, "The flow carries the stress: λ u·∇σ, with λ = 0.5.")
    expect.require(left == right == -0.5, "Subtract both λLσ and λσLᵀ, with λ = 0.5.")
    expect.require(square == 0.1, f"σ² has the factor aλ = 0.1, and yours is {square + 0:g}.")
    return "Put it in the place of `law` in the lesson's form, and you have solved a new fluid."


@expect.exercise("15.3")
def _last_positive(answer: Any) -> str:
    guess = expect.number(answer)
    expect.require(0.02 <= guess <= 0.4, "The lab brackets it, somewhere from 0.02 to 0.4.")
    mesh, problem, flow = fl.problems.stick_slip_mesh(), fl.problems.stick_slip(), None
    for lam in guess - 0.005, guess + 0.005:
        inflow = {"left": lambda x, y, lam=lam: ((18 * lam * y**2, -3 * y), (-3 * y, 0))}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", fl.ConformationWarning)
            flow = fl.oldroyd_b(
                mesh,
                "Q2",
                problem,
                lam,
                inflow=inflow,
                scheme="galerkin",
                start=flow,
                progress=False,
            )
        least = flow.least_eigenvalue
        expect.require(
            (least > 0) == (lam < guess),
            f"At λ = {lam:.3f} the least eigenvalue is {least:.2f}: "
            + ("go higher." if least > 0 else "go lower. Did you pass scheme='galerkin'?"),
        )
    return "Newton's method gave no sign of trouble on either side."
