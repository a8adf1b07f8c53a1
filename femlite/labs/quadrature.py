"""Lesson 03: a quadrature rule, Hypothesis H.2 and the order (Raviart's Theorem 4)."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.core.b_quadrature import RULES
from femlite.labs import Choice, Slider, View, lab, source
from femlite.labs._square import error_graph
from femlite.papers import raviart

_RULES = {
    "(3.19), corrected": "corrected",
    "(3.19), as printed": "printed",
    "(3.19), any weight": "any weight",
    "three midpoints": "midpoints",
    "three vertices": "vertices",
    "centroid": "centroid",
}
_PAIRS = {"tri": ["P2+/P1disc", "P2/P1", "MINI/P1", "CR/P0"], "quad": ["Q2/Q1", "Q2/P1disc"]}
_VISCOSITY = 0.1


def _cell(rule: Any) -> str:
    if isinstance(rule, str):
        return "tri"
    if not isinstance(rule, fl.Rule) or rule.cell.dim != 2:
        raise fl.InputError(
            "Give a rule on triangles or quadrilaterals, as fl.Rule('tri', points, weights). "
            "For one on tetrahedra, use raviart.check_rule and fl.convergence."
        )
    return rule.cell.name


def _weights(weight: int) -> list[int]:
    """In sixtieths: at the vertices, at the midpoints and at the centroid."""
    return [weight] * 3 + [11 - weight] * 3 + [27]


@cache
def _seven_points(weight: int) -> fl.Rule:
    return fl.Rule("tri", RULES["printed"].points, np.divide(_weights(weight), 60), "seven points")


@lru_cache(maxsize=64)
def _errors(rule: fl.Rule | None, cell: str, elements: str, equation: str, n: int) -> Any:
    problem = fl.problems.polynomial_cavity(_VISCOSITY)
    flow = getattr(fl, equation)(fl.unit_square(n, cell), elements, problem, rule=rule)
    return {"velocity_h1": (flow.velocity.gradient - flow.problem.exact.gradient).norm()}


def _picture(rule: fl.Rule) -> Any:
    """The reference cell, with a marker for each weight where there are only a few."""
    corners, weights = rule.cell.vertices, rule.weights.round(9)
    groups = {f"weight {60 * w:.4g}/60": weights == w for w in np.unique(weights)}
    groups = groups if len(groups) <= 4 else {"points": np.ones(len(weights), bool)}
    ends = corners.min() - 0.1, 1.1
    return plots.curves(
        plots.line(*np.vstack([corners, corners[:1]]).T, colour="black"),
        [
            plots.points(rule.points[on, 0], rule.points[on, 1], label, colour=k + 2)
            for k, (label, on) in enumerate(groups.items())
        ],
        title="The rule, on the reference cell",
        xlabel="x",
        ylabel="y",
        xlim=ends,
        ylim=ends,
    )


@lab(
    "Quadrature and the order of convergence",
    rule=Choice("Rule", _RULES, own=True),
    weight=Slider(
        "Vertex weight × 60", 1, 10, default=6, enabled=lambda rule: rule == "any weight"
    ),
    elements=Choice("Elements", lambda rule: _PAIRS[_cell(rule)]),
    equation=Choice("Equation", {"Stokes": "stokes", "Navier-Stokes": "navier_stokes"}),
    n=Slider("Cells a side", [8, 12, 16, 24], default=16),
)
def quadrature(rule: Any, weight: int, elements: str, equation: str, n: int) -> View:
    """The polynomial cavity at viscosity 0.1, with a rule and with exact integration.

    A rule of your own is given as `labs.quadrature(rule=fl.Rule("tri", points, weights))`.
    """
    cell, sizes, written = _cell(rule), [n // 4, n // 2, n], source(rule)
    if rule == "any weight":
        rule = _seven_points(weight)
        written = f'fl.Rule("tri", {rule.points.tolist()}, np.divide({_weights(weight)}, 60))'
    rule = RULES.get(rule, rule)
    velocity = elements.partition("/")[0]
    verdict = raviart.check_rule(rule, velocity)
    readout: dict[str, float] = {"exact to degree": verdict.degree}
    note = repr(verdict).strip("<>").partition("; ")[2] + "."

    def errors_with(chosen: fl.Rule | None) -> fl.Study:
        return fl.convergence(lambda size: _errors(chosen, cell, elements, equation, size), sizes)

    try:
        studies = {"exact integration": errors_with(None), "this rule": errors_with(rule)}
    except (fl.SingularError, fl.ConvergenceError) as error:
        graph = plots.message(str(error).partition(". ")[0] + ".", width=1.4)
    else:
        exact, ruled = studies.values()
        readout["‖∇(u − uₕ)‖"] = ruled.errors["velocity_h1"][-1]
        readout["order"] = ruled.orders["velocity_h1"]
        readout["order with exact integration"] = exact.orders["velocity_h1"]
        errors = {label: study.errors["velocity_h1"] for label, study in studies.items()}
        graph = error_graph(sizes, errors, elements, "‖∇(u − uₕ)‖", dashed=True)
    return View(
        [_picture(rule), graph],
        readout,
        note,
        formats=dict.fromkeys(["order", "order with exact integration"], ".2f"),
        code=f"""
            from femlite.papers import raviart

            rule = {written}
            print(raviart.check_rule(rule, "{velocity}"))
            problem = fl.problems.polynomial_cavity(viscosity={_VISCOSITY})
            mesh = lambda n: fl.unit_square(n, "{cell}")
            solve = lambda n: fl.{equation}(mesh(n), "{elements}", problem, rule=rule)
            fl.convergence(solve, {sizes}).plot()
        """,
    )
