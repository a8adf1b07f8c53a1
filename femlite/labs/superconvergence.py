"""Lesson 12: raw and recovered fields, and their orders (Zhou's Theorem)."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, LongStudy, Slider, View, cached, lab
from femlite.labs._oldroyd import alpha_slider
from femlite.papers import zhou

_FIELDS = {"pressure": "pressure_l2", "velocity gradient": "velocity_h1", "stress": "stress_l2"}
_PARTS = {  # the component that is drawn: its name, and the code for it
    "pressure_l2": ("p", "pressure"),
    "velocity_h1": ("∂uₓ/∂y", "velocity.gradient[0, 1]"),
    "stress_l2": ("σₓᵧ", "stress[0, 1]"),
}
_SOLUTIONS = {
    "smooth": 0.0,
    "corner, power 2.5": 2.5,
    "corner, power 1.5": 1.5,
    "corner, power 0.5": 0.5,
}
_STUDY = [8, 16, 32, 64, 128]
_STRESSES = {"Q0, as meant": "Q0", "Q0coarse, as printed": "Q0coarse"}


def _whole(flow: fl.Flow, show: str) -> fl.Field:
    fields = {"pressure_l2": flow.pressure, "stress_l2": flow.stress}
    return fields.get(show, flow.velocity.gradient)


_mesh = cached(zhou.macro_mesh)


@cached
def _solve(
    n: int, alpha: float, beta: float, kind: str, unevenness: float, stress: str, power: float
) -> tuple[fl.Flow, fl.Flow]:
    """The raw flow and the recovered one."""
    problem = zhou.corner_flow(power) if power else zhou.vortex()
    mesh = _mesh(n, kind, unevenness)
    flow = fl.three_field(mesh, f"Q1/Q0macro/{stress}", problem, alpha, 0 if power else beta)
    return flow, fl.recover(flow)


def _errors(flows: tuple[fl.Flow, fl.Flow], show: str) -> list[float]:
    """One entry of each flow's `errors()`, for a quarter of the work."""
    _, gradient, p, sigma = zhou.exact_fields(flows[0])
    exact = {"velocity_h1": gradient, "pressure_l2": p, "stress_l2": sigma}[show]
    if show == "pressure_l2" and flows[0].beta == 0:
        exact = exact - exact.integral()  # the domain's area is 1
    return [(_whole(flow, show) - exact).norm() for flow in flows]


def _orders(
    sizes: list[int], solved: list[tuple[fl.Flow, fl.Flow]], show: str
) -> tuple[plots.Panel, dict[str, float]]:
    """The errors against h, and their values and orders on the finest mesh."""
    lines, readout = [], {}
    errors = np.array([_errors(flows, show) for flows in solved])
    for name, values in zip(("raw", "recovered"), errors.T):
        lines.append(plots.line(1 / np.array(sizes), values, name, marker=True))
        readout[f"{name} error"] = values[-1]
        readout[f"{name} order"] = float(np.log2(values[-2] / values[-1]))
    graph = plots.curves(lines, xlabel="1 / n", ylabel="error", log="xy", slopes=[1, 2])
    return graph, readout


def _refine(
    progress: Any,
    show: str,
    alpha: float,
    beta: float,
    kind: str,
    unevenness: float,
    stress: str,
    power: float,
) -> View:
    solved = [_solve(n, alpha, beta, kind, unevenness, stress, power) for n in progress(_STUDY)]
    return View(*_orders(_STUDY, solved, show))


@lab(
    "Raw and recovered",
    n=Slider("Cells a side", [8, 16, 32, 64], default=16),
    alpha=alpha_slider(),
    show=Choice("Show", lambda alpha: _FIELDS if alpha else dict([*_FIELDS.items()][:2])),
    power=Choice("Solution", _SOLUTIONS),
    beta=Slider("β", [0.0, 0.01, 1.0], enabled=lambda power: not power),
    stress=Choice("Stress space", _STRESSES),
    kind=Choice("Mesh", list(zhou.MESHES)),
    unevenness=Slider(
        "Unevenness", 0.0, 0.8, step=0.1, default=0.5, enabled=lambda kind: kind != "uniform"
    ),
    study=LongStudy("Refine to n = 128", _refine),
)
def superconvergence(
    n: int,
    alpha: float,
    show: str,
    power: float,
    beta: float,
    stress: str,
    kind: str,
    unevenness: float,
) -> View:
    """One component before and after recovery, and the whole field's error on two meshes.

    The orders are those from n / 2 to n cells a side. At α = 0 the stress is zero, and not offered.
    """
    sizes = [n // 2, n]
    solved = [_solve(m, alpha, beta, kind, unevenness, stress, power) for m in sizes]
    graph, readout = _orders(sizes, solved, show)
    label, code = _PARTS[show]
    raw, recovered = (_whole(flow, show) for flow in solved[-1])
    readout["effectivity"] = round((recovered - raw).norm() / readout["raw error"], 9)
    if raw.shape:
        raw, recovered = raw[0, 1], recovered[0, 1]
    values = raw.at(fl.Points(raw.mesh, raw.mesh.cell.vertices))
    limits = (-1.1 * abs(values).max(), 1.1 * abs(values).max())
    return View(
        [
            plots.field(raw, f"Raw {label}", limits=limits, signed=True, mesh=n < 32),
            plots.field(recovered, f"Recovered {label}", limits=limits, signed=True),
            graph,
        ],
        readout,
        note="Effectivity: ‖recovered − raw‖ divided by the raw error.",
        code=f"""
            from femlite.papers import zhou

            mesh = zhou.macro_mesh({n}, "{kind}", {unevenness:g})
            problem = zhou.{f"corner_flow({power})" if power else "vortex()"}
            flow = fl.three_field(
                mesh, "Q1/Q0macro/{stress}", problem, alpha={alpha}, beta={0 if power else beta}
            )
            better = fl.recover(flow)
            print(flow.errors(), better.errors(), zhou.effectivity(flow), sep="\\n")
            plots.figure(*(plots.field(f.{code}, f.name) for f in (flow, better)))
        """,
        formats={"raw order": ".2f", "recovered order": ".2f", "effectivity": ".3f"},
    )
