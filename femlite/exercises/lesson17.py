"""The checks of lesson 17, the cost of solving."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite.arrays import Array
from femlite.exercises import expect


def _system() -> tuple[Any, Any, Any, Array]:
    """A, B, M and a load F, for Taylor-Hood on a small mesh."""
    blocks = fl.blocks(fl.unit_square(4, "tri"), "P2/P1")
    free = blocks.free
    F = np.random.default_rng(0).normal(size=len(free))
    return blocks.A[free][:, free].tocsc(), blocks.B[:, free], blocks.M.tocsc(), F


@expect.exercise("17.1")
def _uzawa(answer: Any) -> str:
    uzawa, (A, B, M, F) = expect.function(answer), _system()

    def run(omega: float, steps: int) -> Array:
        return expect.array(uzawa(A, B, M, F, omega, steps), B.shape[:1], "the p that you return")

    def outflow(p: Array) -> Array:
        return B @ np.linalg.solve(A.toarray(), F + B.T @ p)

    first, start = run(1.0, 1), outflow(np.zeros(B.shape[0]))
    expect.require(first.any(), "After one step p is still zero. Take `steps` steps, not one less.")
    expect.require(
        not expect.close(M @ first, start),
        "Lower the pressure where fluid leaves: the sign is minus.",
    )
    expect.require(
        not expect.close(abs(first), abs(start)),
        "B u holds integrals of the divergence, not its values. Solve with M to get those.",
    )
    expect.require(
        expect.close(M @ first, -start), "From p = 0, one step should give M p = -ω B A⁻¹ F."
    )
    expect.require(expect.close(run(0.5, 1), first / 2), "The step does not scale with `omega`.")
    change = M @ (run(1.0, 2) - first)
    expect.require(not expect.close(change, -start), "Find u anew at each step, from the new p.")
    expect.require(
        not expect.close(change, -outflow(-first)), "The momentum equation is A u = F + Bᵀ p."
    )
    left = np.linalg.norm(outflow(run(1.0, 60))) / np.linalg.norm(start)
    expect.require(
        expect.close(change, -outflow(first)) and left < 1e-3,
        "The first step is right, but not the later ones. Each adds its change to the last p.",
    )
    return f"After 60 steps, {left:.0e} of the divergence is left."


@expect.exercise("17.2")
def _conjugate_gradients(answer: Any) -> str:
    method, (A, B, M, F) = expect.function(answer), _system()
    S, M = B @ np.linalg.solve(A.toarray(), B.T.toarray()), M.toarray()
    g, products = -B @ np.linalg.solve(A.toarray(), F), []

    def times_S(q: Array) -> Array:
        products.append(q)
        return S @ q

    def run(steps: int) -> tuple[Array, float]:
        """The answer's p, and how far its residual is from orthogonal to its Krylov space."""
        products.clear()
        p = method(times_S, lambda r: np.linalg.solve(M, r), g, steps)
        p = expect.array(p, g.shape, "the p that you return")
        krylov = [np.linalg.solve(M, g)]
        while len(krylov) < steps:
            krylov.append(np.linalg.solve(M, S @ krylov[-1]))
        return p, float(abs(krylov @ (g - S @ p)).max() / (g @ krylov[0]))

    p, slant = run(1)
    along = lambda v: expect.close(p * (v @ v), (p @ v) * v)
    expect.require(p.any(), "After one step p is still zero. Take `steps` steps, not one less.")
    expect.require(not along(g), "The first direction is z = M⁻¹ g, not g itself.")
    expect.require(
        along(np.linalg.solve(M, g)) and slant < 1e-8,
        "The first step goes along d = M⁻¹ g, with the length t = (r · z) / (d · S d).",
    )
    p, slant = run(2)
    expect.require(
        slant < 1e-8 or abs(np.linalg.solve(M, g - S @ p) @ (g - S @ run(1)[0])) > 1e-8 * (g @ p),
        "That is steepest descent. Add a multiple of the old direction to the new z.",
    )
    expect.require(
        max(slant, run(6)[1]) < 1e-8,
        "The first step is right, but not the later ones. Update r, then z, and multiply the old d "
        "by the new r · z over the last one.",
    )
    expect.require(
        len(products) <= 7,
        f"The steps are right, but six call S {len(products)} times. Keep S(d) in a variable.",
    )
    return "One product with S a step, and no knowledge of γ, give the best p in the Krylov space."


@expect.exercise("17.3")
def _best_omega(answer: Any) -> str:
    best = expect.function(answer)
    for least, greatest in [(0.2, 1.0), (0.05, 2.0), (0.5, 0.7)]:
        omega = expect.number(best(least, greatest), "the ω that you return")
        slow, fast = 1 - omega * least, 1 - omega * greatest
        given = f"For eigenvalues from {least} to {greatest}, your ω = {omega:.3g}"
        expect.require(omega > 0, f"{given} is not positive, so no mode shrinks.")
        expect.require(
            fast > -1, f"{given} multiplies the last mode by {fast:.3g}: it never fades."
        )
        expect.require(
            abs(slow + fast) < 1e-6,
            f"{given} gives the factors {slow:.3g} and {fast:.3g}. A "
            f"{'larger' if slow + fast > 0 else 'smaller'} ω would improve the worse of the two.",
        )
    return "The factor becomes (1 - γ²)/(1 + γ²): half the steps, but still of the order 1/γ²."
