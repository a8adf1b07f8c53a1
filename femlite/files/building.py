"""From what a file holds to a Mesh: one kind of cell, each once, and parts of facets."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from scipy.spatial import KDTree

from femlite.checks import InputError, check_cells
from femlite.checks.geometry import NO_TETRAHEDRA
from femlite.core.c_mesh import Mesh
from femlite.files.contents import Contents, Indices, Points, damaged
from femlite.meshes.geometry import shaped

_LEFT_OUT = (
    "is left out. To make it a part, give its facets as elements, or in Abaqus as a *Surface."
)


@np.errstate(all="ignore")  # coordinates that overflow or underflow end in an InputError
def build_mesh(contents: Contents, notes: list[str], curved: bool = False) -> Mesh:
    """The mesh of the cells of highest dimension. Adds to `notes` what it changed."""
    if contents.dim < 2:
        raise InputError(
            "it has no triangles, quadrilaterals or tetrahedra. Gmsh saves only what is in a "
            "physical group: add a Physical Surface (or Volume), mesh in 2D (or 3D) and save again."
        )
    contents.check_nodes()
    _check_order(contents, curved, notes)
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
    mesh = Mesh(mesh.points, mesh.cells, parts) if parts else mesh
    if not curved or mesh.dim == 3:
        return mesh
    try:
        return shaped(mesh, _middles(contents, mesh, renumber))
    except InputError as error:
        if len({block.shape for block in contents.blocks if block.dim == 2}) == 1:
            raise
        raise InputError(
            f"{error} The mesh is mixed, so its quadrilaterals were split, and come after its "
            "triangles. A half can fold where the whole does not: mesh with one kind of cell."
        ) from None


def _check_order(contents: Contents, curved: bool, notes: list[str]) -> None:
    blocks = [b for b in contents.blocks if b.dim == contents.dim and b.corners.size < b.nodes.size]
    kinds = {f"{block.shape}{block.nodes.shape[1]}" for block in blocks}
    others, names = kinds - {"triangle6", "quad8", "quad9"}, ", ".join(sorted(kinds))
    if kinds and not curved:
        notes.append(
            f"second-order or higher cells ({names}) are read by their corners, so curved sides "
            "become straight. read_mesh(path, curved=True) keeps the shape of second-order "
            "triangles and quadrilaterals."
        )
    elif others:
        cause = "Curved cells are of second order: in Gmsh, set Mesh.ElementOrder = 2."
        raise InputError(
            f"it has cells of type {names}. {NO_TETRAHEDRA if contents.dim == 3 else cause} "
            "Without curved=True, the cells are read by their corners."
        )
    elif curved and not kinds:
        notes.append(
            "its cells are of first order, so they stay straight despite curved=True. Use "
            "mesh.curved(name, onto) or, in Gmsh, set Mesh.ElementOrder = 2."
        )


def _middles(contents: Contents, mesh: Mesh, renumber: Indices) -> Points:
    """The file's nodes on the edges and at the centres of the mesh's cells. (c, m, d)"""
    edges = mesh.points[mesh.facets].mean(axis=1)
    centres: dict[frozenset[int], Points] = {}
    for block in contents.blocks:
        if block.dim == 2 and block.corners.size < block.nodes.size:
            corners, n = renumber[block.corners], block.corners.shape[1]
            x = _coordinates(contents.points[block.nodes.ravel()], 2).reshape(len(corners), -1, 2)
            ends = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2)
            edges[mesh.find(ends, 1)] = x[:, n : 2 * n].reshape(-1, 2)
            if x.shape[1] == 9:
                centres.update(zip(map(frozenset, corners.tolist()), x[:, 8]))
            if n == 4 and mesh.cell.is_simplex:  # split: the new edge bends as the sides do
                bends = (x[:, 4:8].sum(axis=1) - x[:, :4].sum(axis=1)) / 2
                for diagonal in (corners[:, ::2], corners[:, 1::2]):
                    if (cut := np.isin(mesh._keys(diagonal), mesh._keys(mesh.facets))).any():
                        edges[mesh.find(diagonal[cut], 1)] += bends[cut]
    middles = edges[mesh.cell_facets]
    if mesh.cell.is_simplex:
        return middles
    usual = middles.sum(axis=1) / 2 - mesh.points[mesh.cells].sum(axis=1) / 4
    given = [[centres.get(frozenset(cell), x)] for cell, x in zip(mesh.cells.tolist(), usual)]
    return np.hstack([middles, given])


def _cells(contents: Contents, notes: list[str]) -> Indices:
    kinds = defaultdict(list)
    for block in contents.blocks:
        if block.dim == contents.dim:
            kinds[block.corners.shape[1]].append(block.corners)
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
    # An angle with seven digits, as Abaqus/CAE writes them, leaves a mesh a little tilted.
    if points.shape[1] > dim and not flat[2] and extent[2] > 1e-6 * extent[:2].min():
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
        inside = np.isin(np.arange(len(mesh.points)), renumber[nodes])
        spanned, filled = inside[mesh.facets].min(axis=1), inside[mesh.cells].min(axis=1)
        chosen = mesh.facets[mesh.boundary_facets[spanned[mesh.boundary_facets]]]
        if name in parts:
            if not (np.isin(chosen, parts[name]).all() or filled.all()):
                notes.append(
                    f"{name!r} names both a group of facets and a different set of nodes. The "
                    "part is the group. To have both, rename one of them."
                )
        elif chosen.size:
            parts[name] = chosen
            if np.setdiff1d(mesh.facets[spanned], np.union1d(chosen, mesh.cells[filled])).size:
                notes.append(f"of the node set {name!r}, what lies inside the mesh {_LEFT_OUT}")
        elif spanned.any() and not filled.any():
            notes.append(f"the node set {name!r} lies inside the mesh, and {_LEFT_OUT}")
    return parts
