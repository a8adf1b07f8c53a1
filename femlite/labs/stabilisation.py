"""Lesson 14: equal orders, repaired by Brezzi and Pitkäranta's term."""

from __future__ import annotations

from typing import Any

import femlite as fl
from femlite import plots
from femlite.forms import cell_size, div, grad, inner
from femlite.labs import Choice, Slider, View, lab

_DELTAS = {"0": 0.0, "0.00001": 1e-5} | {f"{10.0**k:g}": 10.0**k for k in range(-4, 2)}


@lab(
    "Stabilising equal orders",
    elements=Choice("Elements", ["P1/P1", "Q1/Q1"]),
    delta=Slider("Stabilisation δ", _DELTAS, default=1e-4),
    n=Slider("Cells a side", [8, 16, 32], default=16),
)
def stabilisation(elements: str, delta: float, n: int) -> View:
    """The pressure of the polynomial cavity, from oscillating to smeared as δ grows."""

    def form(u: Any, p: Any, v: Any, q: Any) -> Any:
        stokes = inner(grad(u), grad(v)) - inner(p, div(v)) - inner(div(u), q)
        return stokes - delta * inner(cell_size**2 * grad(p), grad(q))

    cell = "tri" if elements == "P1/P1" else "quad"
    problem = fl.problems.polynomial_cavity(pressure_scale=100)
    flow = fl.solve(fl.unit_square(n, cell), elements, form, problem)
    errors = flow.errors()
    along = plots.curves(
        plots.line([0, 1], [-18.75, 18.75], "exact", colour="black", style="--"),
        plots.profile(flow.pressure, (0, 0.875), (1, 0.875), "computed"),
        title="Along y = 7/8",
        xlabel="x",
        ylabel="pressure",
        ylim=(-45, 45),
    )
    return View(
        [plots.field(flow.pressure, "Pressure", limits=(-30, 30)), along],
        {
            "‖p − pₕ‖": errors["pressure_l2"],
            "‖∇(u − uₕ)‖": errors["velocity_h1"],
            "spurious modes": flow.spurious,
        },
        note="The exact pressure is the saddle 100 (x − ½)(y − ½), whose norm is 8.33.",
        code=f"""
            from femlite.forms import cell_size, div, grad, inner

            def form(u, p, v, q):
                stokes = inner(grad(u), grad(v)) - inner(p, div(v)) - inner(div(u), q)
                return stokes - {delta:g} * inner(cell_size**2 * grad(p), grad(q))

            problem = fl.problems.polynomial_cavity(pressure_scale=100)
            flow = fl.solve(fl.unit_square({n}, "{cell}"), "{elements}", form, problem)
            flow.pressure.plot(limits=(-30, 30))
        """,
    )
