"""Lesson 02: the pressure inf-sup constant of a pair under refinement, and its worst modes."""

from __future__ import annotations

from functools import lru_cache
from itertools import permutations
from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Slider, View, lab, source
from femlite.labs._square import DISTORTION, PAIR, SIZE, SIZES, cell_of, square, square_source

_MODES = 6


@lru_cache(maxsize=24)
def _check(elements: Any, n: int, distortion: float, crowding: float, modes: int) -> fl.InfSup:
    return fl.inf_sup(square(n, cell_of(elements), distortion, crowding), elements, modes=modes)


def _corners_first(modes: tuple[fl.DiscreteField, ...]) -> list[fl.DiscreteField]:
    """Another orthonormal basis of these spurious modes, by how much each varies off the corners.

    A solver returns arbitrary mixtures, in which a corner's spike hides every pattern.
    """
    space, mesh = modes[0].space, modes[0].mesh
    inner = np.isin(mesh.cell_facets, mesh.boundary_facets).sum(axis=1) < 2
    coefficients = np.array([mode.coefficients for mode in modes])
    spread = np.cov(coefficients[:, space.dofs[inner].ravel()])
    return [fl.DiscreteField(space, mix @ coefficients) for mix in np.linalg.eigh(spread)[1].T]


def _smallest_angle(mesh: fl.Mesh) -> float:
    """In degrees, over the triangles that any three corners of a cell make."""
    z = (mesh.points @ [1, 1j])[mesh.cells.T]  # (corner, cell), as complex numbers
    angles = [np.angle((b - a) / (c - a), deg=True) for a, b, c in permutations(z, 3)]
    return float(np.abs(angles).min())


@lab(
    "The inf-sup constant of a pair",
    elements=PAIR,
    n=SIZE,
    distortion=DISTORTION,
    mode=Slider("Mode, worst first", 1, _MODES),
    crowding=Slider("Crowding at the floor", 1.0, 2.0, step=0.25),
)
def inf_sup(elements: Any, n: int, distortion: float, mode: int, crowding: float) -> View:
    """γ_p on meshes of up to n cells a side, and the pressures that the velocities feel least.

    The grid lines are at y = (j / n) ** crowding. Above 1 the meshes are not a regular family.
    A pair of your own is given as `labs.inf_sup(elements=(my_element, "Q0"))`.
    """
    sizes = [size for size in SIZES if size <= n]
    checks = [_check(elements, size, distortion, crowding, 1) for size in sizes]
    check, shown = checks[-1], _check(elements, n, distortion, crowding, mode)
    lines = [plots.line(sizes, [c.constant for c in checks], "γₚ", marker="o")]
    if any(c.spurious for c in checks):
        reduced = [c.reduced for c in checks]
        lines.append(plots.line(sizes, reduced, "least non-zero value", style="--", marker="s"))
    trend = plots.curves(
        lines,
        title=check.name,
        xlabel="cells a side, n",
        ylabel="inf-sup constant",
        log="x",
        xlim=(1.8, 27),
        ylim=(-0.04, 1),
        xticks=SIZES,
    )
    mode = len(shown.modes)  # a small pressure space may have fewer than were asked for
    kind, pressure = "Spurious" if mode <= check.spurious else "Pressure", shown.modes[-1]
    if mode <= check.spurious and 1 < check.spurious <= _MODES:
        spurious = _check(elements, n, distortion, crowding, check.spurious).modes
        pressure = _corners_first(spurious)[mode - 1]
    readout = {"γₚ": check.constant, "spurious modes": check.spurious}
    readout |= {"least non-zero value": check.reduced, "value of this mode": shown.values[-1]}
    readout["smallest angle, in degrees"] = _smallest_angle(pressure.mesh)
    x, y = pressure.space.positions[[abs(pressure.coefficients).argmax()]].T
    peak = [plots.points(x, y, "its peak", marker="o", hollow=True)] * (crowding > 1)  # may be tiny
    return View(
        [trend, plots.field(pressure, f"{kind} mode {mode}", signed=True, mesh=True, over=peak)],
        readout,
        note="No velocity feels a spurious mode, so γₚ = 0 and the pressure is not unique."
        if check.spurious
        else "A pair is stable if γₚ stays away from zero as n grows: watch the trend.",
        code=f"""
            for n in {sizes}:
                mesh = {square_source(cell_of(elements), distortion, crowding)}
                check = fl.inf_sup(mesh, {source(elements)}, modes={mode})
                print(n, check)
            # Any mixture of spurious modes is spurious too. The lab sorts those in corners first.
            plots.field(check.modes[-1], signed=True, mesh=True)
        """,
    )
