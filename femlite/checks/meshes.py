"""What a mesh must satisfy. Each check names the cells at fault."""

from collections.abc import KeysView
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, frozen
from ..core.a_cells import CELLS, ReferenceCell, jacobian
from . import InputError, check_cells, choose, finite
from .domain import JOIN, SUBTRACT, place

if TYPE_CHECKING:
    from ..core.c_mesh import Mesh


def vertex_numbers(rows: ArrayLike, count: int, what: str) -> Array:
    """`rows` as a table of numbers of points."""
    table = finite(rows, what)
    if table.ndim != 2 or table.size == 0:
        raise InputError(f"{what} must be one or more rows of vertex numbers.")
    if (bad := table[(table < 0) | (table >= count) | (table != table.round())]).size:
        raise InputError(
            f"{what} must use whole vertex numbers from 0 to {count - 1}, but {bad[0]:g} occurs."
        )
    return table.astype(np.intp)


def read_arrays(points: ArrayLike, cells: ArrayLike) -> tuple[Array, Array, ReferenceCell]:
    """Private copies of the two arrays, and the kind of cell that their shapes imply."""
    x = finite(points, "points")
    if x.ndim != 2 or x.shape[1] not in (2, 3):
        raise InputError(f"points must have shape (n, 2) or (n, 3), a row a point, not {x.shape}.")
    if isinstance(cells, list | tuple) and len(set(map(np.shape, cells))) > 1:
        raise InputError("A mesh has one kind of cell. Split each quadrilateral into triangles.")
    table = vertex_numbers(cells, len(x), "cells")
    check_cells(len(table))
    if x.shape[1] == 3:
        x = _without_a_constant_z(x, x[np.unique(table)])
    for cell in CELLS.values():
        if cell.vertices.shape == (table.shape[1], x.shape[1]):
            return frozen(x), table, cell
    raise InputError(
        f"Cells with {table.shape[1]} corners in {x.shape[1]}D are not supported. Give one row "
        "for each cell: triangles or quadrilaterals in a plane, or tetrahedra in space."
    )


def _without_a_constant_z(x: Array, used: Array) -> Array:
    """Points in space, or in the x-y plane. Those that cells use may lie in no other plane."""
    extent = np.ptp(used, axis=0)
    flat = extent <= 1e-14 * extent.max()
    if flat[2]:
        return x[:, :2].copy()
    if flat.sum() == 1:
        kept = int(flat[0])
        raise InputError(
            f"The points lie in the {'xy'[kept]}-z plane, and a 2D mesh must lie in the x-y "
            f"plane. Give the two coordinates that vary: np.array(points)[:, [{kept}, 2]]."
        )
    spread = np.linalg.svd(used - used[0], compute_uv=False)
    if len(spread) == 3 and spread[2] <= 1e-14 * spread[0] < spread[1]:
        raise InputError(
            "The points lie in one slanted plane, so the cells are flat, with no volume. A 2D "
            "mesh must lie in the x-y plane: give two coordinates within its own plane."
        )
    return x


def refuse_cells(bad: Array, fault: str, cure: str, mesh: "Mesh | None" = None) -> None:
    """Raise if any cell is marked bad."""
    if (numbers := np.flatnonzero(bad)).size:
        near = f", near {place(mesh.points[mesh.cells[numbers[0]]].mean(axis=0))}" if mesh else ""
        listed = ", ".join(map(str, numbers[:8])) + ", ..." * (len(numbers) > 8)
        subject = f"Cell {listed} is" if len(numbers) == 1 else f"Cells {listed} are"
        raise InputError(f"{subject} {fault} (counting from 0){near}. {cure}")


def oriented(points: Array, cells: Array, cell: ReferenceCell) -> Array:
    """The cells, all listed anticlockwise (in 3D, with a positive volume).

    The map from the reference cell is one to one when det J has one sign at all the vertices.
    """
    edges = points[cells] - points[cells[:, :1]]  # (c, v, d)
    slopes = jacobian(cell.shape, cell.vertices[: 1 if cell.is_simplex else None])  # (q, v, e)
    det = np.linalg.det(edges.swapaxes(1, 2)[:, None] @ slopes)  # (c, q)
    tiny = 1e-13 * abs(edges).max(axis=(1, 2))[:, None] ** cell.dim
    up, down = (det > tiny).sum(axis=1), (det < -tiny).sum(axis=1)
    refuse_cells(up + down == 0, "flat, with no area or volume", "Look for a repeated corner.")
    refuse_cells(
        (up == 2) & (down == 2), "tangled: two sides cross", "List corners around the cell."
    )
    convex = np.maximum(up, down) == len(slopes)
    refuse_cells(
        ~convex, "not convex", "Each angle must be below 180°: move a corner, or use triangles."
    )
    return np.where(down[:, None] > 0, cells[:, cell.mirror], cells)


