"""Quadrature rules on the reference cells (Raviart 3.12)."""

from functools import cache
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigh_tridiagonal

from ..arrays import Array, frozen
from ..checks import InputError, choose, finite
from .cells import TRI, ReferenceCell, reference_cell


class Rule:
    """∫_K f ≈ |K| Σ weights[q] f(points[q]), so the weights add up to 1."""

    def __init__(
        self, cell: str | ReferenceCell, points: ArrayLike, weights: ArrayLike, name: str = "rule"
    ) -> None:
        self.cell, self.name = reference_cell(cell), name
        self.points = frozen(finite(points, "A rule's points"))  # (q, d)
        self.weights = frozen(finite(weights, "A rule's weights"))  # (q,)
        if self.weights.ndim != 1 or self.points.shape != (self.weights.size, self.cell.dim):
            raise InputError(f"Give the rule {self.cell.dim} coordinates and one weight per point.")
        if abs(self.weights.sum() - 1) > 1e-6:
            raise InputError(
                f"The rule's weights add up to {self.weights.sum():.6g}. They are fractions of "
                "the cell's size: scale them so that they add up to 1."
            )
        if self.cell.shape(self.points).min() < -1e-12:
            corners = self.cell.vertices.tolist()
            raise InputError(f"The rule's points must lie in the reference cell, {corners}.")

    def __repr__(self) -> str:
        return f"<Rule {self.name!r}: {len(self.weights)} points on {self.cell.plural}>"


@cache
def _gauss_jacobi(degree: int, a: int) -> tuple[Array, Array]:
    """Points in [0, 1] and weights for the density (1 - x)^a, by the method of Golub and Welsch."""
    k = np.arange(1, degree // 2 + 1)
    m = 2 * k + a
    diagonal = np.r_[-a / (a + 2), -(a**2) / (m * (m + 2))]
    x, vectors = eigh_tridiagonal(diagonal, 2 * k * (k + a) / (m * np.sqrt(m**2 - 1)))
    return (x + 1) / 2, vectors[0] ** 2


def _simplex(dim: int, degree: int) -> tuple[Array, Array]:
    """A simplex is a stack of shrinking copies of its base; a Gauss rule picks their heights."""
    heights, shares = _gauss_jacobi(degree, dim - 1)
    if dim == 1:
        return heights[:, None], shares
    base, weights = _simplex(dim - 1, degree)
    points = [[*((1 - height) * point), height] for height in heights for point in base]
    return np.array(points), np.outer(shares, weights).ravel()


@cache
def gauss(cell: ReferenceCell, degree: int, pieces: int = 1) -> Rule:
    """A rule exact to `degree`; on a square, in each variable on each of pieces² sub-squares."""
    if cell.is_simplex:
        return Rule(cell, *_simplex(cell.dim, degree), name=f"Gauss {degree}")
    x, weights = _gauss_jacobi(degree, 0)
    x = (np.arange(pieces)[:, None] + x).ravel() * 2 / pieces - 1
    weights = np.tile(weights, pieces) / pieces
    return Rule(cell, list(product(x, x)), np.outer(weights, weights).ravel(), f"Gauss {degree}")


@cache
def facet_gauss(cell: ReferenceCell, degree: int) -> tuple[Array, Array]:
    """Points (f, q, d) on every facet of the cell, and weights (q,) that add up to 1."""
    points, weights = _simplex(cell.dim - 1, degree)
    corners = cell.vertices[cell.facets]  # (f, v, d)
    return corners[:, :1] + points @ (corners[:, 1:] - corners[:, :1]), weights


_SEVEN = np.vstack([TRI.vertices, TRI.middles(1), TRI.centre])
RULES = {
    name: Rule(TRI, points, np.divide(weights, sum(weights)), name)
    for name, points, weights in [
        ("corrected", _SEVEN, [3, 3, 3, 8, 8, 8, 27]),  # Raviart (3.19) as it was meant
        ("printed", _SEVEN, [8, 8, 8, 3, 3, 3, 27]),  # and as it stands in the paper
        ("vertices", _SEVEN[:3], [1, 1, 1]),
        ("midpoints", _SEVEN[3:6], [1, 1, 1]),
        ("centroid", _SEVEN[6:], [1]),
    ]
}


def find_rule(rule: Rule | str | None, cell: ReferenceCell) -> Rule | None:
    """The rule that a solver's `rule` argument means. None and "exact" leave it to each term."""
    if rule is not None and not isinstance(rule, Rule):
        rule = RULES.get(choose(rule, ["exact", *RULES], "quadrature rule"))
    if rule is not None and rule.cell is not cell:
        raise InputError(
            f"The rule {rule.name!r} is for {rule.cell.plural}, but the mesh has {cell.plural}. "
            f"Leave `rule` out, or make one with fl.Rule({cell.name!r}, points, weights)."
        )
    return rule
