"""The elements of the three papers, and those they are compared with."""

from collections.abc import Callable
from itertools import combinations, combinations_with_replacement, product
from math import prod
from typing import Any

import numpy as np

from .a_cells import QUAD, TET, TRI, ReferenceCell
from .e_elements import AnyElement, Element, MacroElement, Polynomials, StressElement


def P(k: int) -> Callable[..., list[Any]]:
    """The monomials of total degree k at most."""
    return lambda *x: [prod(factors) for factors in combinations_with_replacement((1, *x), k)]


def Q(k: int) -> Callable[..., list[Any]]:
    """The monomials of degree k at most in each variable."""
    return lambda x, y: [x**i * y**j for j in range(k + 1) for i in range(k + 1)]


def with_bubbles(k: int, *sizes: int) -> Polynomials:
    """P(k), and the products of so many different barycentric coordinates."""
    return lambda *x: (
        P(k)(*x) + [prod(some) for size in sizes for some in combinations((1 - sum(x), *x), size)]
    )


def _on_simplex(cell: ReferenceCell) -> list[AnyElement]:
    vertices, edges, centre = [*cell.vertices], [*cell.middles(1)], [cell.centre]
    faces = [*cell.middles(2)] if cell is TET else []
    return [
        Element("P0", cell, P(0), centre),
        Element("P1", cell, P(1), vertices),
        Element("P2", cell, P(2), vertices + edges),
        Element("P1disc", cell, P(1), vertices, continuous=False),
        Element("P2disc", cell, P(2), vertices + edges, continuous=False),
        Element("MINI", cell, with_bubbles(1, cell.dim + 1), vertices + centre),
        Element("P2+", cell, with_bubbles(2, 3, 4), vertices + edges + faces + centre),  # Example 1
        Element("CR", cell, P(1), cell.middles(cell.dim - 1), means=True),  # Raviart's Example 2
    ]


_NINE = [*QUAD.vertices, *QUAD.middles(1), QUAD.centre]
_KNOTS = np.linspace(-1, 1, 5)


def _hats(x: Any, y: Any) -> list[Any]:
    """Continuous functions that are bilinear on 4 x 4 sub-squares: products of 1, x and ramps."""
    in_x, in_y = ([1, t] + [(t - a) * (t.real > a) for a in _KNOTS[1:-1]] for t in (x, y))
    return [f * g for f, g in product(in_x, in_y)]


def _in(component: int, *factors: Callable[..., Any]) -> list[Polynomials]:
    """Tensors (xx, yy, xy) with each factor in one component, and zeros in the other two."""

    def tensor(factor: Callable[..., Any]) -> Polynomials:
        return lambda x, y: tuple(factor(x, y) if k == component else 0 for k in range(3))

    return [tensor(factor) for factor in factors]


Q1 = Element("Q1", QUAD, Q(1), QUAD.vertices)
Q2 = Element("Q2", QUAD, Q(2), _NINE)
Q1DISC = Element("Q1disc", QUAD, Q(1), QUAD.vertices, continuous=False)

# The lists of tensors cannot be read in the scan of Ruas's paper. These two were rebuilt from
# his matrices A and A' and their determinants; lessons 06 and 07 give the evidence.
XX, YY, XY = range(3)
_one, _x, _y, _xy = (lambda x, y: 1), (lambda x, y: x), (lambda x, y: y), (lambda x, y: x * y)
T12 = StressElement(
    "T12",
    Q1,
    [lambda x, y: (1, -1, 0), lambda x, y: (0, 0, 1), lambda x, y: (y**2, -(x**2), 0)]
    + [tensor for component in (XX, YY, XY) for tensor in _in(component, _x, _y, _xy)],
)
T15 = StressElement(
    "T15",
    Q1,
    _in(XX, _one, _x, _y, _xy, lambda x, y: y**2)
    + _in(YY, _one, _x, _y, _xy, lambda x, y: x**2)
    + _in(XY, _one, _x, _y, lambda x, y: x**2 * y, lambda x, y: x * y**2),
)

_ON_QUAD: list[AnyElement] = [
    Element("Q0", QUAD, Q(0), [QUAD.centre]),
    Q1,
    Q2,
    Element("P1disc", QUAD, P(1), [(0, 0), (1, 0), (0, 1)], continuous=False, mapped=False),
    Q1DISC,
    Element("Q2disc", QUAD, Q(2), _NINE, continuous=False),
    Element("Q1x4", QUAD, _hats, list(product(_KNOTS, _KNOTS)), pieces=4),  # Marchal and Crochet
    MacroElement("Q0macro", [(1, 1, 0, 0), (1, 0, 0, 1), (0, 0, 1, 1)]),  # Zhou (3)
    MacroElement("Q0coarse", [(1, 1, 1, 1)]),  # Zhou (5), as printed
    T12,
    T15,
]

ELEMENTS: dict[str, dict[str, AnyElement]] = {
    cell.name: {element.name: element for element in elements}
    for cell, elements in [(TRI, _on_simplex(TRI)), (QUAD, _ON_QUAD), (TET, _on_simplex(TET))]
}
