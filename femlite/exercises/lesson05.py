"""The checks of lesson 05, the two inf-sup conditions."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite import forms
from femlite.exercises import expect


@expect.exercise("05.1")
def _best_score(answer: Any) -> str:
    function = expect.function(answer)
    mesh = fl.unit_square(3, "quad")
    blocks, worst = fl.blocks(mesh, "Q2/Q1"), fl.inf_sup(mesh, "Q2/Q1", modes=4)
    A, B = blocks.A[blocks.free][:, blocks.free].toarray(), blocks.B[:, blocks.free].toarray()
    M = blocks.M.toarray()

    def score(q: Any) -> float:
        return expect.number(function(A, B, M, q), "what your function returns")

    q, value = worst.modes[0].coefficients, worst.values[0]
    expect.require(
        expect.close(score(3 * q), score(q)),
        "Tripling q should not change the score. Divide by ‖q‖, the square root of qᵀMq.",
    )
    expect.require(not expect.close(score(q), value**2, 1e-4), "That is the square of the score.")
    expect.require(
        expect.close(score(q), value, 1e-4),
        f"The worst mode should score the inf-sup constant, {value:.4f}, but gets {score(q):.4f}. "
        "The best velocity solves A w = Bᵀq, and the norms come from A and M.",
    )
    # The modes are orthonormal, so the squared score of a mixture is a weighted mean.
    mixed = 0.6 * q + 0.8 * worst.modes[3].coefficients
    expect.require(
        expect.close(score(mixed), np.hypot(0.6 * value, 0.8 * worst.values[3]), 1e-4),
        "That is right for the worst mode only. Return the score of the q that is given.",
    )
    return "No pressure of mean zero scores below the inf-sup constant. Try a random one."


@expect.exercise("05.2")
def _hidden_velocity(answer: Any) -> str:
    function, shares = expect.function(answer), []
    for n in (8, 16, 32):
        mesh = fl.unit_square(n, "quad")
        space = fl.Space(mesh, "Q1", "vector")
        i, j = np.rint(n * space.positions.T).astype(int)
        v = expect.array(function(i, j, n), i.shape, "what your function returns")
        expect.require(v.any(), "The zero velocity is not allowed in the game.")
        v = v / abs(v).max()
        expect.require(
            abs(v[(i % n == 0) | (j % n == 0)]) < 1e-9,
            "Your velocity is not zero on the boundary, where i or j is 0 or n.",
        )
        strain = fl.DiscreteField(space, np.r_[v, 0 * v]).strain
        shares.append(forms.project(fl.Space(mesh, "Q0", "tensor"), strain).norm() / strain.norm())
        expect.require(
            shares[-1] < 3 / n,
            f"For n = {n} the share kept is {shares[-1]:.3f}, not below {3 / n:.3f}. "
            + (
                "The mean of ∂v/∂x in a cell is zero if its right corners add up to the same as "
                "its left ones; likewise for ∂v/∂y."
                if shares[-1] > 0.7
                else "The pattern hides well, but its edge shows. Let it fade smoothly to zero."
            ),
        )
    return f"The shares for n = 8, 16 and 32 are {', '.join(f'{s:.3f}' for s in shares)}."


@expect.exercise("05.3")
def _stable_method(answer: Any) -> str:
    name, meshes = expect.instance(answer, str), [fl.unit_square(n, "quad") for n in (4, 8)]
    try:
        blocks = fl.blocks(meshes[0], name)
        stress = blocks.stress
    except fl.InputError as error:
        raise expect.Hint(str(error)) from None
    expect.require(blocks.velocity.element.name == "Q1", "The velocity must be Q1.")
    expect.require(stress.base.continuous, f"The stress {stress.element.name} is not continuous.")

    conditions: list[tuple[str, Any, str]] = [
        ("pressure", fl.inf_sup, "a smaller pressure space"),
        ("stress", fl.stress_inf_sup, "a larger stress space"),
    ]
    found = []
    for condition, constant, cure in conditions:
        coarse, fine = (constant(mesh, name).constant for mesh in meshes)
        expect.require(
            fine > 0.75 * coarse,
            f"The {condition} constant is {coarse:.3f} for n = 4 and {fine:.3f} for n = 8. "
            f"It needs {cure}.",
        )
        found.append(fine)
    return f"For n = 8 the constants are {found[0]:.3f} and {found[1]:.3f}, and both level off."
