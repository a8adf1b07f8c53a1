"""General quadrilaterals, which the paper's first closing remark leaves for later."""

import numpy as np

from femlite.checks import InputError, expect
from femlite.checks.geometry import check_plain
from femlite.core.c_mesh import Mesh


def quadrilaterals(triangles: Mesh) -> Mesh:
    """Cut each triangle into three, from its centroid to the middles of its edges.

    The result is unstructured: three cells meet at a centroid, and any number at an old vertex.
    """
    expect(triangles, Mesh, "triangles", "fl.unit_square(4, 'tri')")
    if triangles.cell.name != "tri":
        raise InputError(f"This takes a mesh of triangles, not of {triangles.cell.plural}.")
    check_plain(triangles, "Cutting triangles into quadrilaterals")
    x, corners, edges = triangles.points, triangles.cells, triangles.facets
    middle = {frozenset(edge): len(x) + k for k, edge in enumerate(edges.tolist())}
    cells = [
        (a, middle[frozenset((a, b))], len(x) + len(edges) + k, middle[frozenset((c, a))])
        for k, three in enumerate(corners.tolist())
        for a, b, c in (three[i:] + three[:i] for i in range(3))
    ]
    parts = {
        name: [(end, middle[frozenset(edge)]) for edge in part.tolist() for end in edge]
        for name, part in triangles.boundaries.items()
    }
    return Mesh(np.vstack([x, x[edges].mean(axis=1), x[corners].mean(axis=1)]), cells, parts)
