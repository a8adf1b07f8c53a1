"""Lesson 06: drop, swap or invent bubbles, and see what changes (Ruas, section 3)."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, Toggle, View, lab, source
from femlite.labs._ruas import constant_graph, sizes
from femlite.papers import ruas
from femlite.papers.ruas.local_check import with_bubbles

_SPARE = {  # the tensors on offer, as source code and as functions
    "(y**2, x**2, 0)": lambda x, y: (y**2, x**2, 0),
    "(y**2, 0, 0)": lambda x, y: (y**2, 0, 0),
    "(x**2, -y**2, 0)": lambda x, y: (x**2, -(y**2), 0),
    "(1, 1, 0)": lambda x, y: (1, 1, 0),
    "(x**3, 0, 0)": lambda x, y: (x**3, 0, 0),
    "(0, 0, x**2)": lambda x, y: (0, 0, x**2),
}
_X = np.linspace(20, 21, 501)


def _pretty(code: str) -> str:
    for old, new in [("**2", "²"), ("**3", "³"), ("**", "^"), ("*", ""), ("-", "−")]:
        code = code.replace(old, new)
    return code


@lru_cache(maxsize=8)
def _numbers(stress: Any) -> dict[str, int]:
    """Each bubble's number, under a label with its formula if sympy can follow it."""
    try:
        return {f"{k}: {_pretty(str(b))}": k for k, b in enumerate(ruas.bubbles(stress))}
    except fl.InputError:
        return {str(k): k for k in range(len(with_bubbles(stress).bubbles))}


@lru_cache(maxsize=64)
def _changed(stress: Any, dropped: int | None, add: str) -> fl.StressElement:
    found = with_bubbles(stress)
    if dropped is None and add == "nothing":
        return found
    kept = [bubble for k, bubble in enumerate(found.bubbles) if k != dropped]
    spare = [_SPARE[add]] if add in _SPARE else []
    return fl.StressElement("changed", found.base, [*kept, *spare])


@lru_cache(maxsize=8)
def _additions(stress: Any) -> dict[str, str]:
    """The spare tensors that the element does not hold already."""
    offered = {"nothing": "nothing"}
    for code in _SPARE:
        try:
            _changed(stress, None, code)
        except fl.InputError:
            continue
        offered[_pretty(code)] = code
    return offered


@lru_cache(maxsize=256)
def _constant(element: fl.StressElement, r: float, n: int) -> float:
    mesh = fl.rectangle(np.linspace(0, r, n + 1), np.linspace(0, 1, n + 1), "quad")
    return fl.stress_inf_sup(mesh, element, modes=1).constant


@lru_cache(maxsize=1)
def _channel() -> tuple[fl.Mesh, fl.Points]:
    mesh = fl.problems.stick_slip_mesh()
    return mesh, fl.locate(mesh, np.column_stack([_X, np.ones_like(_X)]))


@lru_cache(maxsize=32)
def _stick_slip(element: fl.StressElement) -> tuple[np.ndarray, dict[str, float]] | None:
    """σ_xy along the free surface and three measures, or None if the velocity is undetermined."""
    mesh, top = _channel()
    try:
        flow = fl.three_field(mesh, element, fl.problems.stick_slip())
    except fl.SingularError:
        return None
    shear = flow.stress.at(top)[:, 0, 0, 1]
    steps = np.diff(shear)
    return shear, {
        "oscillation": abs(shear[_X > 20.1 - 1e-9]).max(),
        "excess variation": 2 * min(steps.clip(0).sum(), (-steps).clip(0).sum()),
        "strain error away": ruas.area_errors(flow)["strain, away"],
    }


@lab(
    "Bubbles: drop one, add one",
    stress=Choice("Stress", ["T12", "T15"], own=True),
    bubble=Choice("Bubble", lambda stress: _numbers(stress), default=5),
    drop=Toggle("Drop it"),
    add=Choice("Add", lambda stress: _additions(stress)),
    r=Slider("Aspect ratio", [1, 2, 5, 10, 30, 100]),
    n=Slider("Finest mesh", [4, 8, 12, 16], default=8),
)
def bubbles(stress: Any, bubble: int, drop: bool, add: str, r: float, n: int) -> View:
    """One bubble, the constant of condition (6) under refinement, and the stick-slip shear stress.

    The velocity is Q2 and the pressure P1disc. The constants are those of n × n cells of aspect
    ratio r; the stick-slip problem keeps its own mesh. Pass an fl.StressElement as `stress`.
    """
    whole, element = with_bubbles(stress), _changed(stress, bubble if drop else None, add)
    ns, cell = sizes(n), ruas.local(element, r)
    shown = list(dict.fromkeys([element, whole]))
    names = [element.name, "unchanged"]
    constants = {name: [_constant(e, r, m) for m in ns] for name, e in zip(names, shown)}
    readout = {
        "bubbles": len(element.bubbles),
        "local rank": cell.rank,
        "local constant": cell.constant,
        "global constant": constants[element.name][-1],
    }
    if (solved := _stick_slip(element)) is None:
        flow = plots.message("The velocity is undetermined: condition (6) fails.", "Stick-slip")
    else:
        readout |= solved[1]
        lines = [
            plots.line(_X, found[0], name, style=style)
            for name, e, style in zip(names, shown, ["-", "--"])
            if (found := _stick_slip(e)) is not None
        ]
        flow = plots.curves(
            lines,
            title="Stick-slip: free surface",
            xlabel="x",
            ylabel="σₓᵧ",
            xlim=(20, 20.8),
            ylim=(-1.5, 1.5),
        )
    graph = constant_graph(ns, constants, "Condition (6)", bound=cell.constant)
    kept = f"*whole.without({bubble}).bubbles" if drop else "*whole.bubbles"
    kept += f", lambda x, y: {add}" * (add in _SPARE)
    return View(
        [plots.basis(whole, bubble), graph, flow],
        readout,
        note="Rank 12 means that the bubbles feel all 12 strains. Oscillation: the largest |σₓᵧ| "
        "for 20.1 ≤ x ≤ 21, wave or tail. Excess variation: its waves alone. Strain error away: "
        "that of 2ε(uₕ), beyond 0.1 from the lip.",
        code=f"""
            from femlite.papers import ruas

            whole = fl.element({source(stress)})
            kept = [{kept}]
            stress = fl.StressElement("mine", whole.base, kept)
            print(ruas.local(stress, r={r}))
            for n in {ns}:
                mesh = fl.rectangle(np.linspace(0, {r}, n + 1), np.linspace(0, 1, n + 1), "quad")
                print(n, fl.stress_inf_sup(mesh, stress))
            flow = fl.three_field(fl.problems.stick_slip_mesh(), stress, fl.problems.stick_slip())
            print(ruas.area_errors(flow))
            shear = plots.profile(flow.stress[0, 1], (20, 1), (20.8, 1))
            graph = plots.curves(shear, xlabel="x", ylabel="σₓᵧ", ylim=(-1.5, 1.5))
            plots.figure(plots.basis(whole, {bubble}), graph)
        """,
    )
