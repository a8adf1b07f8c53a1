"""A mesh of triangles, convex quadrilaterals or tetrahedra, with named boundary parts.

A facet is a side of a cell: an edge in 2D, a face in 3D.
"""

from collections.abc import Mapping
from functools import cached_property
from hashlib import sha1
from itertools import combinations
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from .. import display
from ..arrays import Array, frozen
from ..checks import meshes as check
from ..meshes import bisection, editing, refinement
from .d_points import Points


class Mesh:
    """Points (n, dim) and cells (m, corners), each listed around the cell in either direction.

    `boundaries` maps a name to facets, each given by its vertices. Parts may overlap, and may run
    through the interior. A mesh never changes: `mark`, `refine` and `moved` return a new one.
    """

    def __init__(
        self, points: ArrayLike, cells: ArrayLike, boundaries: Mapping[str, ArrayLike] | None = None
    ) -> None:
        self.points, cells, self.cell = check.read_arrays(points, cells)
        self.cells = frozen(check.oriented(self.points, cells, self.cell))  # all anticlockwise
        self.dim = self.cell.dim
        self._entities: dict[int, tuple[Array, Array]] = {}
        self.facets, self.cell_facets = self.entities(self.dim - 1)  # (f, v) and (c, local facet)
        self.boundary_facets = frozen(np.flatnonzero(np.bincount(self.cell_facets.ravel()) == 1))
        check.check_neighbours(self)
        self._parts = {
            str(name): np.unique(self.find(facets, self.dim - 1, f"Boundary part {name!r}"))
            for name, facets in (boundaries or {}).items()
        }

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

    def sides(self, facets: Array) -> tuple[Array, ...]:
        """Each cell beside these facets, and the facet's local number in it."""
        return np.nonzero(np.isin(self.cell_facets, facets, kind="table"))

    def part(self, name: str) -> Array:
        """The numbers of the facets in a named part."""
        return self._parts[check.part_name(self, name)].copy()

    @property
    def boundaries(self) -> Mapping[str, Array]:
        """The facets of each named part, by their vertices."""
        return MappingProxyType({name: self.facets[part] for name, part in self._parts.items()})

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
    def diameters(self) -> Array:
        """The greatest distance between two corners of each cell."""
        pairs = combinations(self.points[self.cells.T], 2)
        return frozen(np.max([np.linalg.norm(a - b, axis=1) for a, b in pairs], axis=0))

    @cached_property
    def h(self) -> float:
        """The largest diameter of a cell."""
        return float(self.diameters.max())

    @cached_property
    def fingerprint(self) -> bytes:
        """The same for two meshes exactly when their points and cells are the same."""
        content = self.cell.name.encode() + self.points.tobytes() + self.cells.tobytes()
        return sha1(content, usedforsecurity=False).digest()

    # Tools, which are no part of the method.
    find = check.find
    mark = editing.mark
    moved = editing.moved
    refine = refinement.refine
    branches = cached_property(bisection.branches)
    summary = property(display.cell_count)
    plot = display.plotted("plot_mesh", "A picture of the mesh, with its parts labelled.")
    __repr__ = display.mesh
    __setattr__ = check.never_changes
