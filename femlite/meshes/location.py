"""Find the cell that holds a point, and the point's reference coordinates."""

import numpy as np

from ..arrays import Array
from ..checks import InputError
from ..core.a_cells import jacobian
from ..core.c_mesh import Mesh
from ..core.d_points import Points
from .bisection import cells_near
from .geometry import bends_of, halvings, on_edges


def locate(mesh: Mesh, x: Array, strict: bool = True) -> Points:
    """The points x[n, d] as `Points`, one in each of n cells. The boundary counts as inside.

    A point outside the mesh is an error; if not `strict`, it gets the cell number -1.
    """
    slack = 1e-10 * np.ptp(mesh.points, axis=0).max() + 1e-14 * abs(mesh.points).max()
    point, cell, outside, near = (_in_curved if mesh.is_curved else _in_straight)(mesh, x, slack)
    best = np.lexsort((outside, point))
    best = best[near[best]]
    best = best[np.diff(point[best], prepend=-1) > 0]
    cells = np.full(len(x), -1)
    cells[point[best]] = cell[best]
    if strict and (cells < 0).any():
        low, high = mesh.points.min(axis=0).tolist(), mesh.points.max(axis=0).tolist()
        lost = x[cells.argmin()]
        in_the_box = ((low <= lost) & (lost <= high)).all()
        where = "in a hole or beyond an edge" if in_the_box else f"which spans {low} to {high}"
        raise InputError(
            f"The point {tuple(lost.tolist())} is outside the mesh, {where}. Give points in the "
            "domain or on its boundary."
        )

    reference = np.tile(mesh.cell.centre, (len(x), 1, 1))  # (c, 1, d)
    reference[cells >= 0] = _pulled_back(mesh, x[cells >= 0], cells[cells >= 0]).reference
    return Points(mesh, reference, cells)


def buried(mesh: Mesh, facets: Array) -> Array:
    """The middles of those of these curved boundary edges that lie well inside another cell."""
    x = on_edges(mesh, Points(mesh, mesh.cell.middles(1)).x)[facets]
    point, cell, outside, near = _in_curved(mesh, x, 1e-10 * np.ptp(mesh.points))
    return x[point[near & (outside < -1e-3 * mesh.diameters[cell])]]


def _pulled_back(mesh: Mesh, x: Array, cells: Array) -> Points:
    """Newton's method for x(ξ) = x; one step solves it on an affine cell."""
    reference = np.tile(mesh.cell.centre, (len(x), 1, 1))
    active = np.arange(len(x))
    for _ in range(30 if len(x) else 0):
        guess = Points(mesh, reference[active], cells[active])
        new = guess.reference + (guess.inverse @ (x[active, None] - guess.x)[..., None])[..., 0]
        if mesh.is_curved:  # its map may fold not far outside the cell
            new = np.nan_to_num(new).clip(-0.1 if mesh.cell.is_simplex else -1.2, 1.2)
            new -= mesh.cell.is_simplex * (new.sum(axis=2, keepdims=True) - 1.1).clip(min=0) / 2
        reference[active] = new
        active = active[abs(new - guess.reference).max(axis=(1, 2)) >= 1e-9]
        if mesh.is_affine or not len(active):
            break
    return Points(mesh, reference, cells)


def _in_straight(mesh: Mesh, x: Array, slack: float) -> tuple[Array, Array, Array, Array]:
    """Pairs of a point and a cell, how far it is beyond the worst facet, and if that passes."""
    point, cell = map(np.concatenate, zip(*cells_near(mesh, x[:, None], slack)))
    outside = np.full(len(cell), -np.inf)
    for local, facet in enumerate(mesh.cell.facets):
        normal = mesh.normals(cell, np.full(len(cell), local))
        offset = x[point] - mesh.points[mesh.cells[cell, facet[0]]]
        outside = np.maximum(outside, (offset * normal).sum(1) / np.linalg.norm(normal, axis=1))
    return point, cell, outside, outside <= slack


def _leeway(mesh: Mesh, bends: Array) -> Array:
    """How far beyond each edge the true boundary may lie: a tenth of the bends thereabouts.

    The parabola through three points of a quarter circle misses it by a 27th of its bend. At a
    point of inflection an edge has no bend, but both of its neighbours do. Halving an edge quarters
    its bend.
    """
    own = np.linalg.norm(on_edges(mesh, bends), axis=1)[mesh.boundary_facets]
    ends, at_vertex = mesh.facets[mesh.boundary_facets], np.zeros(len(mesh.points))
    np.maximum.at(at_vertex, ends, own[:, None])
    leeway = np.zeros(len(mesh.facets))
    leeway[mesh.boundary_facets] = 0.1 * at_vertex[ends].max(axis=1) * at_vertex[ends].all(axis=1)
    return leeway * 4 ** halvings(mesh)


def _in_curved(mesh: Mesh, x: Array, slack: float) -> tuple[Array, Array, Array, Array]:
    """The same for curved cells, from the point's reference coordinates in each."""
    bends = bends_of(mesh, mesh.middles)
    leeway = _leeway(mesh, bends)[mesh.cell_facets]  # (c, f)
    margins = np.linalg.norm(bends, axis=2).max(axis=1) + leeway.max(axis=1)
    point, cell = map(np.concatenate, zip(*cells_near(mesh, x[:, None], slack, margins)))
    if not len(point):
        return point, cell, np.zeros(0), np.zeros(0, dtype=bool)
    # The weights of an edge's two vertices add up to 1 on it, and to more beyond it.
    excess = lambda reference: mesh.cell.shape(reference)[..., mesh.cell.facets].sum(axis=-1) - 1
    with np.errstate(all="ignore"):
        found = _pulled_back(mesh, x[point], cell)
        slopes = jacobian(excess, found.reference) @ found.inverse
        beyond = (excess(found.reference) / np.linalg.norm(slopes, axis=-1))[:, 0]  # (c, f)
    reached = np.linalg.norm(found.x[:, 0] - x[point], axis=1) <= slack
    near = reached & (beyond <= leeway[cell] + slack).all(axis=1)
    return point, cell, beyond.max(axis=1), near
