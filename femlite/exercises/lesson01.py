"""The checks of lesson 01, the Stokes and Navier-Stokes equations."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite import forms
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
            velocities != blocks.velocity.size, "That includes the nodes on the boundary."
        )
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
        slips = {
            "Your p has Bu − δMp = 0. Solve Bu + δMp = 0 for p, and watch the sign.": delta * M @ p,
            "Your p has Bu + δp = 0: M is missing. Solve with M to get p.": -delta * p,
            "Your p is −MBu/δ. It needs the inverse of M.": -delta * np.linalg.solve(M, p),
            "Your p has Bu + Mp = 0: δ is missing.": -M @ p,
            "Your p is −δM⁻¹Bu. Divide by δ.": -M @ p / delta,
        }
        for hint, Bu in slips.items():
            expect.require(not (p.any() and expect.close(Bu, B @ u)), hint)
        expect.require(
            expect.close(-delta * M @ p, B @ u),
            "Your u and p do not satisfy Bu + δMp = 0. Solve that for p, with `np.linalg.solve`.",
        )
        expect.require(
            not expect.close(A @ u + B.T @ p, F),
            "Your u and p satisfy Au + Bᵀp = F. The two minus signs cancel when you put p in.",
        )
        expect.require(
            expect.close(A @ u - B.T @ p, F),
            "Your u and p do not satisfy Au − Bᵀp = F. Put your formula for p into this equation: "
            "the matrix is A plus a term with M⁻¹ and 1/δ in it.",
        )
    return "The penalised matrix is positive definite: the saddle point has become a minimum."


@expect.exercise("01.6")
def _penalised_form(answer: Any) -> str:
    mesh, problem = fl.unit_square(3, "tri"), fl.Problem(force=lambda x, y: (y, x * y))
    try:
        flow = fl.solve(mesh, "P2/P1", expect.function(answer), problem)
    except (fl.InputError, fl.SingularError, fl.ConvergenceError) as error:
        raise expect.Hint(str(error)) from None
    b = fl.blocks(mesh, "P2/P1")
    u, p = flow.velocity.coefficients, flow.pressure.coefficients
    expect.require(
        expect.close((b.A @ u - b.B.T @ p)[b.free], forms.load(b.velocity, problem.force)[b.free]),
        "The terms with v have changed. They should be (∇u, ∇v) − (p, div v), as for η = 1.",
    )
    delta = -(p @ b.B @ u) / (p @ b.M @ p)
    expect.require(abs(delta) > 1e-7, "Your flow has Bu = 0. Which integral has the matrix M?")
    expect.require(
        expect.close(b.B @ u, -delta * b.M @ p),
        "Bu is no multiple of Mp. M is the matrix of (p, q), with no derivative.",
    )
    expect.require(
        delta > 0, "Your δ is negative. The form has −(div u, q): give the new term the same sign."
    )
    expect.require(expect.close(delta, 0.01, 1e-4), f"Your δ is {delta:.3g}, and not 0.01.")
    return "Try it with P1/P1: there is no spurious mode now, but does the pressure look right?"
