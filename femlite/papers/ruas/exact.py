"""Ruas's strains and his matrices A and A', in exact arithmetic (sections 3 and 4).

The cell is a rectangle r times as wide as it is high, and x and y are the coordinates of the
reference square [-1, 1]². A tensor is written (xx, yy, xy).
"""

from collections.abc import Sequence
from typing import Any

from femlite.checks import InputError, positive

from .local_check import Stress, with_bubbles

Tensor = tuple[Any, Any, Any]


def symbols() -> tuple[Any, Any, Any]:
    """The sympy symbols x, y and r of this module's results."""
    import sympy

    return sympy.symbols("x y r")


def _exact(tensor: Sequence[Any]) -> Tensor:
    """With sympy numbers, and 0.2 as 1/5."""
    import sympy

    xx, yy, xy = (sympy.nsimplify(entry, rational=True) for entry in tensor)
    return xx, yy, xy


def strains(divergence_free: bool = True) -> list[Tensor]:
    """A basis of the strains of the biquadratic velocities.

    There are 15 (Proposition 2), or 12 whose trace is orthogonal to 1, x and y (section 3). The
    bases are scaled to give the entries that the paper prints; their order is our own.
    """
    x, y, r = symbols()
    both = [(0, 0, 1), (0, 0, x), (0, 0, y), (2 * x * y, 0, r * x**2 / 2)]
    both += [(0, 2 * r * x * y, y**2 / 2)]
    if divergence_free:
        others = [
            (1, -1, 0),
            (x, -x, 0),
            (y, -y, 0),
            ((3 * y**2 - 1) / 3, r**2 * (3 * x**2 - 1) / 3, 2 * r * x * y),
            (y**2, (r**2 * (1 - 3 * x**2) - 1) / 3, 0),
            (x - 3 * x * y**2, 0, -3 * r * x**2 * y / 2),
            (0, r * (y - 3 * x**2 * y), -3 * x * y**2 / 2),
        ]
    else:
        others = [(m, 0, 0) for m in (1, x, y)] + [(0, m, 0) for m in (1, x, y)]
        others += [(y**2, 0, r * x * y), (0, r * x**2, x * y)]
        others += [(2 * x * y**2, 0, r * x**2 * y), (0, 2 * r * x**2 * y, x * y**2)]
    return [_exact(tensor) for tensor in both + others]


def bubbles(stress: Stress) -> list[Tensor]:
    """An element's bubble tensors, without their common factor φ = (1 - x²)(1 - y²)/4."""
    x, y, _ = symbols()
    found = with_bubbles(stress)
    try:
        return [_exact(bubble(x, y)) for bubble in found.bubbles]
    except (TypeError, AttributeError) as error:
        raise InputError(
            f"Exact arithmetic needs the bubbles of {found.name} written with +, -, * and ** "
            f"alone, and no numpy function. Calling one with symbols gave: {error}"
        ) from error


def matrix(stress: Stress = "T12", divergence_free: bool = True, r: Any = None) -> Any:
    """The sympy matrix of ∫ φ bubble_j : strain_i, with a row for each strain.

    A is `matrix("T12")` and A' is `matrix("T15", divergence_free=False)`. The entries are
    polynomials in the symbol r, unless the aspect ratio is given.
    """
    import sympy

    x, y, symbol = symbols()
    ring = sympy.ring([x, y, symbol], sympy.QQ)[0]

    def moment(k: int) -> Any:
        """∫ t^k (1 - t²)/2 dt from -1 to 1."""
        return sympy.Rational(0 if k % 2 else 2, (k + 1) * (k + 3))

    def pair(e: list[Any], b: list[Any]) -> Any:
        terms = (e[0] * b[0] + e[1] * b[1] + 2 * e[2] * b[2]).terms()
        return sum(
            sympy.QQ.to_sympy(c) * moment(i) * moment(j) * symbol**k for (i, j, k), c in terms
        )

    rows, columns = (
        [[ring(entry) for entry in tensor] for tensor in tensors]
        for tensors in (strains(divergence_free), bubbles(stress))
    )
    A = sympy.ImmutableMatrix(len(rows), len(columns), lambda i, j: pair(rows[i], columns[j]))
    if r is None:
        return A
    return A.subs(symbol, sympy.nsimplify(positive(r, "The aspect ratio r"), rational=True))


def determinant(stress: Stress = "T12", divergence_free: bool = True) -> Any:
    """The determinant of `matrix`, factorised. Its sign depends on the order of the two bases."""
    import sympy

    A = matrix(stress, divergence_free)
    if not A.is_square:
        raise InputError(
            f"{A.rows} strains and {A.cols} bubbles make no square matrix. ruas.local gives its "
            "rank; divergence_free chooses between 12 and 15 strains."
        )
    return sympy.factor(A.as_mutable().det(method="domain-ge"))
