"""Curved and revolved meshes: how they are made, and how a new mesh inherits either from an old.

A cell's bends say how far its `middles` lie from where they would be without them: for each edge,
from the midpoint of its chord and, in a quadrilateral, for the centre, from where the edges put it.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array, frozen
from ..checks import geometry as check
from ..checks.data import evaluate
from ..checks.domain import vouch
from ..core.a_cells import ReferenceCell
from ..core.d_points import Points

if TYPE_CHECKING:
    from ..core.c_mesh import Mesh
    from ..core.e_elements import Element

Curve = tuple[str, Array, Callable[..., Any]]  # a name, edges by their vertices, and `onto`


def quadratic(cell: ReferenceCell) -> "Element":
    """P2 or Q2, whose nodes are a curved cell's corners and then its middles."""
    from ..core.f_catalogue import ELEMENTS

    return ELEMENTS[cell.name]["P2" if cell.is_simplex else "Q2"]  # type: ignore[return-value]


def _middles(mesh: "Mesh", bends: Array) -> Array:
    """From the bends. (c, m, d)"""
    corners = mesh.points[mesh.cells]
    middles = corners[:, mesh.cell.edges].mean(axis=2) + bends[:, : len(mesh.cell.edges)]
    if mesh.cell.is_simplex:
        return middles
    centres = middles.sum(axis=1) / 2 - corners.sum(axis=1) / 4 + bends[:, 4]
    return np.hstack([middles, centres[:, None]])


def bends_of(mesh: "Mesh", middles: Array | None) -> Array:
    """From the middles, if there are any. What is only round-off becomes zero. (c, m, d)"""
    none = np.zeros((len(mesh.cells), 3 if mesh.cell.is_simplex else 5, 2))
    if middles is None:
        return none
    bends = middles - _middles(mesh, none)
    if not mesh.cell.is_simplex:
        bends[:, 4] -= bends[:, :4].sum(axis=1) / 2
    noise = 1e-10 * mesh.diameters[:, None] + 1e-14 * abs(middles).max(axis=2)
    return np.where((np.linalg.norm(bends, axis=2) > noise)[..., None], bends, 0)


def on_edges(mesh: "Mesh", by_cell: Array) -> Array:
    """Of a vector for each middle of each cell, one for each edge of the mesh. (f, d)"""
    by_edge = np.zeros((len(mesh.facets), 2))
    by_edge[mesh.cell_facets] = by_cell[:, : len(mesh.cell.edges)]
    return by_edge


def shaped(
    mesh: "Mesh", middles: Array | None, revolved: bool = False, curves: tuple[Curve, ...] = ()
) -> "Mesh":
    """Give a mesh that has just been constructed its geometry. Neighbours get one common edge."""
    if middles is not None:
        bends = bends_of(mesh, middles)
        bends[:, : len(mesh.cell.edges)] = on_edges(mesh, bends)[mesh.cell_facets]
        if bends.any():
            vars(mesh)["middles"] = frozen(_middles(mesh, bends))
            check.check_not_inside_out(mesh, np.flatnonzero(bends.any(axis=(1, 2))))
            check.warn_of_overlap(mesh, np.flatnonzero(on_edges(mesh, bends).any(axis=1)))
    vars(mesh).update(is_revolved=revolved, _curves=curves)
    if revolved:
        check.check_above_axis(mesh)
    return mesh


def _rebuilt(mesh: "Mesh", points: Array, revolved: bool) -> "Mesh":
    """The straight mesh on these points. Round-off is not allowed to lift one off the axis."""
    if revolved:
        points = points.copy()
        points[abs(points[:, 1]) <= 1e-12 * abs(points).max(), 1] = 0
    new = type(mesh)(points, mesh.cells, mesh.boundaries)
    vars(new)["_halvings"] = halvings(mesh)
    return new


def halvings(mesh: "Mesh") -> int:
    """How often bent edges were refined with no true curve to go to, and so got no nearer to it."""
    return vars(mesh).get("_halvings", 0)


def placed(mesh: "Mesh", points: Array, middles: Array | None = None) -> "Mesh":
    """The mesh with its nodes in new places. It stays revolved, but forgets any true curve."""
    new = _rebuilt(mesh, points, mesh.is_revolved)
    if middles is not None:  # a cell that was mirrored has been listed anew, and so have its edges
        edges = on_edges(mesh, middles)[new.cell_facets]
        middles = np.hstack([edges, middles[:, edges.shape[1] :]])
    return shaped(new, middles, mesh.is_revolved)


