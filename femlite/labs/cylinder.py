"""Lesson 13: steady flow past a cylinder in a channel (Schäfer and Turek's case 2D-1)."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.arrays import Array
from femlite.labs import Choice, Slider, Toggle, View, cached, lab, source

_MESHES = ["from Gmsh", "refined", "refined and rounded", "curved"]
_WINDOW = (0.05, 0.6, 0.0, 0.41)
_BEHIND = np.linspace(0, 0.35, 351)  # distances behind the cylinder


def _onto_circle(x: Array, y: Array) -> tuple[Array, Array]:
    stretch = np.maximum(1, 0.05 / np.hypot(x - 0.2, y - 0.2))
    return 0.2 + stretch * (x - 0.2), 0.2 + stretch * (y - 0.2)


@cached
def _mesh(kind: str) -> fl.Mesh:
    if kind == "from Gmsh":
        return fl.read_mesh(fl.files.example("cylinder.msh"))
    if kind == "curved":
        return _mesh("from Gmsh").curved("cylinder", fl.problems.circle(0.05, (0.2, 0.2)))
    refined = _mesh("from Gmsh").refine()
    return refined if kind == "refined" else refined.moved(_onto_circle)


@cached
def _solve(kind: str, elements: Any, reynolds: int) -> fl.Flow:
    problem = fl.Problem(
        viscosity=0.02 / reynolds,  # mean inflow 0.2 times diameter 0.1, over Re
        velocity={"inlet": lambda x, y: (1.2 * y * (0.41 - y) / 0.41**2, 0)},
        traction={"outlet": (0, 0)},
    )
    start = None if kind == "from Gmsh" else _solve("from Gmsh", elements, reynolds)
    return fl.navier_stokes(_mesh(kind), elements, problem, start=start, tolerance=1e-7)


@lab(
    "Flow past a cylinder",
    reynolds=Slider("Reynolds number", [1, 2, 5, 10, 15, 20, 25, 30, 35, 40], default=20),
    elements=Choice("Elements", ["P2/P1", "P2+/P1disc", "MINI/P1", "P2/P0"], own=True),
    mesh=Choice("Mesh", _MESHES),
    cells=Toggle("Show the cells"),
)
def cylinder(reynolds: int, elements: Any, mesh: str, cells: bool) -> View:
    """Speed and pressure near the cylinder, with its drag, its lift and the length of its wake.

    The wake ends where the velocity behind the cylinder, along y = 0.2, stops pointing backwards.
    """
    flow = _solve(mesh, elements, reynolds)
    drag, lift = 500 * flow.force("cylinder")
    backwards = flow.velocity(0.25 + _BEHIND, 0.2)[0] < -1e-12
    psi = flow.stream_function
    # Streamlines crowd towards the one that meets the cylinder, so that the eddies show.
    levels = psi(0.25, 0.2) + 0.04 * np.linspace(-1, 1, 22) ** 3
    return View(
        [
            plots.field(
                flow.velocity,
                "speed and streamlines",
                streamlines=psi,
                levels=levels.tolist(),
                window=_WINDOW,
                limits=(0, 0.45),
                mesh=cells,
            ),
            plots.field(flow.pressure, "pressure", window=_WINDOW, mesh=cells),
        ],
        readout={
            "drag": drag,
            "lift": lift,
            "pressure difference": flow.pressure(0.15, 0.2) - flow.pressure(0.25, 0.2),
            "wake length": _BEHIND[backwards].max(initial=0),
            "unknowns": sum(flow.unknowns.values()),
        },
        formats={"drag": ".3f", "lift": ".4f", "pressure difference": ".4f", "wake length": ".3f"},
        note="Published for Re = 20: drag coefficient 5.580, lift coefficient 0.0106, "
        "pressure difference 0.1175.",
        code=_code(mesh, elements, reynolds),
    )


def _code(kind: str, elements: Any, reynolds: int) -> str:
    meshing = [
        'mesh = fl.read_mesh(fl.files.example("cylinder.msh"))',
        "mesh = mesh.refine()",
        "stretch = lambda x, y: np.maximum(1, 0.05 / np.hypot(x - 0.2, y - 0.2))\n"
        "mesh = mesh.moved(lambda x, y: [0.2 + stretch(x, y) * (t - 0.2) for t in (x, y)])",
    ]
    if kind == "curved":
        meshing[1:] = ['mesh = mesh.curved("cylinder", fl.problems.circle(0.05, (0.2, 0.2)))']
    solving = [
        'inflow = {"inlet": lambda x, y: (1.2 * y * (0.41 - y) / 0.41**2, 0)}',
        f"problem = fl.Problem(viscosity=0.02 / {reynolds}, velocity=inflow, "
        'traction={"outlet": (0, 0)})',
        f"flow = fl.navier_stokes(mesh, {source(elements)}, problem)",
        'drag, lift = 500 * flow.force("cylinder")',
        f'flow.plot(fields=["velocity", "pressure"], window={_WINDOW})',
    ]
    return "\n".join(meshing[: _MESHES.index(kind) + 1] + solving)
