"""A mesh of triangles, convex quadrilaterals or tetrahedra, with named boundary parts.

A facet is a side of a cell: an edge in 2D, a face in 3D.
"""

from collections.abc import Callable, Mapping
from functools import cached_property
from hashlib import sha1
from itertools import combinations
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from .. import display
from ..arrays import Array, frozen
from ..checks import meshes as check
from ..meshes import bisection, editing, geometry, refinement
from .b_quadrature import gauss
from .d_points import in_cells


class Mesh:
    """Points (n, dim) and cells (m, corners), each listed around the cell in either direction.

    `boundaries` maps a name to facets, each given by its vertices. Parts may overlap, and may run
    through the interior. A mesh never changes: `mark`, `refine` and `moved` return a new one.

    So do `curved` and `revolved`, which set the two attributes below. They can wait for lesson 16.
    """

    middles: Array | None = None  # (c, m, d): curved cells' nodes on the edges and at the centre
    is_revolved = False  # about y = 0, so that x is axial and y radial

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
        """Outward normals of straight local facets, as long as the facet is large. (c, d)"""
        corners = self.points[self.cells[cells[:, None], np.array(self.cell.facets)[local]]]
        edges = corners[:, 1:] - corners[:, :1]
        if self.dim == 2:
            return edges[:, 0, ::-1] * [1, -1]
        return np.cross(edges[:, 0], edges[:, 1]) / 2

    @property
    def is_curved(self) -> bool:
        return self.middles is not None

    @property
    def is_plain(self) -> bool:
        return not (self.is_curved or self.is_revolved)

    @property
    def shape(self) -> Callable[[Array], Array]:
        """The weight of each of a cell's nodes at reference points. If curved, that of P2 or Q2."""
        return geometry.quadratic(self.cell).basis if self.is_curved else self.cell.shape

    @cached_property
    def is_affine(self) -> bool:
        """Whether all cells are straight simplices or parallelograms."""
        if self.is_curved or self.cell.is_simplex:
            return not self.is_curved
        a, b, c, d = self.points[self.cells.T]
        return bool((abs(a - b + c - d) <= 1e-13 * (abs(a - b) + abs(a - d))).all())

    def rule_degree(self, degree: int) -> int:
        """The degree of a rule for an integrand of this degree. If a cell is not affine, det J adds
        one. Curved and revolved cells add more, and divide by det J or by y: be generous."""
        return degree + (not self.is_affine) if self.is_plain else max(degree + 3, 10)

    @cached_property
    def volumes(self) -> Array:
        """∫ 1 over each cell: its area or volume or, if revolved, its volume for each radian."""
        batches = in_cells(self, gauss(self.cell, 0 if self.is_plain else 5))
        return frozen(np.concatenate([points.weights.sum(axis=1) for points in batches]))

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
        """The same for two meshes exactly when their points, cells and geometry are the same."""
        content = self.cell.name.encode() + self.points.tobytes() + self.cells.tobytes()
        content += b"" if self.middles is None else self.middles.tobytes()
        return sha1(content + b"revolved" * self.is_revolved, usedforsecurity=False).digest()

    # Tools, which are no part of the method.
    find = check.find
    mark = editing.mark
    moved = editing.moved
    refine = refinement.refine
    curved = geometry.curved
    revolved = geometry.revolved
    axis = property(geometry.axis)
    _curves: tuple[geometry.Curve, ...] = ()
    branches = cached_property(bisection.branches)
    summary = property(display.cell_count)
    plot = display.plotted("plot_mesh", "A picture of the mesh, with its parts labelled.")
    __repr__ = display.mesh
    __setattr__ = check.never_changes
