"""Whether the domain is what it looks like: no boundary may lie against other cells, or in them.

Just outside a true boundary there is no cell. So each boundary facet is pushed out a little, and
looked for among the cells. The push is a millionth of the mesh, which covers the rounding of seven
digits, but at most 1e-4 of the facet's width. A gap that is wider than that is taken as meant.
"""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array, components
from ..meshes.bisection import cells_near

if TYPE_CHECKING:
    from ..core.c_mesh import Mesh

JOIN = (
    "In Gmsh, add `Coherence;` before meshing or, with OpenCASCADE, "
    "`BooleanFragments{ Surface{:}; Delete; }{ }` (Volume in 3D)."
)
MEANT = " If the slit is meant, mark both of its sides and give them a condition."
SUBTRACT = (
    "In Gmsh, cut an obstacle out with `BooleanDifference`, or list its loop as a hole: "
    "`Plane Surface(1) = {outer, inner};`. Join parts of the fluid with `BooleanFragments`."
)


def place(x: Array) -> str:
    return str(tuple(float(f"{value:.6g}") for value in x))


def _other_cell(mesh: "Mesh", own: Array, start: Array, end: Array) -> Array:
    """For each segment from start[f, s] to end[f, s], a cell but own[f] that it meets, or -1."""
    met: Array = np.full(start.shape[:2], -1)
    for f, cell in cells_near(mesh, np.hstack([start, end])):
        f, cell = f[cell != own[f]], cell[cell != own[f]]
        enters, leaves = np.zeros(met[f].shape), np.ones(met[f].shape)
        for local, facet in enumerate(mesh.cell.facets):  # keep what is behind each of its facets
            normal = mesh.normals(cell, np.full(len(cell), local))
            corner = mesh.points[mesh.cells[cell, facet[0]], None]
            a, b = (np.einsum("fsd,fd->fs", x[f] - corner, normal) for x in (start, end))
            crossing = a / np.where(a == b, 1, a - b)
            enters = np.maximum(enters, np.where(a > 0, np.where(b > 0, 2, crossing), 0))
            leaves = np.minimum(leaves, np.where(b > 0, crossing, 1))
        pair, segment = np.nonzero(enters <= leaves)
        met[f[pair], segment] = cell[pair]
    return met


def _search(mesh: "Mesh") -> tuple[Array, Array]:
    """The boundary facets that lie against other cells, and those of them in an overlap."""
    cells, local = mesh.sides(mesh.boundary_facets)
    facets, normals = mesh.cell_facets[cells, local], mesh.normals(cells, local)[:, None]
    x = mesh.points[mesh.facets[facets]]  # (f, v, d)
    size = np.linalg.norm(normals, axis=2, keepdims=True)
    longest = np.linalg.norm(x - np.roll(x, 1, axis=1), axis=2, keepdims=True).max(1, keepdims=True)
    width = size if mesh.dim == 2 else 2 * size / longest
    step = np.minimum(1e-6 * np.ptp(mesh.points, axis=0).max() / width, 1e-4)
    step = np.maximum(step, 1e-14 * abs(x).max(axis=(1, 2), keepdims=True) / width)  # > round-off
    pushed, inwards = x + step * width * normals / size, x.mean(axis=1, keepdims=True) - x

    # The rim is drawn in a little, since neighbours may touch there. A curve that is meshed twice
    # may leave slivers instead, which close at all of a facet's corners, or at one not shared.
    rim, corners = pushed + np.clip(5e3 * step, 0.01, 0.5) * inwards, pushed + 4 * step * inwards
    starts, ends = np.hstack([rim, corners]), np.hstack([np.roll(rim, 1, axis=1), corners])
    on_rim, at_corner = np.hsplit(_other_cell(mesh, cells, starts, ends), 2)
    closes = at_corner >= 0
    shared = (mesh.cells[at_corner] == mesh.facets[facets, :, None]).any(axis=2)
    against = (on_rim >= 0).any(axis=1) | closes.all(axis=1) | (closes & ~shared).any(axis=1)
    centres = mesh.points[mesh.cells[cells]].mean(axis=1, keepdims=True)
    inside = _other_cell(mesh, cells, centres, centres)[:, 0] >= 0
    sure = step.ravel() < 1e-3  # a facet at the size of round-off is not judged
    found = (against | inside) & sure
    facets, inside = facets[found], inside[found]

    # Along a curved seam a few cells may dip into the other side. That makes it no overlap.
    vertices = mesh.facets[facets]
    patch = components(len(mesh.points), vertices[:, :1], vertices)[vertices[:, 0]]
    return facets, facets[inside & (4 * np.bincount(patch, inside) >= np.bincount(patch))[patch]]


def vouch(mesh: "Mesh", like: "Mesh | None" = None) -> "Mesh":
    """Spare a mesh the search: it is a grid, or has the boundary of a mesh that passed."""
    found = ((), ()) if like is None else vars(like).get("_contacts")
    if found and not any(map(len, found)):
        vars(mesh)["_contacts"] = found
    return mesh


def misfit(mesh: "Mesh", unnamed: Array) -> str:
    """What is wrong with the domain, if anything. A slit is wrong only among `unnamed` facets."""
    if "_contacts" not in vars(mesh):
        vars(mesh)["_contacts"] = _search(mesh)
    against, inside = vars(mesh)["_contacts"]
    facets = inside if len(inside) else np.intersect1d(against, unnamed) if len(against) else ()
    if not len(facets):
        return ""
    x = mesh.points[mesh.facets[facets]]
    where = (
        f"at {place(x[0].mean(axis=0))}, and in all at {len(facets)} boundary facets between "
        f"{place(x.min(axis=(0, 1)))} and {place(x.max(axis=(0, 1)))}"
    )
    if len(inside):
        return (
            f"Cells overlap {where}. That region is meshed twice, and the fluid in one layer does "
            f"not feel the other. {SUBTRACT}"
        )
    return (
        f"Cells touch {where}. They do not share their {'edges' if mesh.dim == 2 else 'faces'} "
        f"there, so a wall runs between them. Make the meshes match. {JOIN}{MEANT}"
    )
