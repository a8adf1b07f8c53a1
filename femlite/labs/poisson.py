"""Lesson 00: Poisson's equation, from the mesh to the error."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

import femlite as fl
from femlite import forms, plots
from femlite.labs import Choice, Slider, Toggle, View, lab

_CELLS = {"P1": "tri", "P2": "tri", "P1disc": "tri", "CR": "tri", "Q1": "quad", "Q2": "quad"}


@lab(
    "Poisson's equation",
    n=Slider("Cells a side", [2, 4, 8, 16, 32], default=8),
    element=Choice("Element", list(_CELLS)),
    waves=Slider("Half-waves", 1, 8, default=2),
    walls=Toggle("Set u = 0 on the boundary", default=True),
)
def poisson(n: int, element: str, waves: int, walls: bool) -> View:
    """-Δu = f on the unit square, with f chosen so that u = sin(waves π x) sin(π y)."""
    a, b = waves * np.pi, np.pi

    def exact(x: Any, y: Any) -> Any:
        return np.sin(a * x) * np.sin(b * y)

    def slope(x: Any, y: Any) -> Any:
        return a * np.cos(a * x) * np.sin(b * y), b * np.sin(a * x) * np.cos(b * y)

    space = fl.Space(fl.unit_square(n, _CELLS[element]), element)
    A = forms.inner(forms.grad(space), forms.grad(space))
    F = (a**2 + b**2) * forms.load(space, exact)
    fixed = walls & (abs(space.positions - 0.5).max(axis=1) > 0.5 - 1e-9)

    # A constant has no gradient, so each connected piece of the matrix needs a fixed value.
    pieces, piece = connected_components(abs(A) > 1e-12)
    if loose := pieces - len(set(piece[fixed])):
        cause = f"on each of {loose} cells that share no node" if pieces > 1 else "everywhere"
        raise fl.SingularError(f"The matrix is singular: any constant can be added to u {cause}.")

    free, U = np.flatnonzero(~fixed), np.zeros(space.size)
    U[free] = spsolve(A[free][:, free].tocsc(), F[free])
    u = fl.DiscreteField(space, U)
    return View(
        [
            plots.field(u, "Solution uₕ", limits=(-1, 1), mesh=n <= 16),
            plots.field(u - exact, "Error uₕ − u", signed=True),
            plots.matrix(abs(A[free][:, free]) > 1e-12, "Non-zeros of A", sparsity=True),
        ],
        {
            "free unknowns": len(free),
            "‖u − uₕ‖": (u - exact).norm(),
            "‖∇(u − uₕ)‖": (u.gradient - slope).norm(),
        },
        note="The middle panel has its own colour scale: watch the numbers on it.",
        code=f"""
            from scipy.sparse.linalg import spsolve

            exact = lambda x, y: np.sin({waves} * np.pi * x) * np.sin(np.pi * y)
            space = fl.Space(fl.unit_square({n}, "{_CELLS[element]}"), "{element}")
            A = fl.forms.inner(fl.forms.grad(space), fl.forms.grad(space))
            F = {waves**2 + 1} * np.pi**2 * fl.forms.load(space, exact)
            free = np.flatnonzero(abs(space.positions - 0.5).max(axis=1) < 0.499)
            U = np.zeros(space.size)
            U[free] = spsolve(A[free][:, free], F[free])
            u = fl.DiscreteField(space, U)
            plots.figure(
                plots.field(u, "Solution", mesh=True),
                plots.field(u - exact, "Error"),
                plots.matrix(abs(A[free][:, free]) > 1e-12, sparsity=True),
            )
        """,
    )
