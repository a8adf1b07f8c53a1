"""VTK's cells: their numbers and names, and the order of their nodes at any degree."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

_NUMBERED = {
    1: ("vertex", 1), 2: ("vertex", 1), 3: ("line", 2), 21: ("line", 3), 35: ("line", 4),
    5: ("triangle", 3), 22: ("triangle", 6), 8: ("quad", 4), 9: ("quad", 4), 23: ("quad", 8),
    28: ("quad", 9), 10: ("tetra", 4), 24: ("tetra", 10),
    68: ("line", 2), 69: ("triangle", 3), 70: ("quad", 4), 71: ("tetra", 4),  # of any degree
    4: ("polyline", 2), 6: ("triangle strip", 3), 11: ("voxel", 8),
    12: ("hexahedron", 8), 13: ("prism", 6), 14: ("pyramid", 5),
}  # fmt: skip
_TYPES = {
    "tri": ("triangle", "triangle6", "VTK_LAGRANGE_TRIANGLE"),
    "quad": ("quad", "quad9", "VTK_LAGRANGE_QUADRILATERAL"),
    "tet": ("tetra", "tetra10", "VTK_LAGRANGE_TETRAHEDRON"),
}
_EDGES = {3: [(0, 1), (1, 2), (2, 0)], 4: [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]}
_FACES = [(0, 1, 3), (2, 3, 1), (0, 3, 2), (0, 2, 1)]


def shape_of(number: int, size: int = 0) -> tuple[str, int]:
    """The shape of VTK's cell type, and its usual number of nodes. A polygon's goes by `size`."""
    if number == 7:
        return {3: "triangle", 4: "quad"}.get(size, "polygon"), size
    return _NUMBERED.get(number, (f"{number} in VTK", size))


def cell_type(cell: str, degree: int) -> str:
    """meshio's name of the cell; for degrees 1 and 2, the classic one that every viewer reads."""
    return _TYPES[cell][min(degree, 3) - 1]


def nodes(cell: str, degree: int) -> NDArray[np.float64]:
    """The nodes on the unit simplex or [0, 1]², as (node, d): corners, edges, faces, interior."""
    if cell != "quad":
        return _simplex(3 if cell == "tri" else 4, degree)[:, 1:] / degree
    n, inner = degree, range(1, degree)
    lattice = [(0, 0), (n, 0), (n, n), (0, n)]
    lattice += [(i, 0) for i in inner] + [(n, j) for j in inner]
    lattice += [(i, n) for i in inner] + [(0, j) for j in inner]
    return np.array(lattice + [(i, j) for j in inner for i in inner]) / degree


def _simplex(corners: int, degree: int) -> NDArray[np.int_]:
    """`degree` times the barycentric coordinates. Inner nodes form a simplex of lower degree."""
    if degree <= 0:
        return np.zeros((1 if degree == 0 else 0, corners), int)
    unit = np.eye(corners, dtype=int)
    edges = [
        (degree - i) * unit[a] + i * unit[b] for a, b in _EDGES[corners] for i in range(1, degree)
    ]
    faces = [(1 + _simplex(3, degree - 3)) @ unit[list(face)] for face in _FACES if corners == 4]
    return np.vstack([degree * unit, *edges, *faces, 1 + _simplex(corners, degree - corners)])
