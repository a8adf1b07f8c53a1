"""Hypothesis H.2: what a quadrature rule needs if it is to keep the order of the method."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from femlite.arrays import Array
from femlite.checks import InputError, choose
from femlite.checks.names import element as find_element
from femlite.core.b_quadrature import RULES, Rule, gauss
from femlite.core.e_elements import Element, tabulate
from femlite.core.f_catalogue import P


@dataclass(frozen=True, repr=False)
class RuleCheck:
    """Hypothesis H.2 for one rule and one element, whose space lies between P_k and P_k' (2.9).

    The hypothesis is sufficient, not necessary: a rule that fails it may still work.
    """

    name: str
    k: int
    k_prime: int
    positive: bool  # the weights are, as (3.12) requires
    unisolvent: bool  # part (i): no polynomial of degree k' - 1 but zero vanishes at all the points
    degree: int  # the rule is exact for polynomials of this total degree

    @property
    def r(self) -> int | None:
        """Part (ii): the largest r from 0 to k - 1 with degree ≥ r + k' - 1, if there is one."""
        r = min(self.degree - self.k_prime + 1, self.k - 1)
        return r if r >= 0 else None

    @property
    def order(self) -> int | None:
        """The order of ‖∇(u - u_h)‖ that Theorem 4 promises, r + 1, or None if it is silent."""
        return self.r + 1 if self.positive and self.unisolvent and self.r is not None else None

    def __repr__(self) -> str:
        second = "fails" if self.r is None else f"holds with r = {self.r}"
        return (
            f"<{self.name}: exact to degree {self.degree}; "
            f"{'' if self.positive else 'a weight is not positive; '}"
            f"H.2 (i) {'holds' if self.unisolvent else 'fails'}, (ii) {second}; "
            f"{f'order {self.order}' if self.order else 'no order'} promised>"
        )


def check_rule(rule: Rule | str, element: str | Element | None = None) -> RuleCheck:
    """Test a rule, or one of the solvers' named rules, against both parts of Hypothesis H.2.

    The velocity element is by default Example 1's, "P2+", and on quadrilaterals "Q2". The paper
    has simplices only; on a square too, every degree here is a total degree.
    """
    if not isinstance(rule, Rule):
        rule = RULES[choose(rule, RULES, "quadrature rule")]
    found = find_element(element or ("P2+" if rule.cell.is_simplex else "Q2"), rule.cell)
    if not isinstance(found, Element) or found.pieces > 1 or not found.continuous:
        raise InputError(
            f"Hypothesis H.2 is about a polynomial velocity, which {found.name} is not."
        )
    k, k_prime = _degrees(found)
    at_points = _monomials(max(k_prime - 1, 0), rule.points)
    return RuleCheck(
        f"{rule.name} for {found.name}",
        k,
        k_prime,
        positive=bool((rule.weights > 0).all()),
        unisolvent=bool(np.linalg.matrix_rank(at_points, 1e-10) == at_points.shape[1]),
        degree=next(degree for degree in count() if not _is_exact(rule, degree + 1)),
    )


def _monomials(degree: int, points: Array) -> Array:  # (q, monomial)
    return tabulate(P(degree), points)


def _is_exact(rule: Rule, degree: int) -> bool:
    """Whether it integrates an orthonormal basis of P_degree, but for rounding in its table."""
    exact = gauss(rule.cell, 2 * degree)
    inside, at_points = (_monomials(degree, r.points - rule.cell.centre) for r in (exact, rule))
    _, R = np.linalg.qr(np.sqrt(exact.weights)[:, None] * inside)
    errors = np.linalg.solve(R.T, rule.weights @ at_points - exact.weights @ inside)
    return bool(np.linalg.norm(errors) < 1e-4)


def _degrees(element: Element) -> tuple[int, int]:
    """The largest k and the smallest k' with P_k ⊂ P_K ⊂ P_k'."""
    points = gauss(element.cell, 4 * element.degree + 2).points
    basis = element.basis(points)

    def spans(big: Array, small: Array) -> bool:
        return bool(abs(big @ np.linalg.lstsq(big, small, rcond=None)[0] - small).max() < 1e-8)

    k = next(k for k in count() if not spans(basis, _monomials(k, points))) - 1
    return k, next(k for k in count() if spans(_monomials(k, points), basis))
