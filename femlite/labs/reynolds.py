"""Lesson 03: the lid-driven cavity against published profiles, and the iteration that finds it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, LongStudy, Slider, View, lab, source
from femlite.labs._square import cell_of
from femlite.papers import raviart

_PAIRS = ["P2+/P1disc", "CR/P0", "P2/P1", "MINI/P1", "Q2/Q1", "Q2/P1disc"]
_PUBLISHED = (100, 400, 1000)
_OPTIONS: dict[str, Any] = {"tolerance": 1e-8, "max_steps": 50}
_LEVELS = [-0.115, -0.1, -0.08, -0.06, -0.04, -0.02, -0.005, 2e-4, 1e-3]


def _below(reynolds: int) -> list[int]:
    """Fixed rungs up to a Reynolds number, so that no result depends on earlier moves."""
    return [rung for rung in _PUBLISHED if rung < reynolds]


@lru_cache(maxsize=12)
def _solve(
    reynolds: int, elements: Any, n: int, method: str, form: str, warm: bool
) -> tuple[fl.Flow | str, Sequence[Any]]:
    """The flow, or the reason why there is none, and the history of the iteration."""
    start = None
    if warm:
        *lower, rung = _below(reynolds)
        earlier = _solve(rung, elements, n, "newton", form, bool(lower))[0]
        start = earlier if isinstance(earlier, fl.Flow) else None
    mesh = raviart.cavity_mesh(n, cell_of(elements))
    problem = fl.problems.lid_driven_cavity(reynolds)
    try:
        flow = fl.navier_stokes(
            mesh, elements, problem, method=method, form=form, start=start, **_OPTIONS
        )
    except fl.ConvergenceError as error:
        return str(error).partition(" Try")[0], error.history
    return flow, flow.history


def _pictures(flow: fl.Flow, reynolds: int) -> tuple[list[Any], dict[str, float]]:
    """The streamlines and the two profiles, with their distances from any published values."""
    u, lines, readout = flow.velocity, [], {}
    for k, (component, label) in enumerate([("u", "uₓ(½, s)"), ("v", "uᵧ(s, ½)")]):
        ends = np.array([(0.5, 0), (0.5, 1)])[:, :: 1 - 2 * k].tolist()
        lines.append(plots.profile(u[k], ends[0], ends[1], label, samples=200, colour=k))
        if reynolds in _PUBLISHED:
            known = raviart.cavity_profile(reynolds, component)
            lines.append(
                plots.points(
                    known.positions, known.values, known.source, colour="black", marker="o"
                )
            )
            readout[f"distance in {label[:2]}"] = known.distance(flow)
    speed = plots.field(u, "Speed", limits=(0, 1), streamlines=flow.stream_function, levels=_LEVELS)
    profiles = plots.curves(
        lines, title="Centre lines", xlabel="s", ylabel="velocity", ylim=(-0.7, 1.05), width=1.4
    )
    return [speed, profiles], readout


def _code(reynolds: int, elements: Any, meshes: list[int], rungs: list[int], options: str) -> str:
    steps = [(meshes[0], rung) for rung in rungs] + [(n, reynolds) for n in meshes]
    return f"""
        from femlite.papers import raviart

        flow = None
        for n, reynolds in {steps}:
            mesh = raviart.cavity_mesh(n, "{cell_of(elements)}")
            problem = fl.problems.lid_driven_cavity(reynolds)
            flow = fl.navier_stokes(mesh, {source(elements)}, problem, {options}, start=flow)
        plots.figure(
            plots.field(flow.velocity, streamlines=flow.stream_function),
            plots.curves(plots.profile(flow.velocity[0], (0.5, 0), (0.5, 1)), xlabel="y"),
        )
    """


def _fine_run(
    progress: Callable[[Iterable[int]], Iterable[int]], reynolds: int, elements: Any, form: str
) -> View:
    """Newton's method on finer and finer meshes, each starting from the one before."""
    sizes, problem, flow = [16, 24, 32], fl.problems.lid_driven_cavity(reynolds), None
    for n in progress(sizes):
        mesh = raviart.cavity_mesh(n, cell_of(elements))
        flow = fl.navier_stokes(mesh, elements, problem, form=form, start=flow)
    assert flow is not None
    panels, readout = _pictures(flow, reynolds)
    return View(
        panels,
        readout | {"unknowns": sum(flow.unknowns.values())},
        note=f"{flow.name} on {sizes[-1]} cells a side. Move a control to go back.",
        code=_code(reynolds, elements, sizes, [], f'form="{form}"'),
    )


@lab(
    "The lid-driven cavity against published values",
    study=LongStudy("Solve on a fine mesh", _fine_run),
    reynolds=Slider("Reynolds number", [1, 10, 50, 100, 200, 400, 700, 1000], default=100),
    elements=Choice("Elements", _PAIRS, own=True),
    n=Slider("Cells a side", [4, 6, 8, 12, 16], default=8),
    method=Choice("Method", {"Newton": "newton", "Picard": "picard"}),
    form=Choice("Convection", {"skew (3.6)": "skew", "plain (3.1)": "plain"}),
    start=Choice(
        "Start from", ["a lower Re", "Stokes flow"], enabled=lambda reynolds: reynolds > 100
    ),
)
def reynolds(reynolds: int, elements: Any, n: int, method: str, form: str, start: str) -> View:
    """The cavity's centre-line profiles, with published points at Re = 100, 400 and 1000.

    A distance is the largest difference from those points. Up to Re = 100 the iteration starts from
    the Stokes flow; above, it can start from the solution at Re = 100 or 400.
    """
    rungs = _below(reynolds) if start == "a lower Re" else []
    flow, history = _solve(reynolds, elements, n, method, form, bool(rungs))
    fractions, residuals = np.transpose(history)
    steps, residuals = np.arange(len(history)), residuals.clip(1e-10, 1e2)
    whole, part = (np.where(on, residuals, np.nan) for on in (fractions == 1, fractions < 1))
    lines = [plots.line(steps, whole, "at this Re", colour=2, marker="o")]
    lines += [plots.line(steps, part, "at a lower Re", colour=3, marker="s")] * bool(
        fractions.min() < 1
    )
    iteration = plots.curves(
        lines,
        title=f"{method.title()}'s method",
        xlabel="iterate",
        ylabel="residual",
        log="y",
        xlim=(0, 10 * (1 + (len(history) - 2) // 10)),
        ylim=(3e-11, 3e2),
    )
    readout: dict[str, float]
    if isinstance(flow, str):
        panels, readout, note = [plots.message(flow, width=2.4)], {}, f"{flow} Try a finer mesh."
    else:
        panels, readout = _pictures(flow, reynolds)
        readout["least stream function"] = flow.stream_function.coefficients.min()
        note = (
            f"Started from {f'the solution at Re = {rungs[-1]}' if rungs else 'the Stokes flow'}."
        )
        note += " There are published values at Re = 100, 400 and 1000." * (
            reynolds not in _PUBLISHED
        )
    return View(
        [*panels, iteration],
        readout | {"steps": len(history) - 1},
        note,
        _code(reynolds, elements, [n], rungs, f'method="{method}", form="{form}"'),
    )
