"""Lesson 08: the stresses near the lip of the stick-slip problem (Ruas, Figures 3 to 7)."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, View, cached, lab, source

_METHODS = ["Q2", "T12", "T15", "MC1", "MC2", "Q1"]
_MESHES = {"20 × 3": (20, 3), "32 × 5": (32, 5), "45 × 7": (45, 7), "64 × 10": (64, 10)}
_LABELS = {"stress_xx": "σₓₓ", "stress_xy": "σₓᵧ", "stress_yy": "σᵧᵧ", "u_x": "uₓ"}
# Each quantity's index, its range along y = 1, and the side of the lip on which it is zero.
_SHOWN: dict[str, tuple[tuple[int, ...], tuple[float, float], float]] = {
    "stress_xx": ((0, 0), (-8, 32), 19),
    "stress_xy": ((0, 1), (-32, 8), 21),
    "stress_yy": ((1, 1), (-22, 5), 19),
    "u_x": ((0,), (-0.05, 0.75), 19),
}
_WINDOW = (19.9, 20.15, 0.75, 1.0)
_X = np.r_[np.linspace(19.8, 20.3, 1001), np.linspace(20.31, 21, 70)]
_PROBLEM = fl.problems.stick_slip()


@cached
def _mesh(cells: tuple[int, int], first: float) -> tuple[fl.Mesh, fl.Points]:
    """The mesh, and points along its top."""
    mesh = fl.problems.stick_slip_mesh(*cells, first)
    return mesh, fl.locate(mesh, np.column_stack([_X, np.ones_like(_X)]))


@cached
def _solve(elements: Any, cells: tuple[int, int], first: float, alpha: float) -> fl.Flow:
    return fl.three_field(_mesh(cells, first)[0], elements, _PROBLEM, alpha=alpha)


@lab(
    "Stick-slip: the stress near the lip",
    elements=Choice("Elements", _METHODS, own=True),
    beside=Choice("Compare with", ["nothing", *_METHODS[:-1]], own=True),
    show=Choice("Show", {label: name for name, label in _LABELS.items()}),
    cells=Choice("Mesh", _MESHES, default=(32, 5)),
    first=Slider("Smallest cell", [0.005, 0.01, 0.02, 0.03, 0.05, 0.1], default=0.02),
    alpha=Slider("α", 0.0, 1.0, step=0.1, default=1.0),
)
def stick_slip(
    elements: Any, beside: Any, show: str, cells: tuple[int, int], first: float, alpha: float
) -> View:
    """The stress along y = 1 and around the lip, for one method or two side by side.

    The oscillation is the largest |σ_xy| for 20.1 ≤ x ≤ 21, and the undershoot is the most negative
    σ_xx on the wall. Both are zero in the exact solution. Stresses are divided by α.
    """
    alpha = max(alpha, 1e-9)  # at α = 0 the stress vanishes, but σ / α has a limit
    index, ylim, zero_side = _SHOWN[show]
    is_stress = show != "u_x"
    label = _LABELS[show] + " / α" * (is_stress and alpha < 1)
    limits = (-10, 10) if is_stress else (0, 0.8)
    methods = [elements] if beside in ("nothing", elements) else [elements, beside]
    low, high = ylim
    top, lines, maps, readout = _mesh(cells, first)[1], [], [], {}
    for k, method in enumerate(methods):
        flow = _solve(method, cells, first, alpha)
        name = method if isinstance(method, str) else flow.name
        stress = flow.stress * (1 / alpha)
        shown = (stress if is_stress else flow.velocity)[index]
        values = shown.at(top)[:, 0]
        # The axis stays put from one method to the next, unless a peak would leave it.
        if is_stress:
            low, high = min(low, np.floor(values.min())), max(high, np.ceil(values.max()))
        # A method keeps its colour, which is the one it has in the lesson's figures.
        colour = _METHODS.index(method) if method in _METHODS else len(_METHODS) + 1 - k
        lines.append(plots.line(_X, values, name, colour=colour))
        maps.append(
            plots.field(shown, f"{name}: {label}", window=_WINDOW, limits=limits, mesh=True)
        )
        sigma, suffix = stress.at(top)[:, 0], f" of {name}" * (k > 0)
        readout[f"oscillation{suffix}"] = abs(sigma[_X > 20.1 - 1e-9, 0, 1]).max()
        readout[f"undershoot{suffix}"] = -sigma[_X < 20, 0, 0].min()
        readout.setdefault("stress unknowns", flow.unknowns["stress"])
    ylim = (float(low), float(high))
    exact = plots.line([zero_side, 20], [0, 0], "exact: zero", colour="black", style="--")
    graph = plots.curves(
        lines,
        exact,
        title="Along y = 1: wall, then free surface",
        xlabel="x",
        ylabel=label,
        xlim=(19.8, 20.3),
        ylim=ylim,
        width=1.4,
    )
    field = f"flow.stress[{str(index)[1:-1]}]" if is_stress else "flow.velocity[0]"
    return View(
        [graph, *maps],
        readout,
        note="Oscillation: the largest |σₓᵧ| for 20.1 ≤ x ≤ 21. Undershoot: how far σₓₓ falls "
        "below zero on the wall. Both should be 0.",
        code=f"""
            mesh = fl.problems.stick_slip_mesh({cells[0]}, {cells[1]}, first={first})
            lines, maps = [], []
            for method in [{", ".join(map(source, methods))}]:
                flow = fl.three_field(mesh, method, fl.problems.stick_slip(), alpha={alpha})
                f = {field}{f" * (1 / {alpha})" * (is_stress and alpha < 1)}
                lines.append(plots.profile(f, (19.8, 1), (20.3, 1), flow.name))
                maps.append(plots.field(f, window={_WINDOW}, limits={limits}, mesh=True))
            plots.figure(plots.curves(lines, xlabel="x", ylabel="{label}", ylim={ylim}), *maps)
        """,
    )