def check_neighbours(mesh: "Mesh") -> None:
    """Neighbours must share a whole facet and lie on opposite sides of it."""
    corners = mesh.cells[:, mesh.cell.facets]  # (c, f, v)
    pairs = combinations(np.moveaxis(corners, -1, 0), 2)
    side = np.prod([np.sign(b - a) for a, b in pairs], axis=0) > 0
    halves = 2 * mesh.cell_facets + side  # each side of a facet has room for one cell
    refuse_cells(
        (np.bincount(halves.ravel())[halves] > 1).any(axis=1),
        "tangled: they overlap or repeat one another",
        f"Remove a repeated cell, or move back a vertex that has crossed an edge. {SUBTRACT}",
        mesh,
    )
    if mesh.dim == 2:
        # At a hanging node, two unshared edges leave one vertex the same way, but end apart.
        cells = np.repeat(mesh.sides(mesh.boundary_facets)[0], 2)
        ends = corners[mesh.sides(mesh.boundary_facets)]  # (f, 2)
        along = (mesh.points[ends[:, ::-1]] - mesh.points[ends]).reshape(-1, 2) @ [1, 1j]
        ray = np.round(along / abs(along), 9)
        order = np.lexsort((ray, ends.ravel()))
        same = (np.diff(ends.ravel()[order]) == 0) & (np.diff(ray[order]) == 0)
        apart = abs(np.diff(along[order])) > 1e-6 * abs(along[order][1:])
        refuse_cells(
            np.bincount(cells[order][1:][same & apart]),
            "beside a hanging node, a vertex in the middle of another cell's edge",
            f"Split the larger cell too, so that neighbours share whole edges. {JOIN}",
            mesh,
        )


def never_changes(mesh: "Mesh", name: str, value: Any) -> None:
    """Set an attribute, unless it is one that all the others were computed from."""
    if name in ("points", "cells", "middles", "is_revolved") and hasattr(mesh, name):
        raise AttributeError("A mesh never changes. Make a new one with mesh.moved(function).")
    object.__setattr__(mesh, name, value)


def find(mesh: "Mesh", vertices: ArrayLike, dim: int, what: str = "The list") -> Array:
    """The numbers of the edges (dim 1) or faces (dim 2) that have these vertices."""
    rows = vertex_numbers(vertices, len(mesh.points), what)
    if rows.shape[1] != dim + 1:
        raise InputError(f"{what} must give {dim + 1} vertices for each facet.")
    known, wanted = mesh._keys(mesh.entities(dim)[0]), mesh._keys(rows)
    numbers = np.searchsorted(known, wanted) % len(known)
    if (strays := rows[known[numbers] != wanted]).size:
        raise InputError(f"{what} holds {strays[0].tolist()}, which is no side of any cell.")
    return numbers


def part_name(mesh: "Mesh", name: str) -> str:
    """The boundary part that `name` means."""
    cure = "To add one, keep the new mesh: mesh = mesh.mark(name, ...)."
    if not mesh._parts:
        raise InputError(f"The mesh has no named parts, and so no {name!r}. {cure}")
    return choose(name, mesh._parts, "boundary part", cure)


def facet_numbers(mesh: "Mesh", given: Any) -> Array:
    """Facets given as a part's name, a list of names, rows of vertices, a mask or numbers."""
    given = [given] if isinstance(given, str) else given
    listed = list(given) if isinstance(given, list | tuple | set | frozenset | KeysView) else given
    if isinstance(listed, list) and any(isinstance(name, str) for name in listed):
        return np.unique(np.concatenate([mesh.part(name) for name in listed]))
    ways = 'Name a part, as in "top", or give a list of names or of facet numbers.'
    if callable(given):
        raise InputError(f"{ways} To make a part from a condition, use mesh.mark(name, where).")
    numbers, count = finite(listed, "Facets that are not named"), len(mesh.facets)
    if numbers.size == 0:
        return np.zeros(0, dtype=int)
    if np.asarray(listed).dtype == bool:
        for candidates in (np.arange(count), mesh.boundary_facets):
            if numbers.shape == candidates.shape:
                return candidates[numbers == 1]
        raise InputError(
            f"A mask needs an entry for each of the {count} facets, or for each of the "
            f"{len(mesh.boundary_facets)} on the boundary; this has shape {numbers.shape}. {ways}"
        )
    if numbers.ndim == 2:
        return np.unique(mesh.find(numbers, mesh.dim - 1, "The list of facets"))
    if numbers.ndim > 2 or ((numbers < 0) | (numbers >= count) | (numbers % 1 != 0)).any():
        raise InputError(f"The facets of this mesh are numbered from 0 to {count - 1}. {ways}")
    return np.unique(numbers.astype(int))
