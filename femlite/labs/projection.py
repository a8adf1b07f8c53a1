"""Lesson 04: what is lost when a strain is projected onto a stress space (Ruas 3)."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

import femlite as fl
from femlite import forms, plots
from femlite.labs import Choice, Slider, View, cached, lab, source

_STRESSES = ["Q0", "Q1", "Q2", "T12", "T15", "Q1x4", "Q1disc", "Q2disc"]
_ENTRIES = {"xx": (0, 0), "xy": (0, 1), "yy": (1, 1)}


def _velocities(n: int) -> dict[str, tuple[Callable[..., Any], str]]:
    """Each velocity to interpolate, and how to write it. The last two shrink with the cells."""
    return {
        "vortex": (
            lambda x, y: (_hump(x) * np.sin(2 * np.pi * y), -np.sin(2 * np.pi * x) * _hump(y)),
            "hump(x) * np.sin(2 * np.pi * y), -np.sin(2 * np.pi * x) * hump(y)",
        ),
        "spike": (
            lambda x, y: (1.0 * (np.hypot(x - 0.5, y - 0.5) < 1e-9), 0),
            "1.0 * (np.hypot(x - 0.5, y - 0.5) < 1e-9), 0",
        ),
        "ripple": (
            lambda x, y: (_hump(x) * _hump(y) * (2 - 3 * _hump(n * x)) * (2 - 3 * _hump(n * y)), 0),
            f"hump(x) * hump(y) * (2 - 3 * hump({n} * x)) * (2 - 3 * hump({n} * y)), 0",
        ),
    }


def _hump(t: Any) -> Any:
    return np.sin(np.pi * t) ** 2


def _line(velocity: str, n: int) -> tuple[tuple[float, float], tuple[float, float]]:
    """The ends of the graph's line, which runs where the strain is large and inside the cells.

    The spike and the ripple shrink with the cells, so their line crosses only the middle four.
    """
    if velocity == "vortex":
        return (0, 0.72), (1, 0.72)
    y, reach = 0.5 + (0.1 if velocity == "spike" else 0.4) / n, min(2 / n, 0.5)
    return (round(0.5 - reach, 3), round(y, 3)), (round(0.5 + reach, 3), round(y, 3))


@cached
def _strain(velocity: str, n: int) -> fl.Field:
    space = fl.Space(fl.unit_square(n, "quad"), "Q2", "vector")
    return space.interpolate(_velocities(n)[velocity][0]).strain


@cached
def _projection(stress: Any, velocity: str, n: int) -> fl.DiscreteField:
    strain = _strain(velocity, n)
    return forms.project(fl.Space(strain.mesh, stress, "tensor"), strain)


@lab(
    "What the stress space loses",
    stress=Choice("Stress space", _STRESSES, default="Q1", own=True),
    velocity=Choice("Velocity", list(_velocities(1))),
    n=Slider("Cells a side", 2, 16, step=2, default=4),
    entry=Choice("Entry", list(_ENTRIES)),
)
def projection(stress: Any, velocity: str, n: int, entry: str) -> View:
    """The strain of a biquadratic velocity, beside its L² projection onto a stress space."""
    strain, kept, index = _strain(velocity, n), _projection(stress, velocity, n), _ENTRIES[entry]
    whole = strain.norm()
    samples = np.linspace(0, 1, 8 * n + 1)
    top = float(f"{abs(strain(*np.meshgrid(samples, samples))).max():.2g}")
    start, end = _line(velocity, n)
    lines = [
        plots.profile(strain[index], start, end, "strain", colour="black"),
        plots.profile(kept[index], start, end, "projection", colour=1),
    ]
    height = 1.1 * max(top / 4, *(abs(line.y).max() for line in lines))
    return View(
        [
            plots.field(strain[index], f"Strain, {entry}", limits=(-top, top), mesh=n <= 8),
            plots.field(kept[index], "Its projection", limits=(-top, top), mesh=n <= 8),
            plots.curves(
                lines,
                title=f"Along y = {start[1]:.3g}",
                xlabel="x",
                ylabel=f"{entry} entry",
                ylim=(-height, height),
            ),
        ],
        {
            "share kept": kept.norm() / whole,
            "share lost": (strain - kept).norm() / whole,
            "stress unknowns": kept.space.size,
        },
        note="The shares are ‖Πε‖ / ‖ε‖ and ‖ε − Πε‖ / ‖ε‖, over all entries. "
        "Their squares add up to 1.",
        code=f"""
            hump = lambda t: np.sin(np.pi * t) ** 2
            velocity = lambda x, y: ({_velocities(n)[velocity][1]})
            mesh = fl.unit_square({n}, "quad")
            strain = fl.Space(mesh, "Q2", "vector").interpolate(velocity).strain
            kept = fl.forms.project(fl.Space(mesh, {source(stress)}, "tensor"), strain)
            share = kept.norm() / strain.norm()
            fields = {{"strain": strain{list(index)}, "projection": kept{list(index)}}}
            lines = [plots.profile(f, {start}, {end}, name) for name, f in fields.items()]
            plots.figure(
                *(plots.field(f, name, limits=({-top}, {top})) for name, f in fields.items()),
                plots.curves(lines, xlabel="x", ylabel="{entry} entry"),
            )
        """,
        formats={"share kept": ".3f", "share lost": ".3f"},
    )
