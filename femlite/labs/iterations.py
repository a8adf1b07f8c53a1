"""Lesson 17: Uzawa's method and conjugate gradients, against the bounds that γ_p gives."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

import femlite as fl
from femlite import plots
from femlite.arrays import Array
from femlite.forms import div, grad, inner
from femlite.labs import Choice, Slider, View, lab
from femlite.labs._square import cell_of
from femlite.solvers.factors import factorise

_STIRRED = fl.Problem(force=lambda x, y: (np.sin(x + 3 * y), 0))
_GOAL, _SHOWN, _STEPS = 1e-6, 40, 100


def _stokes(u: Any, p: Any, v: Any, q: Any) -> Any:
    return inner(grad(u), grad(v)) - inner(p, div(v)) - inner(div(u), q)


def _iterates(mesh: fl.Mesh, elements: str) -> tuple[Array, Array, fl.DiscreteField]:
    """The relative residuals of Uzawa's method and of conjugate gradients, and Uzawa's error."""
    blocks = fl.blocks(mesh, elements)
    free, shape = blocks.free, blocks.M.shape
    A, M = (factorise(matrix, "MMD_AT_PLUS_A") for matrix in (blocks.A[free][:, free], blocks.M))
    B, B_T = blocks.B[:, free], blocks.B[:, free].T
    S = LinearOperator(shape, lambda p: B @ A.solve(B_T @ p), dtype=float)
    g = B @ A.solve(fl.System(mesh, elements, _stokes, _STIRRED).residual()[free])

    pressures, uzawa, conjugate = [0 * g], [], [g @ M.solve(g)]
    for _ in range(_STEPS + 1):
        r = g - S @ pressures[-1]
        z = M.solve(r)
        uzawa.append(r @ z)
        pressures.append(pressures[-1] + z)

    def record(p: Array) -> None:
        r = g - S @ p
        conjugate.append(r @ M.solve(r))

    exact, _ = cg(S, g, rtol=_GOAL / 100, M=LinearOperator(shape, M.solve), callback=record)
    error = exact - pressures[_SHOWN]
    error /= abs(error).max()
    first, second = (np.sqrt(np.abs(squares) / squares[0]) for squares in (uzawa, conjugate))
    return first, second, fl.DiscreteField(blocks.pressure, error)


@lab(
    "The inf-sup constant as a count of steps",
    elements=Choice("Elements", ["P2/P1", "MINI/P1", "Q2/Q1", "Q1/Q0", "P1/P1"]),
    n=Slider("Cells across", [4, 8, 16], default=8),
    length=Slider("Channel length", [1, 2, 4, 8]),
)
def iterations(elements: str, n: int, length: int) -> View:
    """Both iterations on a stirred channel of width 1, with walls all round."""
    cell = cell_of(elements)
    mesh = fl.rectangle(np.linspace(0, length, length * n + 1), np.linspace(0, 1, n + 1), cell)
    gamma = fl.inf_sup(mesh, elements, modes=1).reduced
    uzawa, conjugate, error = _iterates(mesh, elements)
    rate, ends = (1 - gamma) / (1 + gamma), np.array([0, _STEPS])
    history = plots.curves(
        plots.line(range(len(uzawa)), uzawa, "Uzawa", colour=1),
        plots.line(ends, (1 - gamma**2) ** ends, "its bound", colour=1, style="--"),
        plots.line(range(len(conjugate)), conjugate, "conjugate gradients", colour=0),
        plots.line(ends, 2 / gamma * rate**ends, "their bound", colour=0, style="--"),
        title="Residuals",
        xlabel="step",
        ylabel="relative residual",
        log="y",
        xlim=(0, _STEPS),
        ylim=(_GOAL, 100),
    )
    title = f"Uzawa's error after {_SHOWN} steps, scaled"
    return View(
        [history, plots.field(error, title, limits=(-1, 1))],
        {
            "γ": gamma,
            "steps of conjugate gradients": int((conjugate < _GOAL).argmax()),
            "their bound": int(np.ceil(np.log(_GOAL * gamma / 2) / np.log(rate))),
            "Uzawa's factor": uzawa[_SHOWN] / uzawa[_SHOWN - 1],
            "1 − γ²": 1 - gamma**2,
        },
        note=f"Steps are counted to a residual of a millionth. Uzawa's factor is that of step "
        f"{_SHOWN}. γ leaves out any spurious modes.",
        code=f"""
            xs, ys = np.linspace(0, {length}, {length * n + 1}), np.linspace(0, 1, {n + 1})
            gamma = fl.inf_sup(fl.rectangle(xs, ys, "{cell}"), "{elements}").reduced
            print("steps at most:", np.log(2e6 / gamma) / np.log((1 + gamma) / (1 - gamma)))
        """,
        formats={"Uzawa's factor": ".4f", "1 − γ²": ".4f"},
    )
