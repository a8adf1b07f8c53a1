"""Lesson 10: an element that locks as Poisson's ratio nears 1/2, beside one that does not."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, View, cached, lab, source
from femlite.labs._oldroyd import LOCKING, alpha_slider, poisson_slider

_X = np.linspace(0, 1, 65)


@cached
def _solve(elements: Any, n: int, alpha: float, beta: float) -> tuple[fl.Flow, float]:
    problem = fl.problems.polynomial_cavity(pressure_scale=0)
    flow = fl.three_field(fl.unit_square(n), elements, problem, alpha, beta)
    return flow, flow.errors()["velocity_h1"]


@lab(
    "Locking",
    poisson=poisson_slider(0.49),
    elements=Choice("Compare with", ["Zhou", "T12"], own=True),
    n=Slider("Cells a side", [4, 8, 16, 32], default=8),
    alpha=alpha_slider(),
)
def locking(poisson: float, elements: Any, n: int, alpha: float) -> View:
    """A clamped square with shear modulus 1, twisted by a force that changes no volume.

    The exact displacement is the same for every Poisson's ratio, and the exact pressure is zero.
    """
    beta = (1 - 2 * poisson) / (2 * poisson)
    maps, lines, readout = [], [], {"β": beta}
    for method, label in [(LOCKING, "locking error"), (elements, "error beside it")]:
        flow, readout[label] = _solve(method, n, alpha, beta)
        name = method if isinstance(method, str) else flow.name
        maps.append(plots.field(flow.velocity, f"{name}: |u|", limits=(0, 1.6), mesh=n < 32))
        lines.append(plots.line(_X, flow.velocity(_X, 0.5)[1], name))
    exact = plots.line(_X, 16 * _X * (_X - 1) * (2 * _X - 1), "exact", colour="black", style="--")
    graph = plots.curves(lines, exact, title="On y = 1/2", xlabel="x", ylabel="uᵧ", ylim=(-2, 2))
    return View(
        [*maps, graph],
        readout,
        note="The errors are ‖∇(u − uₕ)‖, in the first picture and beside it. "
        "For uₕ = 0 that is 7.31.",
        code=f"""
            mesh, problem = fl.unit_square({n}), fl.problems.polynomial_cavity(pressure_scale=0)
            beta, maps = (1 - 2 * {poisson}) / (2 * {poisson}), []
            for method in [{source(LOCKING)}, {source(elements)}]:
                flow = fl.three_field(mesh, method, problem, alpha={alpha}, beta=beta)
                print(flow.name, flow.errors()["velocity_h1"])
                maps.append(plots.field(flow.velocity, flow.name, limits=(0, 1.6)))
            plots.figure(*maps)
        """,
    )
