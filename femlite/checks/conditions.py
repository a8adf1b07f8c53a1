"""What a problem and its boundary conditions must satisfy."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from . import InputError, positive, warn

if TYPE_CHECKING:
    from ..core.c_mesh import Mesh
    from ..core.k_conditions import Conditions, Problem


def tidy_problem(problem: "Problem") -> None:
    """Check a new problem's data, and keep copies that cannot be changed."""
    if callable(problem.viscosity):
        raise InputError(
            "A problem's viscosity is one number: it cannot vary in space. For one that does, "
            "write the weak form yourself and pass it to fl.solve, as lesson 14 does."
        )
    object.__setattr__(problem, "viscosity", positive(problem.viscosity, "viscosity"))
    object.__setattr__(problem, "force", 0 if problem.force is None else problem.force)
    for name in ("velocity", "traction"):
        parts = {} if getattr(problem, name) is None else getattr(problem, name)
        if not isinstance(parts, Mapping):
            raise InputError(
                f"{name} must map boundary parts to values, as in {name}={{'top': (1, 0)}}. "
                "One velocity for the whole boundary is given as elsewhere=..."
            )
        object.__setattr__(problem, name, MappingProxyType(dict(parts)))


def check_entries(conditions: "Conditions", problem: "Problem", winner: Array, rest: Array) -> None:
    """winner[f, k] is the velocity entry that prescribes a component, and `rest` has no name."""
    held = conditions.held
    for name in problem.traction:
        if name in problem.velocity and held[conditions.mesh.part(name)].all():
            raise InputError(
                f"{name!r} has both a velocity and a traction, so the traction would do "
                "nothing. Drop one, or write None for the components that it should move."
            )
    for entry, (name, facets, _) in enumerate(conditions.velocities):
        if (winner[facets] > entry).all():
            warn(f"{name} has no effect, since later entries cover all of it. Put it last.")
    for name, facets, _ in conditions.tractions:
        if held[facets].all():
            warn(
                f"{name} has no effect, since a velocity is prescribed on all of it. Give "
                "that velocity a smaller part, with mesh.mark."
            )
    _warn_of_a_seam(conditions.mesh, rest)


def _warn_of_a_seam(mesh: "Mesh", unnamed: Array) -> None:
    """Two meshes stacked side by side look like one, but have a wall between them."""
    x = mesh.points
    middles = x[mesh.facets[unnamed]].mean(axis=1)
    scaled = ((middles - x[0]) / np.ptp(x, axis=0)).round(10)
    _, first, count = np.unique(scaled, axis=0, return_index=True, return_counts=True)
    if (count > 1).any():
        warn(
            f"Cells touch at {tuple(middles[first[count.argmax()]].tolist())} without sharing "
            "points, so there is a wall between them. Merge the repeated points or, if the "
            "wall is meant, mark it and give it a condition."
        )
