"""Find the cell that holds a point, and the point's reference coordinates."""

import numpy as np

from ..arrays import Array
from ..checks import InputError
from ..core.c_mesh import Mesh
from ..core.d_points import Points
from .bisection import cells_near


def locate(mesh: Mesh, x: Array, strict: bool = True) -> Points:
    """The points x[n, d] as `Points`, one in each of n cells. The boundary counts as inside.

    A point outside the mesh is an error; if not `strict`, it gets the cell number -1.
    """
    slack = 1e-10 * np.ptp(mesh.points, axis=0).max() + 1e-14 * abs(mesh.points).max()
    point, cell = map(np.concatenate, zip(*cells_near(mesh, x[:, None], slack)))
    outside = np.full(len(cell), -np.inf)  # how far the point is beyond the worst facet
    for local, facet in enumerate(mesh.cell.facets):
        normal = mesh.normals(cell, np.full(len(cell), local))
        offset = x[point] - mesh.points[mesh.cells[cell, facet[0]]]
        outside = np.maximum(outside, (offset * normal).sum(1) / np.linalg.norm(normal, axis=1))
    best = np.lexsort((outside, point))
    best = best[(np.diff(point[best], prepend=-1) > 0) & (outside[best] <= slack)]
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
    for _ in range(30):  # Newton's method for x(ξ) = x; one step solves it on an affine cell
        guess = Points(mesh, reference, cells)
        step = (guess.inverse @ (x[:, None] - guess.x)[..., None])[..., 0]
        reference[cells >= 0] += step[cells >= 0]
        if mesh.is_affine or abs(step[cells >= 0]).max(initial=0) < 1e-9:
            break
    return Points(mesh, reference, cells)
