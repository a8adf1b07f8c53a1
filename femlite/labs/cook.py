"""Lesson 10: Cook's membrane, a nearly incompressible panel in plane strain."""

from __future__ import annotations

from typing import Any

import femlite as fl
from femlite import plots
from femlite.labs import Choice, LongStudy, Slider, View, cached, lab, source
from femlite.labs._oldroyd import LOCKING, alpha_slider, poisson_slider

_REFERENCE = 7.77  # for E = 250 and Poisson's ratio 0.4999
_WINDOW = (-9, 50, 0, 72)


@cached
def _solve(elements: Any, poisson: float, n: int, alpha: float) -> tuple[fl.Flow, float]:
    """The solution, and the rise of its upper right corner."""
    problem, beta = fl.problems.cook_membrane(poisson=poisson)
    flow = fl.three_field(fl.problems.cook_mesh(n), elements, problem, alpha, beta)
    return flow, float(flow.velocity(48, 60)[1])


def _refine(progress: Any, elements: Any, poisson: float, alpha: float) -> View:
    sizes = [2, 4, 8, 16, 32, 64]
    rises = [
        [_solve(e, poisson, n, alpha)[1] for e in (LOCKING, elements)] for n in progress(sizes)
    ]
    names = [LOCKING, _solve(elements, poisson, sizes[-1], alpha)[0].name]
    lines = [plots.line(sizes, y, name, marker=True) for name, y in zip(names, zip(*rises))]
    if poisson == 0.4999:
        lines.append(plots.line([2, 64], [_REFERENCE] * 2, "reference", colour="black", style="--"))
    return View(
        plots.curves(lines, xlabel="cells a side", ylabel="rise", log="x", xticks=sizes),
        {"locking rise, n = 64": rises[-1][0], "rise, n = 64": rises[-1][1]},
    )


@lab(
    "Cook's membrane",
    poisson=poisson_slider(0.4999),
    elements=Choice("Compare with", ["Zhou", "T12", "Q1/Q0/Q0"], own=True),
    n=Slider("Cells a side", [2, 4, 8, 16, 32], default=8),
    alpha=alpha_slider(),
    study=LongStudy("Refine the mesh", _refine),
)
def cook(poisson: float, elements: Any, n: int, alpha: float) -> View:
    """The deformed panel at true scale, for an element that locks and one of your choice."""
    rest = plots.line([0, 48, 48, 0], [0, 44, 60, 44], colour="black", style="--")
    maps, bars, readout = [], {}, {}
    for method, label in [(LOCKING, "locking rise"), (elements, "rise beside it")]:
        flow, rise = _solve(method, poisson, n, alpha)
        name = method if isinstance(method, str) else flow.name
        bars[name] = readout[label] = rise
        maps.append(
            plots.field(
                flow.pressure,
                f"{name}: p",
                displacement=flow.velocity,
                limits=(-10, 10),
                window=_WINDOW,
                mesh=n < 32,
                over=[rest],
            )
        )
    if poisson == 0.4999:
        bars["reference"] = _REFERENCE
    return View(
        [*maps, plots.bars(bars, "The corner", label="rise", limits=(0, 12))],
        readout,
        note="The dashed line is the panel at rest. The rise is uᵧ at the corner (48, 60), in "
        "the first picture and beside it.",
        code=f"""
            problem, beta = fl.problems.cook_membrane(young=250, poisson={poisson})
            mesh = fl.problems.cook_mesh({n})
            flow = fl.three_field(mesh, {source(elements)}, problem, alpha={alpha}, beta=beta)
            print(flow.velocity(48, 60)[1])
            plots.field(flow.pressure, displacement=flow.velocity, limits=(-10, 10), mesh=True)
        """,
    )
