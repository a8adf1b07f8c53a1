"""A mesh of triangles, convex quadrilaterals or tetrahedra, with named boundary parts."""

from collections.abc import Callable, Mapping
from copy import copy
from functools import cached_property
from hashlib import sha1
from itertools import combinations
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, frozen
from ..checks import InputError, check_cells, choose, whole
from ..data import evaluate
from .bisection import bisect
from .points import Points
from .refinement import split
from .validity import check_neighbours, oriented, read_arrays, vertex_numbers


class Mesh:
    """Points (n, dim) and cells (m, corners), each listed around the cell in either direction.

    `boundaries` maps a name to facets, each given by its vertices. Parts may overlap, and may run
    through the interior. A mesh never changes: `mark`, `refine` and `moved` return a new one.
    """

    def __init__(
        self, points: ArrayLike, cells: ArrayLike, boundaries: Mapping[str, ArrayLike] | None = None
    ) -> None:
        self.points, cells, self.cell = read_arrays(points, cells)
        self.cells = frozen(oriented(self.points, cells, self.cell))
        self.dim = self.cell.dim
        self._entities: dict[int, tuple[Array, Array]] = {}
        self.facets, self.cell_facets = self.entities(self.dim - 1)  # (f, v) and (c, local facet)
        self.boundary_facets = frozen(np.flatnonzero(np.bincount(self.cell_facets.ravel()) == 1))
        check_neighbours(self)
        self._parts = {
            str(name): np.unique(self.find(facets, self.dim - 1, f"Boundary part {name!r}"))
            for name, facets in (boundaries or {}).items()
        }

    def __setattr__(self, name: str, value: Any) -> None:
        if name in ("points", "cells") and hasattr(self, name):
            raise AttributeError("A mesh never changes. Make a new one with mesh.moved(function).")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        parts = ", ".join(self._parts) or "none"
        return f"<Mesh of {self.summary}, {len(self.points):,} points; boundary parts: {parts}>"

    @property
    def summary(self) -> str:
        """Such as "128 triangles"."""
        return "one cell" if len(self.cells) == 1 else f"{len(self.cells):,} {self.cell.plural}"

    # Topology

    def _keys(self, vertices: Array) -> Array:
        """One integer for each set of vertices, whatever their order."""
        digits = tuple(np.moveaxis(np.sort(vertices, axis=-1), -1, 0))
        return np.ravel_multi_index(digits, (len(self.points),) * len(digits))

    def entities(self, dim: int) -> tuple[Array, Array]:
        """All vertices, edges or faces, each once: their vertices, and each cell's numbers."""
        if dim not in self._entities:
            keys = self._keys(self.cells[:, self.cell.entities(dim)])  # (c, local entity)
            distinct, numbers = np.unique(keys, return_inverse=True)
            vertices = np.column_stack(np.unravel_index(distinct, (len(self.points),) * (dim + 1)))
            self._entities[dim] = frozen(vertices), frozen(numbers.reshape(keys.shape))
        return self._entities[dim]

    def find(self, vertices: ArrayLike, dim: int, what: str = "The list") -> Array:
        """The numbers of the edges (dim 1) or faces (dim 2) that have these vertices."""
        rows = vertex_numbers(vertices, len(self.points), what)
        if rows.shape[1] != dim + 1:
            raise InputError(f"{what} must give {dim + 1} vertices for each facet.")
        known, wanted = self._keys(self.entities(dim)[0]), self._keys(rows)
        numbers = np.searchsorted(known, wanted) % len(known)
        if (strays := rows[known[numbers] != wanted]).size:
            raise InputError(f"{what} holds {strays[0].tolist()}, which is no side of any cell.")
        return numbers

    def sides(self, facets: Array) -> tuple[Array, ...]:
        """Each cell beside these facets, and the facet's local number in it."""
        return np.nonzero(np.isin(self.cell_facets, facets, kind="table"))

    @property
    def boundaries(self) -> Mapping[str, Array]:
        """The facets of each named part, by their vertices."""
        return MappingProxyType({name: self.facets[part] for name, part in self._parts.items()})

    def part(self, name: str) -> Array:
        """The numbers of the facets in a named part."""
        cure = "To add one, keep the new mesh: mesh = mesh.mark(name, ...)."
        if not self._parts:
            raise InputError(f"The mesh has no named parts, and so no {name!r}. {cure}")
        return self._parts[choose(name, self._parts, "boundary part", cure)].copy()

    # Geometry

    def normals(self, cells: Array, local: Array) -> Array:
        """Outward normals of local facets, as long as the facet is large. (c, d)"""
        corners = self.points[self.cells[cells[:, None], np.array(self.cell.facets)[local]]]
        edges = corners[:, 1:] - corners[:, :1]
        if self.dim == 2:
            return edges[:, 0, ::-1] * [1, -1]
        return np.cross(edges[:, 0], edges[:, 1]) / 2

    @cached_property
    def is_affine(self) -> bool:
        """Whether all cells are simplices or parallelograms."""
        if self.cell.is_simplex:
            return True
        a, b, c, d = self.points[self.cells.T]
        return bool((abs(a - b + c - d) <= 1e-13 * (abs(a - b) + abs(a - d))).all())

    @cached_property
    def volumes(self) -> Array:
        """The area or volume of each cell."""
        return frozen(Points(self, self.cell.centre).determinant[:, 0] * self.cell.measure)

    @cached_property
    def h(self) -> float:
        """The largest diameter of a cell."""
        pairs = combinations(self.points[self.cells.T], 2)
        return max(float(np.linalg.norm(a - b, axis=1).max()) for a, b in pairs)

    @cached_property
    def branches(self) -> Array:
        """Where each cell lies in the tree that halves the mesh again and again."""
        corners = self.points[self.cells.T]  # (v, c, d)
        return frozen(bisect(corners.min(axis=0), corners.max(axis=0)))

    @cached_property
    def fingerprint(self) -> bytes:
        """The same for two meshes exactly when their points and cells are the same."""
        content = self.cell.name.encode() + self.points.tobytes() + self.cells.tobytes()
        return sha1(content, usedforsecurity=False).digest()

    # New meshes

    def mark(self, name: str, where: Callable[..., Any]) -> "Mesh":
        """Name the boundary facets at whose midpoint `where(x, y)` is true."""
        if isinstance(where, str):
            raise InputError(f"Give the condition for {name!r} as a function: lambda x, y: ...")
        corners = self.points[self.facets[self.boundary_facets]]  # (f, v, d)
        # Written so that a coordinate that all corners share is kept exactly: `y == 1` then works.
        middles = corners[:, 0] + (corners - corners[:, :1]).mean(axis=1)
        chosen = evaluate(where, middles, (), f"The condition for {name!r}")
        if not np.isin(chosen, (0, 1)).all():
            raise InputError(f"The condition for {name!r} must be true or false, as x < 1 is.")
        if not chosen.any():
            low, high = self.points.min(axis=0).tolist(), self.points.max(axis=0).tolist()
            raise InputError(
                f"The condition for {name!r} selects no boundary facet. It is tested at their "
                f"midpoints, and the mesh spans {low} to {high}; np.isclose is safer than ==."
            )
        marked = copy(self)
        marked._parts = self._parts | {str(name): self.boundary_facets[chosen == 1]}
        return marked

    def refine(self, times: int = 1) -> "Mesh":
        """Halve every edge, which makes 4 cells of each, or 8 in 3D. The parts follow."""
        check_cells(len(self.cells) * 2 ** (self.dim * min(whole(times, "times", low=0), 20)))
        return Mesh(*split(self)).refine(times - 1) if times else self

    def moved(self, function: Callable[..., Any]) -> "Mesh":
        """The mesh with each point (x, y) taken to function(x, y)."""
        points = evaluate(function, self.points, (self.dim,), "The function that moves the mesh")
        return Mesh(points, self.cells, self.boundaries)

    def plot(self, **options: Any) -> Any:
        """A picture of the mesh, with its parts labelled."""
        from femlite.plots import plot_mesh

        return plot_mesh(self, **options)
