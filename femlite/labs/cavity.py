"""Lesson 01: Stokes flow in a square cavity, with the count of unknowns against constraints."""

from __future__ import annotations

import femlite as fl
from femlite import forms, plots
from femlite.labs import Choice, Slider, View, cached, lab

_PAIRS = ["P2/P1", "P1/P0", "P1/P1", "Q1/Q0", "Q1/Q1", "MINI/P1", "P2+/P1disc", "CR/P0", "Q2/Q1"]
_DRIVES = {  # each problem, and how to write it
    "lid": (fl.problems.lid_driven_cavity(), "fl.problems.lid_driven_cavity()"),
    "force": (
        fl.Problem(force=lambda x, y: (100 * (y - 0.5), 100 * (0.5 - x))),
        "fl.Problem(force=lambda x, y: (100 * (y - 0.5), 100 * (0.5 - x)))",
    ),
}


def _cell(pair: str) -> str:
    return "quad" if pair.startswith("Q") else "tri"


@cached
def _solve(pair: str, n: int, drive: str) -> fl.Flow:
    return fl.stokes(fl.unit_square(n, _cell(pair)), pair, _DRIVES[drive][0])


@lab(
    "Stokes flow in a cavity",
    pair=Choice("Velocity/pressure", _PAIRS),
    n=Slider("Cells a side", 2, 24, default=8),
    drive=Choice("Driven by", {"a stirring force": "force", "a moving lid": "lid"}),
)
def cavity(pair: str, n: int, drive: str) -> View:
    """One pair of elements on the cavity, and how much freedom its constraints leave.

    The constraints are the pressure unknowns less one, for the constant. Each spurious pressure
    makes one of them repeat the others. What is left of the velocities is the dimension of Z_h.
    """
    flow, (problem, written) = _solve(pair, n, drive), _DRIVES[drive]
    velocities = len(fl.blocks(flow.mesh, pair, problem).free)
    constraints = flow.unknowns["pressure"] - 1
    left = velocities - (constraints - flow.spurious)
    speed = flow.velocity.norm()
    locked = speed < 1e-7  # what is left is round-off, which has no streamlines to draw
    unmet = forms.project(flow.pressure.space, flow.velocity.divergence).norm() > 1e-6

    note = f"The constraints leave {left} of the {velocities} velocity unknowns free."
    if locked:
        note = "Locked: the force cannot move the fluid."
    elif unmet:
        note = (
            "With this lid no velocity meets all the constraints, so the system has no solution. "
            "The velocity shown comes as close to meeting them as any can."
        )
    return View(
        [
            plots.field(
                flow.velocity,
                "Speed and streamlines",
                limits=(0, 1),
                streamlines=None if locked else flow.stream_function,
            ),
            plots.field(flow.pressure, "Pressure", signed=True, clip=0.05 * (drive == "lid")),
            plots.bars(
                {"velocities": velocities, "constraints": constraints, "left free": left},
                "The count",
                label="number",
            ),
        ],
        {
            "velocity unknowns": velocities,
            "constraints": constraints,
            "spurious pressures": flow.spurious,
            "dimension of Zₕ": left,
            "‖uₕ‖": speed,
            "‖pₕ‖": flow.pressure.norm(),
        },
        note=note,
        code=f"""
            mesh = fl.unit_square({n}, "{_cell(pair)}")
            problem = {written}
            flow = fl.stokes(mesh, "{pair}", problem)
            print(len(fl.blocks(mesh, "{pair}").free), flow.unknowns["pressure"] - 1, flow.spurious)
            flow.plot(fields=["velocity", "pressure"])
        """,
        formats={"‖uₕ‖": ".3f", "‖pₕ‖": ".2f"},
    )
