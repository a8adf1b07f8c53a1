"""Lesson 16: the stick-slip flow of lesson 08, out of a slit or out of a pipe."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, View, cached, lab, source

_ENTRIES = {"σₓₓ": (0, 0), "σᵧᵧ": (1, 1), "σₓᵧ": (0, 1), "hoop stress": (2, 2)}
_WINDOW = (19.3, 20.9, 0.0, 1.0)
_SURFACE = np.linspace(20.1, 21, 181)


def _entries(jet: str) -> list[str]:
    return list(_ENTRIES)[: 4 if jet == "round" else 3]


@cached
def _solve(jet: str, elements: Any) -> fl.Flow:
    mesh = fl.problems.stick_slip_mesh()
    if jet == "round":
        return fl.three_field(mesh.revolved(), elements, fl.problems.round_jet())
    return fl.three_field(mesh, elements, fl.problems.stick_slip())


@lab(
    "A jet, plane or round",
    jet=Choice("Jet", ["round", "plane"]),
    elements=Choice("Elements", ["T12", "T15", "Q2", "MC2"], own=True),
    show=Choice("Show", _entries),
    x=Slider("Section at x", [19.4, 19.6, 19.8, 19.9, 20.1, 20.2, 20.4, 20.8], default=20.2),
)
def round_jet(jet: str, elements: Any, show: str, x: float) -> View:
    """One stress near the lip, the normal stresses across the jet, and the shear on its surface.

    The exact shear stress there is zero. The oscillation is its largest size for 20.1 ≤ x ≤ 21.
    """
    flow = _solve(jet, elements)
    normal = {name: _ENTRIES[name] for name in _entries(jet) if name != "σₓᵧ"}
    sigma, shear = flow.stress, flow.stress(_SURFACE, 1)[0, 1]
    top = {"σₓᵧ": 10, "hoop stress": 1.2}.get(show, 5)
    cut = plots.line([x, x], [0, 1], colour="black", style="--")
    across = [
        plots.profile(sigma[_ENTRIES[name]], (x, 0), (x, 1), name, style=style)
        for name, style in zip(normal, ["-", "-", "--"])
    ]
    readout = {f"{name} at y = 0": sigma(x, 0)[_ENTRIES[name]] for name in normal}
    readout |= {"oscillation": abs(shear).max(), "inlet pressure": flow.pressure(0, 0.5)}
    mesh = "fl.problems.stick_slip_mesh()" + ".revolved()" * (jet == "round")
    return View(
        [
            plots.field(
                sigma[_ENTRIES[show]],
                show,
                window=_WINDOW,
                limits=(-top, top),
                over=[cut],
                width=1.4,
            ),
            plots.curves(
                across, title="Across the section", xlabel="y", ylabel="stress", ylim=(-5, 5)
            ),
            plots.curves(
                plots.line(_SURFACE, shear, flow.name, colour="black"),
                title="On the free surface",
                xlabel="x",
                ylabel="σₓᵧ",
                ylim=(-0.45, 0.45),
            ),
        ],
        readout,
        note="The wall y = 1 ends at x = 20. Beyond it the exact σₓᵧ is zero, and the oscillation "
        "is the largest |σₓᵧ| in the last graph.",
        formats=dict.fromkeys(readout, ".2f") | {"oscillation": ".3f"},
        code=f"""
            mesh = {mesh}
            problem = fl.problems.{"round_jet" if jet == "round" else "stick_slip"}()
            flow = fl.three_field(mesh, {source(elements)}, problem)
            sigma, entries = flow.stress, {normal}
            across = [plots.profile(sigma[e], ({x}, 0), ({x}, 1), s) for s, e in entries.items()]
            plots.figure(
                plots.field(sigma{list(_ENTRIES[show])}, window={_WINDOW}, limits=({-top}, {top})),
                plots.curves(across, xlabel="y"),
                plots.curves(plots.profile(sigma[0, 1], (20.1, 1), (21, 1)), xlabel="x"),
            )
        """,
    )
