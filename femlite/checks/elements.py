"""What a quadrature rule or an element of the user's must satisfy."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..core.a_cells import QUAD, ReferenceCell
from . import InputError, expect, finite, whole

if TYPE_CHECKING:
    from ..core.b_quadrature import Rule
    from ..core.e_elements import Element, StressElement


def _check_inside(cell: ReferenceCell, points: Array, what: str, slack: float) -> None:
    if cell.shape(points).min() < -slack:
        raise InputError(f"{what} must lie in the reference cell, {cell.vertices.tolist()}.")


def check_rule(rule: "Rule") -> None:
    if rule.weights.ndim != 1 or rule.points.shape != (rule.weights.size, rule.cell.dim):
        raise InputError(f"Give the rule {rule.cell.dim} coordinates and one weight per point.")
    if abs(rule.weights.sum() - 1) > 1e-6:
        raise InputError(
            f"The rule's weights add up to {rule.weights.sum():.6g}. They are fractions of "
            "the cell's size: scale them so that they add up to 1."
        )
    _check_inside(rule.cell, rule.points, "The rule's points", 1e-12)


def degree_of(function: Callable[[Array], Array], cell: ReferenceCell, name: str) -> int:
    """Of polynomials function(x)[..., k]: the total degree, or on the square that in each variable.

    It is read from the Chebyshev coefficients along lines in general position.
    """
    t = np.polynomial.chebyshev.chebpts1(16)
    ways = [[1, 0.77, 0.59][: cell.dim]] if cell.is_simplex else np.eye(2)
    x = np.array([0.31, 0.23, 0.17][: cell.dim]) + t[:, None, None] * ways  # (t, line, d)
    try:
        values = function(x + 0j).real.reshape(len(t), -1)
    except Exception as error:
        raise InputError(
            f"{name} must be a function of {', '.join('xyz'[: cell.dim])} that returns a list of "
            f"polynomials, written with +, -, * and **. Calling it gave: {error}"
        ) from error
    degree = fitted_degree(t, finite(values, name))
    if degree > 10:
        raise InputError(f"{name} must be polynomials, of degree 10 at most.")
    return degree


def fitted_degree(t: Array, values: Array) -> int:
    """The highest degree among the polynomials through values[t, k]."""
    sizes = abs(np.polynomial.chebyshev.chebfit(t, values, len(t) - 1))
    return int(np.flatnonzero((sizes > 1e-13 * sizes.max(axis=0)).any(axis=1)).max(initial=0))


def check_nodes(element: "Element") -> None:
    name, size, cell = element.name, element.size, element.cell
    if element.nodes.shape != (size, cell.dim):
        raise InputError(
            f"{name} has {size} polynomials, so it needs {size} nodes with "
            f"{cell.dim} coordinates each, not an array of shape {element.nodes.shape}."
        )
    _check_inside(cell, element.nodes, f"The nodes of {name}", 1e-9)


def check_shared(element: "Element", shared: list[list[list[int]]]) -> None:
    """The nodes on each vertex, edge or face must look alike, seen from any vertex."""
    weights = element.cell.shape(element.nodes)
    for dim, nodes in enumerate(shared):
        pairs = zip(nodes, element.cell.entities(dim), strict=True)
        if len({tuple(np.sort(weights[on, v].round(9))) for on, ends in pairs for v in ends}) > 1:
            raise InputError(
                f"Neighbouring cells cannot share the nodes of {element.name}. The reference cell "
                f"is {element.cell.vertices.tolist()}: give every vertex of it the same nodes, and "
                "every edge the same symmetric ones, or pass continuous=False."
            )


def check_unisolvent(name: str, vandermonde: Array) -> None:
    if np.linalg.matrix_rank(vandermonde, 1e-11 * abs(vandermonde).max()) < len(vandermonde):
        raise InputError(
            f"{name} is not unisolvent: a combination of its polynomials vanishes at all of "
            "its nodes. Move a node or change a polynomial."
        )


def check_base(base: Any, bubbles: Any, kind: type) -> None:
    expect(base, kind, "base", "fl.element('Q1', 'quad')")
    expect(bubbles, Iterable, "bubbles", "[lambda x, y: (1, -1, 0)]")
    if base.cell is not QUAD:
        raise InputError("Bubble tensors live on quadrilaterals: use a base such as Q1.")


def check_bubbles(stress: "StressElement", x: Array) -> None:
    """Each must have three components, and add something at the points x to those before it."""
    if any(len(bubble(0.5, 0.5)) != 3 for bubble in stress.bubbles):
        raise InputError("A bubble must return three components, (xx, yy, xy).")
    known = np.kron(stress.base.basis(x).T, np.eye(3))  # (i, q and k)
    for k, bubble in enumerate(stress.components(x)):
        known = np.vstack([known, bubble.ravel()])
        if np.linalg.matrix_rank(known) < len(known):
            raise InputError(
                f"Bubble {k} of {stress.name} (counting from 0) adds nothing: it is a combination "
                "of the tensors before it. Leave it out or change it."
            )


def check_bubble_numbers(stress: "StressElement", numbers: Iterable[int]) -> None:
    if any(whole(k, "A bubble's number", 0) >= len(stress.bubbles) for k in numbers):
        raise InputError(f"{stress.name} has the bubbles 0 to {len(stress.bubbles) - 1} only.")
