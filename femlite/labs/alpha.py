"""Lesson 10: α < 1 rescues a stress space that fails its inf-sup condition (Zhou, section 1)."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, LongStudy, Slider, View, cached, lab, source
from femlite.labs._oldroyd import ALPHAS, alpha_slider

_METHODS = {"Q1 stress": "Q1", "Q2 stress": "Q2", "T15": "T15", "Zhou": "Zhou"}


@cached
def _solve(elements: Any, n: int, alpha: float, beta: float) -> tuple[fl.Flow, dict[str, float]]:
    problem = fl.problems.polynomial_cavity()
    flow = fl.three_field(fl.unit_square(n), elements, problem, alpha, beta)
    return flow, flow.errors()


def _name(elements: Any) -> str:
    names = [name for name, known in _METHODS.items() if known == elements]
    return names[0] if names else elements if isinstance(elements, str) else "your elements"


def _sweep(progress: Any, elements: Any, n: int, beta: float) -> View:
    alphas = [alpha for alpha in ALPHAS if alpha < 1]
    methods = dict.fromkeys([elements, "T12"])
    errors = [[_solve(e, n, a, beta)[1]["velocity_h1"] for e in methods] for a in progress(alphas)]
    gaps = 1 - np.array(alphas)
    lines = [plots.line(gaps, y, _name(e), marker=True) for e, y in zip(methods, zip(*errors))]
    return View(
        plots.curves(lines, xlabel="1 − α", ylabel="‖∇(u − uₕ)‖", log="xy"),
        {"growth from α = 0 to 0.9999": errors[-1][0] / errors[0][0]},
    )


@lab(
    "The share α of the viscosity that the stress carries",
    alpha=alpha_slider(0.9),
    elements=Choice("Elements", _METHODS, own=True),
    beta=Slider("β", [0.0, 0.01, 1.0]),
    n=Slider("Cells a side", 2, 16, step=2, default=6),
    study=LongStudy("Sweep α", _sweep),
)
def alpha(alpha: float, elements: Any, beta: float, n: int) -> View:
    """The polynomial cavity with a stress space of your choice, beside T12.

    All but Zhou have the velocity and pressure of T12, so only the stress space differs.
    """
    panels, bars, readout, note = [], {}, {}, "The exact velocity is the same for every α."
    for method, suffix in [(elements, ""), ("T12", " of T12")]:
        name = _name(method)
        try:
            flow, errors = _solve(method, n, alpha, beta)
        except fl.SingularError as error:
            panels.append(plots.message("Singular: the velocity is undetermined.", name))
            note = str(error).splitlines()[0]
            continue
        panels.append(plots.field(flow.velocity, f"{name}: speed", limits=(0, 2), mesh=True))
        bars[name] = readout[f"velocity error{suffix}"] = errors["velocity_h1"]
        readout[f"pressure error{suffix}"] = errors["pressure_l2"]
    panels.append(plots.bars(bars, "Error", label="‖∇(u − uₕ)‖", log=True, limits=(0.01, 1000)))
    return View(
        panels,
        readout,
        note,
        code=f"""
            mesh, problem = fl.unit_square({n}), fl.problems.polynomial_cavity()
            flow = fl.three_field(mesh, {source(elements)}, problem, alpha={alpha}, beta={beta})
            print(flow.errors())
            plots.field(flow.velocity, "speed", limits=(0, 2), mesh=True)
        """,
    )
