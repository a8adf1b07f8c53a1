"""The three reference cells. Every cell of a mesh is the image of one of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, frozen
from ..checks import choose, plain

TINY = 2.0**-100


def jacobian(function: Callable[[Array], Array], x: Array) -> Array:
    """The derivatives of a function of x[..., d], along a new last axis, by a complex step.

    f(x + it) = f(x) + it f'(x) + O(t²), so Im f(x + it) / t is f'(x) to round-off when t is tiny.
    Nothing is subtracted, so nothing cancels, and no derivative in femlite is written by hand.
    """
    slopes = [function(x + 1j * TINY * e).imag / TINY for e in np.eye(x.shape[-1])]
    return np.stack(slopes, axis=-1)


@dataclass(frozen=True, eq=False, repr=False)
class ReferenceCell:
    """A cell, with each facet's vertices listed so that its normal points outwards."""

    name: str
    plural: str
    measure: float
    vertices: Array  # (v, d)
    edges: list[list[int]]
    facets: list[list[int]]
    mirror: list[int]  # the vertices in an order that turns the cell inside out
    corner_functions: Callable[..., list[Array]]  # each is 1 at one vertex and 0 at the others

    @property
    def dim(self) -> int:
        return self.vertices.shape[1]

    @property
    def is_simplex(self) -> bool:
        return len(self.vertices) == self.dim + 1

    @property
    def centre(self) -> Array:
        return self.vertices.mean(axis=0)

    def entities(self, dim: int) -> list[list[int]]:
        """The vertices (dim 0), edges (dim 1) or faces (dim 2), each by its vertex numbers."""
        return [[[v] for v in range(len(self.vertices))], self.edges, self.facets][dim]

    def middles(self, dim: int) -> Array:
        """The centroids of those entities."""
        return self.vertices[self.entities(dim)].mean(axis=1)

    def shape(self, x: Array) -> Array:
        """The weight of each vertex at points x[..., d]: barycentric or bilinear. (..., v)"""
        return np.stack(self.corner_functions(*np.moveaxis(x, -1, 0)), axis=-1)

    def __repr__(self) -> str:
        return f"<reference cell {self.name!r}>"

    def __reduce__(self) -> tuple[Callable[[str], "ReferenceCell"], tuple[str]]:
        return reference_cell, (self.name,)  # a copied or pickled mesh keeps the same cell


TRI = ReferenceCell(
    name="tri",
    plural="triangles",
    measure=1 / 2,
    vertices=frozen(np.array([[0.0, 0], [1, 0], [0, 1]])),
    edges=[[0, 1], [1, 2], [2, 0]],
    facets=[[0, 1], [1, 2], [2, 0]],
    mirror=[0, 2, 1],
    corner_functions=lambda x, y: [1 - x - y, x, y],
)
_SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
QUAD = ReferenceCell(
    name="quad",
    plural="quadrilaterals",
    measure=4,
    vertices=frozen(np.array(_SQUARE, dtype=float)),
    edges=[[0, 1], [1, 2], [2, 3], [3, 0]],
    facets=[[0, 1], [1, 2], [2, 3], [3, 0]],
    mirror=[0, 3, 2, 1],
    corner_functions=lambda x, y: [(1 + a * x) * (1 + b * y) / 4 for a, b in _SQUARE],
)
TET = ReferenceCell(
    name="tet",
    plural="tetrahedra",
    measure=1 / 6,
    vertices=frozen(np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])),
    edges=[[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]],
    facets=[[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]],
    mirror=[0, 2, 1, 3],
    corner_functions=lambda x, y, z: [1 - x - y - z, x, y, z],
)
CELLS = {cell.name: cell for cell in (TRI, QUAD, TET)}


def reference_cell(cell: str | ReferenceCell) -> ReferenceCell:
    """The cell called "tri", "quad" or "tet"."""
    if isinstance(cell, ReferenceCell):
        return cell
    in_full = {"triangle": "tri", "quadrilateral": "quad", "tetrahedron": "tet"}
    return CELLS[choose(in_full.get(plain(cell), cell), CELLS, "kind of cell")]
