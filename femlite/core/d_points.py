"""Points in the cells of a mesh, with the map from the reference cell at each of them.

Quadrature in cells and on facets, evaluation and plotting all go through `Points`.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, kept
from .a_cells import jacobian
from .b_quadrature import Rule, facet_gauss

if TYPE_CHECKING:
    from .c_mesh import Mesh


class Points:
    """The images of reference points, (q, d) or (c, q, d), in some cells (by default in all).

    An axis along which nothing varies has length 1, and is left to numpy's broadcasting.
    """

    rule: Rule  # on the points of a quadrature in cells
    outward: Array  # (c, q, d), the unit normals, on the points of a facet quadrature
    facets: Array  # (c,), the number of that facet
    normals = property(lambda self: self.outward.mean(axis=1))  # (c, d), for straight facets

    def __init__(self, mesh: "Mesh", reference: ArrayLike, cells: Array | None = None) -> None:
        self.mesh = mesh
        self.cells: Array = np.arange(len(mesh.cells)) if cells is None else cells  # (c,)
        self.reference = np.array(reference, dtype=float, ndmin=3)  # (c, q, d)

    @cached_property
    def corners(self) -> Array:  # (c, v, d)
        return self.mesh.points[self.mesh.cells[self.cells]]

    @cached_property
    def nodes(self) -> Array:
        """The points that give each cell its shape: its corners, and more if it is curved."""
        middles = self.mesh.middles
        return self.corners if middles is None else np.hstack([self.corners, middles[self.cells]])

    @cached_property
    def x(self) -> Array:  # (c, q, d)
        return kept(self.mesh.shape, self.reference) @ self.nodes

    @cached_property
    def jacobian(self) -> Array:
        """J[c, q, d, e] = ∂x_d / ∂ξ_e, the same throughout a simplex or a parallelogram."""
        where = self.mesh.cell.centre[None, None] if self.mesh.is_affine else self.reference
        slopes = kept(jacobian, self.mesh.shape, where)  # (c, q, v, e)
        return (self.nodes - self.nodes[:, :1]).swapaxes(1, 2)[:, None] @ slopes

    @cached_property
    def determinant(self) -> Array:  # (c, q)
        J = self.jacobian
        if self.mesh.dim == 3:
            return np.linalg.det(J)
        return J[..., 0, 0] * J[..., 1, 1] - J[..., 0, 1] * J[..., 1, 0]  # the same, but quicker

    @cached_property
    def inverse(self) -> Array:
        """∂ξ_e / ∂x_d, as (c, q, e, d)."""
        J = self.jacobian
        if self.mesh.dim == 3:
            return np.linalg.inv(J)
        adjugate = np.stack([J[..., 1, 1], -J[..., 0, 1], -J[..., 1, 0], J[..., 0, 0]], axis=-1)
        return (adjugate / self.determinant[..., None]).reshape(J.shape)

    @cached_property
    def weights(self) -> Array:
        """∫ f ≈ Σ weights[c, q] f(x[c, q])."""
        return self.swept(self.determinant * (self.mesh.cell.measure * self.rule.weights))

    def swept(self, weights: Array) -> Array:
        """A revolved point goes round a circle, whose length is y for each radian."""
        return weights * self.x[..., 1] if self.mesh.is_revolved else weights

    @cached_property
    def centres(self) -> "Points":
        """The centres of the same cells."""
        return Points(self.mesh, self.mesh.cell.centre, self.cells)


def in_cells(mesh: "Mesh", rule: Rule, width: int = 8) -> Iterator[Points]:
    """The rule in every cell, in batches small enough to hold `width` numbers at each point."""
    batch = 1 + 500_000 // (width * len(rule.weights))
    for start in range(0, len(mesh.cells), batch):
        points = Points(mesh, rule.points, np.arange(start, min(start + batch, len(mesh.cells))))
        points.rule = rule
        yield points


def on_facets(
    mesh: "Mesh", facets: Array, degree: int, pieces: int = 1, once: bool = False
) -> Points:
    """A Gauss rule on some facets, in the order of `mesh.sides(facets)`.

    A facet inside the mesh comes twice, for its two cells. With `once`, each has half the weight.
    """
    cells, local = mesh.sides(facets)
    degree = degree if mesh.is_plain else mesh.rule_degree(degree)
    reference, weights = facet_gauss(mesh.cell, degree, pieces)
    points = Points(mesh, reference[local], cells)
    points.facets = mesh.cell_facets[cells, local]
    normals = mesh.normals(cells, local)[:, None]
    if mesh.is_curved:  # J takes the reference edge to the tangent, which is then turned outwards
        edges = np.diff(mesh.cell.vertices[mesh.cell.facets], axis=1)[local]  # (c, 1, e)
        normals = (points.jacobian @ edges[..., None])[..., ::-1, 0] * [1, -1]
    areas = np.linalg.norm(normals, axis=2)
    points.weights, points.outward = points.swept(areas * weights), normals / areas[..., None]
    if once:
        points.weights = points.weights / np.bincount(points.facets)[points.facets, None]
    return points
