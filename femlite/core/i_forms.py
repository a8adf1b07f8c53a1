"""The words in which a weak form is written: `inner(grad(u), grad(v)) - inner(p, div(v))`.

A form is a Python function. It is called once, with symbols for the unknowns and test functions,
and what it returns is a list of terms, each an integrand with the place to integrate it over.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from ..checks import forms as check
from ..checks.names import rule_for
from .b_quadrature import Rule
from .c_mesh import Mesh
from .g_spaces import Space
from .h_fields import Anywhere, Field, apply, dot, exact_rule


class Symbol(Field):
    """An unknown or a test function of a space, or the gradient of one. It has no values yet.

    Its coefficients are those from `start` on, in a vector of length `total` for all the fields.
    """

    def __init__(
        self, space: Space, name: str, is_test: bool, start: int, total: int, slope: bool = False
    ) -> None:
        self.space, self.is_test, self.is_gradient = space, is_test, slope
        self.start, self.total, self.units = start, total, space.slot_units(slope)
        degree = space.gradient_degree if slope else space.element.degree
        shape, pieces = self.units.shape[1:], space.element.pieces
        super().__init__(space.mesh, check.no_values, shape, degree, pieces, name=name)
        self.symbols, self.test_degree, self.unknown_degree = (self,), is_test, not is_test

    @cached_property
    def gradient(self) -> "Symbol":
        check.check_first_derivative(self)
        return Symbol(self.space, f"grad({self.name})", self.is_test, self.start, self.total, True)


def grad(u: Any) -> Field:
    """∇u, cell by cell. Entry [k, d] is ∂u_k / ∂x_d, so grad(u) @ w is w·∇u."""
    return check.differentiable(u).gradient


def div(u: Any) -> Field:
    return check.differentiable(u).divergence


def strain(u: Any) -> Field:
    """ε(u) = (∇u + ∇uᵀ) / 2"""
    return check.differentiable(u).strain


def lagged(u: Field) -> Field:
    """The same values, but Newton's method takes them as given. That makes it Picard's method."""
    w = apply(np.real, max, u)  # the real part has no complex step in it
    w.unknown_degree = inf  # so that a term with it is found anew at each step
    return w


def _normal(mesh: Mesh) -> Field:
    return Field(mesh, check.normals, (mesh.dim,), 2 * mesh.is_curved, name="normal")


def _cell_size(mesh: Mesh) -> Field:
    return Field(mesh, lambda points: mesh.diameters[points.cells, None], (), 0, name="cell_size")


normal = Anywhere(_normal)  # the outward unit normal, on the boundary
cell_size = Anywhere(_cell_size)  # the cell's diameter
OUTLETS = object()  # for `on`: the boundary wherever the problem leaves some velocity free


@dataclass(frozen=True, eq=False)
class Term:
    """factor × ∫ integrand: by a `rule` over the cells or, if there are `facets`, over those."""

    integrand: Field
    facets: Any
    rule: Rule
    factor: float = 1.0

    @property
    def is_linear(self) -> bool:
        return self.integrand.unknown_degree <= 1

    @property
    def tests(self) -> list[Symbol]:
        return [symbol for symbol in self.integrand.symbols if symbol.is_test]

    @property
    def unknowns(self) -> list[Symbol]:
        return [symbol for symbol in self.integrand.symbols if not symbol.is_test]


@dataclass(frozen=True, eq=False)
class Integral:
    """A sum of terms. Integrals add, subtract and scale by numbers."""

    terms: tuple[Term, ...]

    def __add__(self, other: Any) -> "Integral":
        return Integral(self.terms + check.terms_of(other))

    def __mul__(self, factor: Any) -> "Integral":
        factor = check.factor(factor)
        return Integral(tuple(replace(term, factor=factor * term.factor) for term in self.terms))

    def __neg__(self) -> "Integral":
        return self * -1

    def __sub__(self, other: Any) -> "Integral":
        return self + -Integral(check.terms_of(other))

    def __rsub__(self, other: Any) -> "Integral":
        return -self + other

    def __truediv__(self, divisor: Any) -> "Integral":
        return self * (1 / check.factor(divisor, divides=True))

    def __pos__(self) -> "Integral":
        return self

    __radd__, __rmul__ = __add__, __mul__
    __array_ufunc__ = None  # so that a numpy number times an integral comes to __rmul__


def inner(a: Any, b: Any, *, on: Any = None, rule: Rule | str | None = None) -> Integral:
    """(a, b) = ∫ a · b, over the cells or `on` boundary parts. One side holds a test function.

    A drag c u in the equation is `+ inner(c * u, v)`. With on="top" or on=["top", "left"] the
    integral is over those parts; `Problem` says where such terms come from.
    (femlite.forms.inner calls this one, unless it is given spaces: then it returns a matrix.)
    """
    check.check_has_a_test_function(a, b)
    integrand = dot(a, b)
    mesh = integrand.mesh
    facets = on if on is OUTLETS else check.facets(mesh, on, rule)
    return Integral((Term(integrand, facets, rule_for(rule, mesh) or exact_rule(integrand)),))
