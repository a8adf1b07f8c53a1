"""Uniform refinement. A child is listed by its parent's nodes: corners, edge midpoints, centre."""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..checks import check_cells, whole
from ..checks.domain import vouch
from . import geometry

if TYPE_CHECKING:
    from ..core.c_mesh import Mesh

CHILDREN = {
    "edge": [[0, 2], [2, 1]],
    "tri": [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]],
    "quad": [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]],
    "tet": [[0, 4, 5, 6], [4, 1, 7, 8], [5, 7, 2, 9], [6, 8, 9, 3]],
}
# Cutting off a tetrahedron's corners leaves an octahedron: four more, around any of 3 diagonals.
OCTAHEDRON = np.array(
    [
        [[4, 9, 5, 6], [4, 9, 6, 8], [4, 9, 8, 7], [4, 9, 7, 5]],
        [[5, 8, 4, 6], [5, 8, 6, 9], [5, 8, 9, 7], [5, 8, 7, 4]],
        [[6, 7, 4, 5], [6, 7, 5, 9], [6, 7, 9, 8], [6, 7, 8, 4]],
    ]
)


def refine(mesh: "Mesh", times: int = 1) -> "Mesh":
    """Halve every edge, which makes 4 cells of each, or 8 in 3D. The parts follow."""
    check_cells(len(mesh.cells) * 2 ** (mesh.dim * min(whole(times, "times", low=0), 20)))
    if not times:
        return mesh
    fine = geometry.refined(mesh, type(mesh)(*split(mesh)), np.array(CHILDREN[mesh.cell.name]))
    return vouch(fine, like=mesh).refine(times - 1)


def split(mesh: "Mesh") -> tuple[Array, Array, dict[str, Array]]:
    """The points, cells and boundary parts of the refined mesh."""
    edges, cell_edges = mesh.entities(1)
    points = np.vstack([mesh.points, mesh.points[edges].mean(axis=1)])
    nodes = np.hstack([mesh.cells, len(mesh.points) + cell_edges])  # (c, node)
    if mesh.cell.name == "quad":
        nodes = np.column_stack([nodes, len(points) + np.arange(len(nodes))])
        points = np.vstack([points, mesh.points[mesh.cells].mean(axis=1)])
    if mesh.middles is not None:
        points[nodes[:, mesh.cells.shape[1] :]] = mesh.middles
    children = nodes[:, CHILDREN[mesh.cell.name]]  # (c, child, v)
    if mesh.cell.name == "tet":  # the shortest diagonal keeps the cells in good shape
        lengths = np.linalg.norm(points[nodes[:, [4, 5, 6]]] - points[nodes[:, [9, 8, 7]]], axis=2)
        inner = nodes[np.arange(len(nodes))[:, None, None], OCTAHEDRON[lengths.argmin(axis=1)]]
        children = np.hstack([children, inner])

    def halves(facets: Array) -> Array:
        kind, sides = ("edge", [[0, 1]]) if mesh.dim == 2 else ("tri", [[0, 1], [1, 2], [2, 0]])
        middles = [len(mesh.points) + mesh.find(facets[:, side], 1) for side in sides]
        return np.column_stack([facets, *middles])[:, CHILDREN[kind]].reshape(-1, mesh.dim)

    parts = {name: halves(facets) for name, facets in mesh.boundaries.items()}
    return points, children.reshape(-1, mesh.cells.shape[1]), parts
