"""From what a file holds to a Mesh: one kind of straight cell, each once, and parts of facets."""

from __future__ import annotations

import re
from collections import defaultdict

import meshio
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from femlite.core.checks import InputError, check_cells
from femlite.core.geometry.mesh import Mesh
from femlite.files.contents import DAMAGED, Contents, Indices

_CORNERS = {"line": 2, "triangle": 3, "quad": 4, "tetra": 4}  # every format lists these first


def build_mesh(contents: Contents) -> Mesh:
    """The mesh of the cells of highest dimension. Adds to `contents.notes` what it changed."""
    points = np.asarray(contents.points, float)
    dim = max((block.dim for block in contents.blocks if len(block)), default=0)
    if dim < 2:
        raise InputError(
            "it has no triangles, quadrilaterals or tetrahedra. Gmsh saves only what is in a "
            "physical group: add a Physical Surface (or Volume), mesh in 2D (or 3D) and save again."
        )
    for block in contents.blocks:
        corners = _corners(block) if len(block) else None
        if corners is not None and not 0 <= corners.min() <= corners.max() < len(points):
            raise InputError(f"a cell refers to a node that is not in the file. {DAMAGED}")
    cells = _cells(contents, points, dim)

    used = np.unique(cells)
    renumber = np.full(len(points), -1)
    renumber[used] = np.arange(len(used))
    points = _coordinates(points[used], dim)
    twin = _first_at_same_place(points)
    if len(used) == cells.size:  # each cell has its own points, as in the files of `flow.save`
        kept, joined = np.unique(twin, return_inverse=True)
        points, renumber[used] = points[kept], joined
    elif doubled := np.count_nonzero(twin != np.arange(len(twin))):
        contents.notes.append(
            f"{doubled} nodes lie on top of others, so the cells there are not joined and the slit "
            "is a boundary. If that is not meant, add `Coherence;` to the Gmsh geometry."
        )
    mesh = Mesh(points, renumber[cells])
    parts = _parts(contents, mesh, renumber)
    return Mesh(mesh.points, mesh.cells, parts) if parts else mesh


def _corners(block: meshio.CellBlock) -> Indices | None:
    """The corners of the block's cells, in order around each; None for a kind we do not have."""
    kind = re.sub(r"^VTK_LAGRANGE_|\d+$", "", block.type).lower()
    if kind == "pixel":
        return block.data[:, [0, 1, 3, 2]].astype(np.intp)
    if kind == "polygon" and block.data.shape[1] <= 4:
        return block.data.astype(np.intp)
    count = next((count for name, count in _CORNERS.items() if kind.startswith(name)), None)
    return None if count is None else block.data[:, :count].astype(np.intp)


def _cells(contents: Contents, points: NDArray[np.float64], dim: int) -> Indices:
    kinds, curved = defaultdict(list), set()
    for block in contents.blocks:
        if block.dim != dim or not len(block):
            continue
        corners = _corners(block)
        if corners is None:
            raise InputError(
                f"it has cells of type {block.type}, and femlite has triangles, quadrilaterals "
                "and tetrahedra only. Mesh it again with those: in Gmsh, leave out Recombine in 3D."
            )
        kinds[corners.shape[1]].append(corners)
        if corners.shape != block.data.shape:
            curved.add(block.type)
    if curved:
        contents.notes.append(
            f"second-order or higher cells ({', '.join(sorted(curved))}) are read by their "
            "corners, so curved sides become straight."
        )
    cells = {count: _each_once(np.concatenate(blocks)) for count, blocks in kinds.items()}
    check_cells(sum(map(len, cells.values())))
    if len(cells) == 1:
        return cells.popitem()[1]
    contents.notes.append(
        f"the mesh is mixed, so its {len(cells[4])} quadrilaterals are each split into two "
        "triangles. Use elements for triangles, such as P2/P1."
    )
    return np.concatenate([cells[3], _split(points, cells[4])])


def _each_once(rows: Indices) -> Indices:
    """Drop the repeats of a cell, which version 2.2 of Gmsh writes once for each of its groups."""
    _, first = np.unique(np.sort(rows, axis=1), axis=0, return_index=True)
    return rows[np.sort(first)]


def _split(points: NDArray[np.float64], quads: Indices) -> Indices:
    """Cut each quadrilateral along the diagonal that lies inside it and halves it more evenly."""
    x = points[quads, :2]  # (c, corner, d)
    ahead, behind = np.roll(x, -1, axis=1) - x, np.roll(x, 1, axis=1) - x
    area = ahead[..., 0] * behind[..., 1] - ahead[..., 1] * behind[..., 0]  # at each corner
    other = area[:, 0] * area[:, 2] > (1 + 1e-9) * area[:, 1] * area[:, 3]
    turned = np.where(other[:, None], np.roll(quads, -1, axis=1), quads)
    return turned[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)


def _coordinates(points: NDArray[np.float64], dim: int) -> NDArray[np.float64]:
    """`dim` coordinates of each point: a third that is the same everywhere is dropped."""
    if not (np.abs(points) < 1e100).all() or points.shape[1] < dim:
        raise InputError(f"some of its coordinates are missing, NaN or infinite. {DAMAGED}")
    extent = np.ptp(points, axis=0)
    if points.shape[1] > dim and extent[2] > 1e-8 * extent.max():
        raise InputError(
            "it is a surface in space. A 2D mesh must lie in a plane z = constant; for a solid, "
            "mesh the volume (in Gmsh: add a Physical Volume and choose Mesh > 3D)."
        )
    return points[:, :dim]


def _first_at_same_place(points: NDArray[np.float64]) -> Indices:
    """For each point, the first one that coincides with it to round-off."""
    distinct, first, which = np.unique(points, axis=0, return_index=True, return_inverse=True)
    pairs = KDTree(distinct).query_pairs(1e-14 * np.abs(points).max(), output_type="ndarray")
    lowest = first.copy()
    np.minimum.at(lowest, pairs, first[pairs[:, ::-1]])
    return lowest[which.ravel()]


def _parts(contents: Contents, mesh: Mesh, renumber: Indices) -> dict[str, Indices]:
    """The groups of facets, and the boundary facets that each group of nodes spans."""
    pieces = defaultdict(list)
    for name, k, rows in contents.groups:
        block = contents.blocks[k]
        corners = _corners(block) if block.dim == mesh.dim - 1 and len(rows) else None
        if corners is not None and corners.shape[1] == mesh.dim:
            pieces[name].append(renumber[corners[rows]])

    parts = {}
    known = set(map(tuple, np.sort(mesh.facets, axis=1).tolist()))
    for name, blocks in pieces.items():
        facets = np.concatenate(blocks)
        found = np.array([tuple(sorted(facet)) in known for facet in facets.tolist()])
        if found.any():
            parts[name] = _each_once(facets[found])
        if not found.all():
            contents.notes.append(
                f"{np.count_nonzero(~found)} of the {len(found)} facets of {name!r} are not sides "
                "of any cell, and are left out. In Gmsh, embed them, or save the cells beside them."
            )

    boundary = mesh.facets[mesh.boundary_facets]
    for name, nodes in contents.node_groups.items():
        spanned = np.isin(boundary, renumber[nodes]).all(axis=1)
        if name not in parts and spanned.any():
            parts[name] = boundary[spanned]
    return parts