def on_curves(mesh: "Mesh", points: Array, curves: tuple[Curve, ...]) -> "Mesh":
    """The mesh on these points, with the nodes of the curves' edges put on them. Other edges keep
    their bends."""
    points = points.copy()

    def nearest(curve: Curve, x: Array) -> Array:
        there = evaluate(curve[2], x, (2,), f"onto, for {curve[0]!r},")
        return np.where(abs(there - x).max(axis=1, keepdims=True) > 1e-14 * abs(x).max(), there, x)

    for curve in curves:
        ends = np.unique(curve[1])
        points[ends] = nearest(curve, points[ends])
    new = check.after_curving(_rebuilt, mesh, points, mesh.is_revolved)
    bends = bends_of(mesh, mesh.middles)
    by_edge = on_edges(mesh, bends)
    for curve in curves:
        chords = new.points[curve[1]].mean(axis=1)
        by_edge[new.find(curve[1], 1)] = nearest(curve, chords) - chords
    bends[:, : len(mesh.cell.edges)] = by_edge[new.cell_facets]
    return shaped(new, _middles(new, bends), mesh.is_revolved, curves)


def curved(mesh: "Mesh", name: str, onto: Callable[..., Any]) -> "Mesh":
    """The mesh with a part's edges bent to a curve, whose nearest point is onto(x, y).

    The ends and the midpoint of each edge go onto the curve, and `refine` stays on it.
    """
    check.check_can_be_curved(mesh, onto)
    edges = mesh.facets[mesh.part(name)]
    keys = mesh._keys(edges)  # the later curve wins
    earlier = [(n, rows[~np.isin(mesh._keys(rows), keys)], f) for n, rows, f in mesh._curves]
    new = on_curves(mesh, mesh.points, ((name, edges, onto),))
    vars(new)["_curves"] = (*(curve for curve in earlier if len(curve[1])), *new._curves)
    check.warn_if_far(mesh, new, name, edges)
    return new


def revolved(mesh: "Mesh") -> "Mesh":
    """The body that the mesh sweeps out about the line y = 0: x is axial and y radial.

    Every integral gets the weight y, and tensors a third row and column for the hoop direction.
    """
    check.check_can_be_revolved(mesh)
    new = shaped(_rebuilt(mesh, mesh.points, True), mesh.middles, True, mesh._curves)
    return vouch(new, like=mesh)


def meridian(mesh: "Mesh") -> "Mesh":
    """The plane mesh that was revolved."""
    return shaped(_rebuilt(mesh, mesh.points, False), mesh.middles, False, mesh._curves)


def refined(mesh: "Mesh", fine: "Mesh", children: Array) -> "Mesh":
    """The geometry for `fine`, whose cells have the corners `children` among their parents' nodes.

    The children cover their parent exactly. Only then do they move onto the true curves.
    """
    curves = []
    for name, edges, onto in mesh._curves:
        middle = len(mesh.points) + mesh.find(edges, 1)
        curves.append((name, np.column_stack([edges.ravel(), middle.repeat(2)]), onto))
    middles = None
    if mesh.is_curved:
        nodes = quadratic(mesh.cell).nodes
        inside = mesh.cell.shape(nodes[len(mesh.cell.vertices) :]) @ nodes[children]
        middles = Points(mesh, inside.reshape(-1, 2)).x.reshape(len(fine.cells), -1, 2)
        bent = np.linalg.norm(on_edges(mesh, bends_of(mesh, mesh.middles)), axis=1) > 0
        for _, edges, _ in mesh._curves:
            bent[mesh.find(edges, 1)] = False
        vars(fine)["_halvings"] = halvings(mesh) + int(bent[mesh.boundary_facets].any())
    fine = shaped(fine, middles, mesh.is_revolved)
    return on_curves(fine, fine.points, tuple(curves)) if curves else fine


def axis(mesh: "Mesh") -> Array:
    """The numbers of the facets on the axis. A mesh that is not revolved has none."""
    if not mesh.is_revolved:
        return np.zeros(0, dtype=int)
    flat = ~mesh.points[mesh.facets, 1].any(axis=1)
    return np.flatnonzero(flat if mesh.middles is None else flat & ~outlines(mesh)[..., 1].any(1))


def outlines(mesh: "Mesh", count: int = 9) -> Array:
    """Each edge as a line through `count` of its points, or two on a straight mesh. (f, q, d)"""
    ends = mesh.points[mesh.facets]
    if not mesh.is_curved:
        return ends
    t = np.linspace(0, 1, count)[:, None]
    bend = on_edges(mesh, bends_of(mesh, mesh.middles))[:, None]
    return ends[:, :1] + t * (ends[:, 1:] - ends[:, :1]) + 4 * t * (1 - t) * bend
