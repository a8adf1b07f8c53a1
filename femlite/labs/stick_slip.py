"""Lesson 08: stress and strain near the lip of the stick-slip problem (Ruas, Figures 3 to 7)."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, View, cached, lab, source
from femlite.papers import ruas

_METHODS = ["Q2", "T12", "T15", "MC1", "MC2", "Q1"]
_MESHES = {"20 × 3": (20, 3), "32 × 5": (32, 5), "45 × 7": (45, 7), "64 × 10": (64, 10)}
_HEIGHTS = [1, 0.995, 0.99, 0.97, 0.95, 0.9, 0.85, 0.8]
# Each quantity's label, its index, and its range along y = 1.
_SHOWN: dict[str, tuple[str, tuple[int, ...], tuple[float, float]]] = {
    "stress_xx": ("σₓₓ", (0, 0), (-8, 32)),
    "stress_xy": ("σₓᵧ", (0, 1), (-32, 8)),
    "stress_yy": ("σᵧᵧ", (1, 1), (-22, 5)),
    "u_x": ("uₓ", (0,), (-0.05, 0.75)),
    "strain_xx": ("2εₓₓ", (0, 0), (-8, 32)),
    "strain_xy": ("2εₓᵧ", (0, 1), (-32, 8)),
    "strain_yy": ("2εᵧᵧ", (1, 1), (-22, 5)),
}
_WINDOW = (19.9, 20.15, 0.75, 1.0)
_X = np.linspace(19.8, 20.3, 1001)
_TOP = np.r_[_X, np.linspace(20.31, 21, 70)]
_PROBLEM = fl.problems.stick_slip()


@cached
def _mesh(cells: tuple[int, int], first: float) -> fl.Mesh:
    return fl.problems.stick_slip_mesh(*cells, first)


@cached
def _solve(
    elements: Any, cells: tuple[int, int], first: float, alpha: float
) -> tuple[fl.Flow, dict[str, float]]:
    """The flow, and its measures along y = 1 and over the area."""
    flow = fl.three_field(_mesh(cells, first), elements, _PROBLEM, alpha=alpha)
    sigma, errors = flow.stress(_TOP, 1) / alpha, ruas.area_errors(flow)
    return flow, {
        "oscillation": abs(sigma[0, 1, _TOP > 20.1 - 1e-9]).max(),
        "undershoot": -sigma[0, 0, _TOP < 20].min(),
        "stress error": errors["stress"],
        "stress error away": errors["stress, away"],
        "strain error away": errors["strain, away"],
    }


@cached
def _reference(show: str, y: float) -> np.ndarray:
    velocity = ruas.stick_slip_reference().velocity
    return (velocity if show == "u_x" else 2 * velocity.strain)[_SHOWN[show][1]](_X, y)


def _range(show: str, y: float, curves: list[np.ndarray]) -> tuple[float, float]:
    """The axis stays put from one method to the next, unless a peak would leave it."""
    low, high = _SHOWN[show][2]
    if y < 1:
        true = _reference(show, y)
        low, high = true.min() - np.ptp(true) / 3, true.max() + np.ptp(true) / 3
    margin = 0.02 * (high - low)
    low, high = min(low, np.min(curves) - margin), max(high, np.max(curves) + margin)
    return float(np.floor(20 * low) / 20), float(np.ceil(20 * high) / 20)


@lab(
    "Stick-slip: the stress near the lip",
    elements=Choice("Elements", _METHODS, own=True),
    beside=Choice("Compare with", ["nothing", *_METHODS[:-1]], own=True),
    show=Choice("Show", {label: name for name, (label, *_) in _SHOWN.items()}),
    cells=Choice("Mesh", _MESHES, default=(32, 5)),
    first=Slider("Smallest cell", [0.005, 0.01, 0.02, 0.03, 0.05, 0.1], default=0.02),
    alpha=Slider("α", 0.0, 1.0, step=0.1, default=1.0),
    y=Slider("Line at y", _HEIGHTS),
)
def stick_slip(
    elements: Any,
    beside: Any,
    show: str,
    cells: tuple[int, int],
    first: float,
    alpha: float,
    y: float,
) -> View:
    """Stress, speed or strain along a line and around the lip, for one method or two.

    On y = 1, the oscillation is the largest |σ_xy| for 20.1 ≤ x ≤ 21, and the undershoot is the
    most negative σ_xx on the wall. The errors are those of `ruas.area_errors`. Stresses are divided
    by α.
    """
    alpha = max(alpha, 1e-9)  # at α = 0 the stress vanishes, but σ / α has a limit
    (label, index, _), kind = _SHOWN[show], show.partition("_")[0]
    scaled = kind == "stress" and alpha < 1
    label += " / α" * scaled
    top = 10 if y == 1 else min(10, int(np.ceil(1.5 * abs(_reference(show, y)).max())))
    limits = (0, 0.8) if kind == "u" else (-top, top)
    methods = [elements] if beside in ("nothing", elements) else [elements, beside]
    cut = [plots.line(_WINDOW[:2], [y, y], colour="black", style="--")] * (y < 1)
    readout: dict[str, float] = {}
    lines, maps = [], []
    for k, method in enumerate(methods):
        flow, measures = _solve(method, cells, first, alpha)
        name = method if isinstance(method, str) else flow.name
        u = flow.velocity
        shown = {"u": u, "strain": 2 * u.strain, "stress": flow.stress / alpha}[kind][index]
        # A method keeps its colour, which is the one it has in the lesson's figures.
        colour = _METHODS.index(method) if method in _METHODS else len(_METHODS) + 1 - k
        lines.append(plots.line(_X, shown(_X, y), name, colour=colour))
        title = f"{name}: {label}"
        maps.append(plots.field(shown, title, window=_WINDOW, limits=limits, mesh=True, over=cut))
        readout |= {key + f" of {name}" * (k > 0): value for key, value in measures.items()}
        readout.setdefault("stress unknowns", flow.unknowns["stress"])
    ylim = _range(show, y, [line.y for line in lines])
    graph = plots.curves(
        lines,
        plots.line(_X, _reference(show, y), "fine mesh", colour="black", style="--"),
        title="Along y = 1: wall, then free surface" if y == 1 else f"Along y = {y}, in the liquid",
        xlabel="x",
        ylabel=label,
        xlim=(19.8, 20.3),
        ylim=ylim,
        width=1.4,
    )
    fields = {"u": "flow.velocity", "strain": "2 * flow.velocity.strain", "stress": "flow.stress"}
    return View(
        [graph, *maps],
        readout,
        note="On y = 1: oscillation is the largest |σₓᵧ| for 20.1 ≤ x ≤ 21, and undershoot is how "
        "far σₓₓ falls below zero on the wall. Over [19.5, 20.5] × [0.5, 1]: the L² errors of σₕ "
        "and of 2ε(uₕ); “away” is beyond 0.1 from the lip.",
        code=f"""
            from femlite.papers import ruas

            mesh = fl.problems.stick_slip_mesh({cells[0]}, {cells[1]}, first={first})
            lines, maps = [], []
            for method in [{", ".join(map(source, methods))}]:
                flow = fl.three_field(mesh, method, fl.problems.stick_slip(), alpha={alpha})
                print(flow.name, ruas.area_errors(flow))
                f = {fields[kind]}{list(index)}{f" / {alpha}" * scaled}
                lines.append(plots.profile(f, (19.8, {y}), (20.3, {y}), flow.name))
                maps.append(plots.field(f, window={_WINDOW}, limits={limits}, mesh=True))
            plots.figure(plots.curves(lines, xlabel="x", ylabel="{label}", ylim={ylim}), *maps)
        """,
    )
