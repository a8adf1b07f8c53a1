"""The checks of lesson 01, the Stokes and Navier-Stokes equations."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite.exercises import expect


@expect.exercise("01.1")
def _count(answer: Any) -> str:
    function = expect.function(answer)
    for n in (2, 3, 7):
        blocks = fl.blocks(fl.unit_square(n, "tri"), "P2/P0")
        counts = expect.entries(function(n), 2, "what your function returns")
        velocities, constraints = (expect.integer(count, "each count") for count in counts)
        expect.require(2 * velocities != len(blocks.free), "Each node has two velocity components.")
        expect.require(
            velocities == len(blocks.free),
            f"For n = {n} there are not {velocities} velocity unknowns. P2's nodes form a square "
            "grid; leave out those on the boundary.",
        )
        expect.require(
            constraints != blocks.pressure.size,
            "That is the number of rows of B. They add up to zero, so one repeats the others.",
        )
        expect.require(
            constraints == blocks.pressure.size - 1,
            f"For n = {n} there are not {constraints} constraints. How many triangles are there?",
        )
    return "`count(1000)` shows the ratio on a fine mesh."


@expect.exercise("01.2")
def _spurious_pressure(answer: Any) -> str:
    function = expect.function(answer)
    for n in (4, 7):
        blocks = fl.blocks(fl.unit_square(n, "tri"), "P1/P1")
        i, j = np.rint(n * blocks.pressure.positions.T).astype(int)
        q = expect.array(function(i, j), i.shape, "what your function returns")
        expect.require(np.ptp(q) > 1e-9 * abs(q).max(), "A constant does not count as spurious.")
        expect.require(
            abs(blocks.B[:, blocks.free].T @ q) < 1e-9 * np.ptp(q),
            "Some velocity feels your pressure: Bᵀq is not zero. A triangle has three corners, so "
            "try three values that add up to zero, placed so that every triangle gets all three.",
        )
    return "Bᵀq = 0: no P1 velocity feels this pressure."


@expect.exercise("01.3")
def _penalty(answer: Any) -> str:
    function = expect.function(answer)
    blocks = fl.blocks(fl.unit_square(3, "tri"), "P2/P1")
    A, B = blocks.A[blocks.free][:, blocks.free].toarray(), blocks.B[:, blocks.free].toarray()
    M, F = blocks.M.toarray(), np.random.default_rng(0).normal(size=len(A))
    for delta in (0.5, 1e-3):
        first, second = expect.entries(function(A, B, M, F, delta), 2, "what your function returns")
        u, p = expect.array(first, (len(A),), "u"), expect.array(second, (len(M),), "p")
        expect.require(
            expect.close(-delta * M @ p, B @ u),
            "Your u and p do not satisfy Bu + δMp = 0. Solve that for p, and watch the sign.",
        )
        expect.require(
            expect.close(A @ u - B.T @ p, F),
            "Your u and p do not satisfy Au − Bᵀp = F. Put your formula for p into this equation: "
            "the matrix is A plus a term with M⁻¹ and 1/δ in it.",
        )
    return "The penalised matrix is positive definite: the saddle point has become a minimum."
