"""Lesson 11: a constant pressure on each cell, with and without the checkerboards (Zhou 3)."""

from __future__ import annotations

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, View, cached, lab
from femlite.labs._oldroyd import alpha_slider

_SPACES = ["Q0", "Q0macro"]
_MESHES = {"squares": 0.0, "slightly distorted": 0.02, "distorted": 0.5}


@cached
def _mesh(n: int, distortion: float) -> tuple[fl.Mesh, fl.Mesh, list[fl.InfSup]]:
    """The macro-elements, the cells, and the inf-sup check of each pressure space."""
    coarse = fl.distort(fl.unit_square(n // 2), distortion, "random")
    mesh = coarse.refine()
    return coarse, mesh, [fl.inf_sup(mesh, f"Q1/{space}", modes=1) for space in _SPACES]


@lab(
    "The checkerboard, and the space without it",
    n=Slider("Cells a side", 4, 32, step=4, default=8),
    beta=Slider("β", {f"{b:g}": b for b in [0.0, 1e-6, 1e-4, 0.01, 1.0]}, default=1e-4),
    distortion=Choice("Macro-elements", _MESHES),
    show=Choice("Show", {"pressure in the cavity": "pressure", "worst pressure mode": "mode"}),
    alpha=alpha_slider(),
)
def macro_elements(n: int, beta: float, distortion: float, show: str, alpha: float) -> View:
    """The lid-driven cavity with a Q1 velocity, for the pressure spaces Q0 and Q0macro."""
    coarse, mesh, checks = _mesh(n, distortion)
    maps, readout = [], {}
    for space, check in zip(_SPACES, checks):
        flow = fl.three_field(mesh, f"Q1/{space}/Q0", fl.problems.lid_driven_cavity(), alpha, beta)
        shown = flow.pressure if show == "pressure" else check.modes[0]
        maps.append(plots.field(shown, f"{space}: {show}", signed=True))
        readout[f"‖p‖ of {space}"] = flow.pressure.norm()
        readout[f"γₚ of {space}"] = check.constant
    readout["least non-zero value of Q0"] = checks[0].reduced
    field = "flow.pressure" if show == "pressure" else 'fl.inf_sup(mesh, f"Q1/{space}").modes[0]'
    return View(
        [*maps, plots.mesh(mesh, "Macro-elements", parts=False, outline=coarse)],
        readout,
        note="Each picture has its own colour scale.",
        code=f"""
            mesh = fl.distort(fl.unit_square({n // 2}), {distortion}, "random").refine()
            problem, maps = fl.problems.lid_driven_cavity(), []
            for space in {_SPACES}:
                flow = fl.three_field(mesh, f"Q1/{{space}}/Q0", problem, alpha={alpha}, beta={beta})
                maps.append(plots.field({field}, space, signed=True))
            plots.figure(*maps)
        """,
    )
