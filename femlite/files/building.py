"""From what a file holds to a Mesh: one kind of straight cell, each once, and parts of facets."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from scipy.spatial import KDTree

from femlite.checks import InputError, check_cells
from femlite.core.c_mesh import Mesh
from femlite.files.contents import Contents, Indices, Points, damaged


@np.errstate(all="ignore")  # coordinates that overflow or underflow end in an InputError
def build_mesh(contents: Contents, notes: list[str]) -> Mesh:
    """The mesh of the cells of highest dimension. Adds to `notes` what it changed."""
    if contents.dim < 2:
        raise InputError(
            "it has no triangles, quadrilaterals or tetrahedra. Gmsh saves only what is in a "
            "physical group: add a Physical Surface (or Volume), mesh in 2D (or 3D) and save again."
        )
    contents.check_nodes()
    cells = _cells(contents, notes)

    used = np.unique(cells)
    renumber = np.full(len(contents.points), -1)
    renumber[used] = np.arange(len(used))
    points = _coordinates(contents.points[used], contents.dim)
    twin = _first_at_same_place(points)
    if len(used) == cells.size:  # each cell has its own points, as in the files of `flow.save`
        kept, joined = np.unique(twin, return_inverse=True)
        points, renumber[used] = points[kept], joined
    elif doubled := np.count_nonzero(twin != np.arange(len(twin))):
        notes.append(
            f"{doubled} nodes lie on top of others, so the cells there are not joined and the slit "
            "is a boundary. If that is not meant, add `Coherence;` to the Gmsh geometry, or merge "
            "the nodes in the program that made the mesh."
        )
    mesh = Mesh(points, renumber[cells])
    parts = _parts(contents, mesh, renumber, notes)
    return Mesh(mesh.points, mesh.cells, parts) if parts else mesh


def _cells(contents: Contents, notes: list[str]) -> Indices:
    kinds, curved, dim = defaultdict(list), set(), contents.dim
    for block in contents.blocks:
        if block.dim == dim:
            kinds[block.corners.shape[1]].append(block.corners)
            if block.corners.shape != block.nodes.shape:
                curved.add(f"{block.shape}{block.nodes.shape[1]}")
    if curved:
        notes.append(
            f"second-order or higher cells ({', '.join(sorted(curved))}) are read by their "
            "corners, so curved sides become straight."
        )
    cells = {count: _each_once(np.concatenate(blocks)) for count, blocks in kinds.items()}
    check_cells(sum(map(len, cells.values())))
    if len(cells) == 1:
        return cells.popitem()[1]
    notes.append(
        f"the mesh is mixed, so its {len(cells[4])} quadrilaterals are each split into two "
        "triangles. Use elements for triangles, such as P2/P1."
    )
    return np.concatenate([cells[3], _split(contents.points, cells[4])])


def _each_once(rows: Indices) -> Indices:
    """Drop the repeats of a cell, which version 2.2 of Gmsh writes once for each of its groups."""
    _, first = np.unique(np.sort(rows, axis=1), axis=0, return_index=True)
    return rows[np.sort(first)]


def _split(points: Points, quads: Indices) -> Indices:
    """Cut each quadrilateral along the diagonal that lies inside it and halves it more evenly."""
    x = points[quads, :2]  # (c, corner, d)
    ahead, behind = np.roll(x, -1, axis=1) - x, np.roll(x, 1, axis=1) - x
    area = ahead[..., 0] * behind[..., 1] - ahead[..., 1] * behind[..., 0]  # at each corner
    other = area[:, 0] * area[:, 2] > (1 + 1e-9) * area[:, 1] * area[:, 3]
    turned = np.where(other[:, None], np.roll(quads, -1, axis=1), quads)
    return turned[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)


def _coordinates(points: Points, dim: int) -> Points:
    """`dim` coordinates of each point: a third that is the same everywhere is dropped."""
    if not (np.abs(points) < 1e100).all() or points.shape[1] < dim:
        raise damaged("some of its coordinates are missing, NaN or infinite")
    extent = np.ptp(points, axis=0)
    flat = extent <= 1e-8 * extent.max()
    if points.shape[1] > dim and not flat[2]:
        if flat.any():
            kept, level = ("x", "y") if flat[1] else ("y", "x")
            turn = "{1, 0, 0}, {0, 0, 0}, -Pi/2" if flat[1] else "{0, 1, 0}, {0, 0, 0}, Pi/2"
            raise InputError(
                f"it lies in the {kept}-z plane, at {level} = constant, and a 2D mesh must lie in "
                "the x-y plane. Draw it there, or turn it before meshing: in Gmsh, "
                f"`Rotate {{{turn}}} {{ Surface{{:}}; }}`."
            )
        raise InputError(
            "it is a surface in space. A 2D mesh must lie in a plane z = constant; for a solid, "
            "mesh the volume (in Gmsh: add a Physical Volume and choose Mesh > 3D)."
        )
    return points[:, :dim]


def _first_at_same_place(points: Points) -> Indices:
    """For each point, the first one that coincides with it to round-off."""
    distinct, first, which = np.unique(points, axis=0, return_index=True, return_inverse=True)
    pairs = KDTree(distinct).query_pairs(1e-14 * np.abs(points).max(), output_type="ndarray")
    lowest = first.copy()
    np.minimum.at(lowest, pairs, first[pairs[:, ::-1]])
    return lowest[which.ravel()]


def _parts(
    contents: Contents, mesh: Mesh, renumber: Indices, notes: list[str]
) -> dict[str, Indices]:
    """The groups of facets, and the boundary facets that each group of nodes spans."""
    pieces = defaultdict(list)
    for name, block in contents.groups:
        if block.dim == mesh.dim - 1:
            facets = renumber[block.corners]
            if block.shape == "quad":  # no tetrahedron has such a side
                facets = np.full((len(facets), 3), -1)
            pieces[name].append(facets)

    parts = {}
    known = set(map(tuple, np.sort(mesh.facets, axis=1).tolist()))
    for name, blocks in pieces.items():
        facets = np.concatenate(blocks)
        found = np.array([tuple(sorted(facet)) in known for facet in facets.tolist()])
        if found.any():
            parts[name] = _each_once(facets[found])
        if not found.all():
            notes.append(
                f"{np.count_nonzero(~found)} of the {len(found)} facets of {name!r} are not sides "
                "of any cell, and are left out. In Gmsh, embed them, or save the cells beside them."
            )

    for name, nodes in contents.node_groups.items():
        if name in parts:
            continue
        inside = np.isin(np.arange(len(mesh.points)), renumber[nodes])
        spanned = inside[mesh.facets].min(axis=1)
        if (chosen := mesh.boundary_facets[spanned[mesh.boundary_facets]]).size:
            parts[name] = mesh.facets[chosen]
        elif spanned.any() and not inside[mesh.cells].all(axis=1).any():
            notes.append(
                f"the node set {name!r} lies inside the mesh, and is left out. To make it a part, "
                "give its facets as elements, or in Abaqus as a *Surface."
            )
    return parts
