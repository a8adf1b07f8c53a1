"""Zhou's macro-elements: four cells made by splitting a quadrilateral at its midpoints."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Array, components
from ..checks import InputError
from ..core.c_mesh import Mesh


@dataclass(frozen=True, eq=False)
class Macros:
    """How the cells of a mesh group into macro-elements. The axis m counts the groups."""

    cells: Array  # (m, 4): anticlockwise, Zhou's k_{e,1} to k_{e,4}
    corners: Array  # (m, 4): the vertex of the macro-element in each of those cells
    owner: Array  # (c,): the macro-element that a cell is in
    place: Array  # (c,): which of the four it is
    turn: Array  # (c,): the local number of the cell's vertex that is a macro-element's corner


@lru_cache(maxsize=2)
def find_macros(mesh: Mesh) -> Macros:
    """Recognise the macro-elements from the mesh alone, however it was made or numbered."""
    cure = "Use unit_square(n, 'quad') with an even n, or refine any quadrilateral mesh once"
    if mesh.cell.name != "quad":
        raise InputError(
            "Zhou's macro-elements are made of quadrilaterals, but the mesh has "
            f"{mesh.cell.plural}. {cure}: mesh.refine()."
        )
    if mesh.is_curved:
        raise InputError(
            "Zhou's macro-elements, and so Q0macro, Q0coarse and recover, need straight cells, and "
            "this mesh is curved. Refine a straight mesh, or use elements such as Q2/P1disc."
        )
    n, x = len(mesh.points), mesh.points
    vertex, after, opposite, before = (np.roll(mesh.cells, -k, axis=1) for k in range(4))  # (c, v)

    # A centre has four cells round it, and is the mean of their far corners. The other two
    # vertices of each of those cells are midpoints between two far corners.
    valence = np.bincount(vertex.ravel(), minlength=n)
    valence[mesh.facets[mesh.boundary_facets]] = 0
    edges = np.stack([vertex * n + after, vertex * n + before]).reshape(2, -1)
    order = edges[0].argsort()
    following = order[np.searchsorted(edges[0], edges[1], sorter=order) % len(order)]
    far, next_far = x[opposite.ravel()], x[opposite.ravel()[following]]
    miss = np.linalg.norm((far + next_far) / 2 - x[before.ravel()], axis=1)
    off_centre = np.column_stack(
        [np.bincount(vertex.ravel(), way, n) for way in (far - x[vertex.ravel()]).T]
    )
    miss += np.linalg.norm(off_centre, axis=1)[vertex.ravel()]
    unfit = (valence[vertex.ravel()] != 4) | (miss > 1e-6 * np.linalg.norm(far - next_far, axis=1))

    # Centres and corners alternate along the cells' diagonals, so vertices stand or fall in
    # families. Node v of this graph says "v is a centre", and node n + v says "v is a corner".
    family = components(2 * n, vertex, n + opposite)[vertex]
    is_centre = ~np.isin(family, family.ravel()[unfit])  # (c, v)
    if (is_centre.sum(axis=1) != 1).any():
        raise InputError(
            "The cells of this mesh do not group into 2 x 2 macro-elements split at their "
            f"midpoints. {cure}: mesh.refine()."
        )

    ring = [np.flatnonzero(is_centre)[np.unique(vertex[is_centre], return_index=True)[1]]]
    for _ in range(3):
        ring.append(following[ring[-1]])
    slots = np.column_stack(ring)  # (m, 4), into the flattened (c, v)
    owner, place = np.divmod((slots // 4).ravel().argsort(), 4)
    turn = (is_centre.argmax(axis=1) + 2) % 4
    return Macros(slots // 4, opposite.ravel()[slots], owner, place, turn)
