"""New meshes from old: one with another named part, and one with its points moved."""

from collections.abc import Callable
from copy import copy
from typing import TYPE_CHECKING, Any

import numpy as np

from ..checks import InputError
from ..checks.data import evaluate
from . import geometry

if TYPE_CHECKING:
    from ..core.c_mesh import Mesh


def mark(mesh: "Mesh", name: str, where: Callable[..., Any]) -> "Mesh":
    """Name the boundary facets at whose midpoint `where(x, y)` is true."""
    if isinstance(where, str):
        raise InputError(f"Give the condition for {name!r} as a function: lambda x, y: ...")
    corners = mesh.points[mesh.facets[mesh.boundary_facets]]  # (f, v, d)
    # Written so that a coordinate that all corners share is kept exactly: `y == 1` then works.
    middles = corners[:, 0] + (corners - corners[:, :1]).mean(axis=1)
    if mesh.middles is not None:
        middles = geometry.on_edges(mesh, mesh.middles)[mesh.boundary_facets]
    chosen = evaluate(where, middles, (), f"The condition for {name!r}")
    if not np.isin(chosen, (0, 1)).all():
        raise InputError(f"The condition for {name!r} must be true or false, as x < 1 is.")
    if not chosen.any():
        low, high = mesh.points.min(axis=0).tolist(), mesh.points.max(axis=0).tolist()
        raise InputError(
            f"The condition for {name!r} selects no boundary facet. It is tested at their "
            f"midpoints, and the mesh spans {low} to {high}; np.isclose is safer than ==."
        )
    marked = copy(mesh)
    marked._parts = mesh._parts | {str(name): mesh.boundary_facets[chosen == 1]}
    return marked


def moved(mesh: "Mesh", function: Callable[..., Any]) -> "Mesh":
    """The mesh with each point (x, y) taken to function(x, y), and so each curved cell's nodes."""
    move = lambda x: evaluate(function, x, (mesh.dim,), "The function that moves the mesh")
    return geometry.placed(mesh, move(mesh.points), move(mesh.middles) if mesh.is_curved else None)
