"""Lesson 05: the pressure and the stress inf-sup constants of one method (Ruas 4, 6 and 12)."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, View, lab, source

_SIZES = [4, 6, 8, 12, 16]
_STRESSES = ["Q0", "Q1", "Q2", "T12", "T15", "Q1x4", "Q1disc", "Q2disc"]
_TESTED = {"divergence-free velocities (6)": True, "all velocities (12)": False}


def _pressures(velocity: Any) -> list[str]:
    return ["Q0", "Q0macro", "Q1"] if velocity == "Q1" else ["Q0", "Q1", "P1disc", "Q1disc"]


@lru_cache(maxsize=8)
def _mesh(n: int) -> fl.Mesh:
    return fl.unit_square(n, "quad")


@lru_cache(maxsize=40)
def _pressure_check(pair: tuple[Any, ...], n: int) -> fl.InfSup:
    return fl.inf_sup(_mesh(n), pair, modes=1)


@lru_cache(maxsize=40)
def _stress_check(elements: tuple[Any, ...], n: int, divergence_free: bool) -> fl.InfSup:
    return fl.stress_inf_sup(_mesh(n), elements, divergence_free, modes=1)


@lab(
    "Two inf-sup conditions",
    stress=Choice("Stress", _STRESSES, default="Q2", own=True),
    velocity=Choice("Velocity", ["Q2", "Q1"], own=True),
    pressure=Choice("Pressure", _pressures, default="Q1", own=True),
    n=Slider("Cells a side", _SIZES, default=8),
    divergence_free=Choice("Take the stress's γ over", _TESTED),
)
def two_conditions(
    stress: Any, velocity: Any, pressure: Any, n: int, divergence_free: bool
) -> View:
    """Both constants against h on the unit square, and the modes that attain them."""
    elements, sizes = (velocity, pressure, stress), [m for m in _SIZES if m <= max(n, 8)]
    h = [_mesh(m).h for m in sizes]
    trends = {
        "pressure": [_pressure_check(elements[:2], m) for m in sizes],
        "stress": [_stress_check(elements, m, divergence_free) for m in sizes],
    }
    lines = []
    for k, (name, checks) in enumerate(trends.items()):
        lines.append(plots.line(h, [c.constant for c in checks], name, colour=k, marker=True))
        if any(c.spurious for c in checks):
            reduced = [c.reduced for c in checks]
            lines.append(plots.line(h, reduced, f"{name}, reduced", colour=k, style="--"))
    first, second = (checks[sizes.index(n)] for checks in trends.values())
    now = [first.constant, second.constant]
    lines.append(plots.points([_mesh(n).h] * 2, now, colour="black", marker="o", hollow=True))

    worst = second.modes[0]
    k = int(np.linalg.norm(worst.coefficients.reshape(2, -1), axis=1).argmax())
    tied = second.constant > 1 - 1e-6  # nothing is lost, so no velocity is worse than another
    caption = "Any velocity: all score 1" if tied else "Worst velocity, one component"
    return View(
        [
            plots.curves(
                lines,
                title="Both constants",
                xlabel="h",
                ylabel="inf-sup constant γ",
                xlim=(0, 0.38),
                ylim=(-0.05, 1.05),
            ),
            plots.field(first.modes[0], "Worst pressure", signed=True),
            plots.field(worst[k], caption, signed=True),
        ],
        {
            "γₚ": first.constant,
            "spurious pressures": first.spurious,
            "γ_σ": second.constant,
            "unfelt velocities": second.spurious,
        },
        note="A stable method keeps both curves away from zero as h falls. Where a constant is "
        "zero, a dashed line shows the smallest value that is not.",
        code=f"""
            elements = {source(elements)}
            meshes = {{n: fl.unit_square(n, "quad") for n in {sizes}}}
            first = {{n: fl.inf_sup(mesh, elements) for n, mesh in meshes.items()}}
            second = {{
                n: fl.stress_inf_sup(mesh, elements, divergence_free={divergence_free})
                for n, mesh in meshes.items()
            }}
            h = [mesh.h for mesh in meshes.values()]
            lines = [
                plots.line(h, [c.constant for c in checks.values()], name, marker=True)
                for name, checks in [("pressure", first), ("stress", second)]
            ]
            plots.figure(
                plots.curves(lines, xlabel="h", ylabel="γ", xlim=(0, 0.38), ylim=(-0.05, 1.05)),
                plots.field(first[{n}].modes[0]),
                plots.field(second[{n}].modes[0][{k}]),
            )
        """,
        formats={"γₚ": ".3f", "γ_σ": ".3f"},
    )
