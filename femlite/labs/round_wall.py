"""Lesson 16: the order that a polygon loses in a disk, and that curved cells win back."""

from __future__ import annotations

import warnings
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, View, cached, lab, source
from femlite.labs._square import cell_of

_WALLS = ["straight", "straight, exact data", "curved"]
_RIM = np.exp(0.5j * np.pi * np.linspace(0, 1, 91))


@cached
def _solve(wall: str, elements: Any, sides: int) -> fl.Flow:
    mesh = fl.problems.disk_mesh(sides // 8, cell_of(elements))
    problem: Any = fl.problems.swirling_disk()
    if wall == "curved":
        mesh = mesh.curved("wall", fl.problems.circle())
    elif wall != "straight":
        problem = replace(problem, elsewhere=problem.exact.velocity)
    return fl.stokes(mesh, elements, problem)


@lru_cache(maxsize=64)
def _errors(wall: str, elements: Any, sides: int) -> dict[str, float]:
    with warnings.catch_warnings():  # the lab gives the warning of the mesh that it draws
        warnings.simplefilter("ignore", fl.SpuriousModeWarning)
        return _solve(wall, elements, sides).errors()


@lab(
    "A round wall",
    wall=Choice("Wall", _WALLS),
    elements=Choice("Elements", ["P2/P1", "Q2/Q1", "P2+/P1disc", "MINI/P1"], own=True),
    sides=Slider("Sides", [16, 24, 32], default=32),
)
def round_wall(wall: str, elements: Any, sides: int) -> View:
    """The errors of a swirling flow in the unit disk, and where the gradient's error lies.

    With "exact data", the polygon's wall moves as the exact solution does there.
    """
    flow: Any = _solve(wall, elements, sides)
    sizes = sorted({8, *(sides // k for k in (4, 2, 1) if sides % (8 * k) == 0)})
    study = fl.convergence(lambda size: _errors(wall, elements, size), sizes)
    norms = {"‖∇(u − uₕ)‖": "velocity_h1", "‖u − uₕ‖": "velocity_l2"}
    ticks = {1 / size: f"1/{size}" for size in sizes}
    lines = [plots.line(list(ticks), study.errors[k], s, marker=True) for s, k in norms.items()]
    orders = {f"order of {label}": study.orders[key] for label, key in norms.items()}
    return View(
        [
            plots.curves(
                lines,
                title="Errors",
                xlabel="1 / sides",
                ylabel="error",
                log="xy",
                xticks=ticks,
                slopes=[1.5, 2],
            ),
            plots.field(
                flow.velocity.gradient - flow.problem.exact.gradient,
                "|∇(uₕ − u)| in a quarter",
                window=(0, 1.03, 0, 1.03),
                mesh=True,
                over=[plots.line(_RIM.real, _RIM.imag, colour="black", style=":")],
            ),
        ],
        {label: study.errors[key][-1] for label, key in norms.items()}
        | orders
        | {"missing area": np.pi - flow.mesh.volumes.sum()},
        note=f"The orders are the slopes from {sizes[-2]} to {sides} sides. The circle is dotted.",
        formats=dict.fromkeys(orders, ".2f"),
        code=_code(wall, elements, sizes),
    )


def _code(wall: str, elements: Any, sizes: list[int]) -> str:
    lines = ["problem = fl.problems.swirling_disk()"]
    mesh = f'fl.problems.disk_mesh(sides // 8, "{cell_of(elements)}")'
    if wall == "curved":
        mesh += '.curved("wall", fl.problems.circle())'
    elif wall != "straight":
        lines += ["problem = replace(problem, elsewhere=problem.exact.velocity)"]
        lines.insert(0, "from dataclasses import replace\n")
    lines += [
        f"mesh = lambda sides: {mesh}",
        f"solve = lambda sides: fl.stokes(mesh(sides), {source(elements)}, problem).errors()",
        f"study = fl.convergence(solve, {sizes})",
        "study.plot()",
    ]
    return "\n".join(lines)
