"""Quadrature rules on the reference cells (Raviart 3.12)."""

from functools import cache
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigh_tridiagonal

from ..arrays import Array, frozen
from ..checks import finite
from ..checks.elements import check_rule
from .a_cells import TRI, ReferenceCell, reference_cell


class Rule:
    """∫_K f ≈ |K| Σ weights[q] f(points[q]), so the weights add up to 1."""

    def __init__(
        self, cell: str | ReferenceCell, points: ArrayLike, weights: ArrayLike, name: str = "rule"
    ) -> None:
        self.cell, self.name = reference_cell(cell), name
        self.points = frozen(finite(points, "A rule's points"))  # (q, d)
        self.weights = frozen(finite(weights, "A rule's weights"))  # (q,)
        check_rule(self)

    def __repr__(self) -> str:
        return f"<Rule {self.name!r}: {len(self.weights)} points on {self.cell.plural}>"


@cache
def _gauss_jacobi(degree: int, a: int) -> tuple[Array, Array]:
    """Gauss's points in [0, 1], and weights, for ∫ f(x) (1 - x)^a dx. A table would do as well.

    They are computed from the recurrence of the orthogonal polynomials (Golub and Welsch).
    """
    k = np.arange(1, degree // 2 + 1)
    m = 2 * k + a
    diagonal = np.r_[-a / (a + 2), -(a**2) / (m * (m + 2))]
    x, vectors = eigh_tridiagonal(diagonal, 2 * k * (k + a) / (m * np.sqrt(m**2 - 1)))
    return (x + 1) / 2, vectors[0] ** 2


def _line(degree: int, pieces: int = 1) -> tuple[Array, Array]:
    """A Gauss rule on each of some equal pieces of [0, 1]."""
    x, weights = _gauss_jacobi(degree, 0)
    points = (np.arange(pieces)[:, None] + x).reshape(-1, 1) / pieces
    return points, np.tile(weights, pieces) / pieces


def _simplex(dim: int, degree: int) -> tuple[Array, Array]:
    """A simplex is a stack of shrinking copies of its base; a Gauss rule picks their heights."""
    heights, shares = _gauss_jacobi(degree, dim - 1)
    base, weights = _line(degree) if dim == 2 else _simplex(2, degree)
    points = [[*((1 - height) * point), height] for height in heights for point in base]
    return np.array(points), np.outer(shares, weights).ravel()


@cache
def gauss(cell: ReferenceCell, degree: int, pieces: int = 1) -> Rule:
    """A rule exact to `degree`; on a square, in each variable on each of pieces² sub-squares."""
    if cell.is_simplex:
        return Rule(cell, *_simplex(cell.dim, degree), name=f"Gauss {degree}")
    points, weights = _line(degree, pieces)
    x = 2 * points.ravel() - 1
    return Rule(cell, list(product(x, x)), np.outer(weights, weights).ravel(), f"Gauss {degree}")


@cache
def facet_gauss(cell: ReferenceCell, degree: int, pieces: int = 1) -> tuple[Array, Array]:
    """Points (f, q, d) on every facet of the cell, and weights (q,) that add up to 1."""
    points, weights = _simplex(2, degree) if cell.dim == 3 else _line(degree, pieces)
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
