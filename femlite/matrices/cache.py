"""The matrices of linear terms: what `assembly.matrix` gives, with less work.

A term with constant coefficients is kept under its table D, so that moving α or β assembles
nothing. Its transpose is not assembled again, and nor is each component of (∇u, ∇v) or (σ, τ).
"""

from collections import OrderedDict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import reduce
from operator import add
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Array, diagonal, placed
from ..core import j_assembly as assembly
from ..core.b_quadrature import Rule
from ..core.d_points import Points
from ..core.g_spaces import Space
from ..core.h_fields import Field, exact_rule
from ..core.i_forms import Symbol, Term, inner
from ..meshes.grids import small_grid
from . import reference

CACHE_BYTES = 16e6
_cache: OrderedDict[tuple[Any, ...], csr_array] = OrderedDict()


def clear_cache() -> None:
    """Forget the matrices and small grids kept from earlier solves."""
    _cache.clear()
    small_grid.cache_clear()
    reference.layout.cache_clear()


def _bytes(matrix: csr_array) -> int:
    return 12 * len(matrix.data) + 4 * len(matrix.indptr) + 2000


def _remembered(key: tuple[Any, ...], assemble: Callable[[], csr_array]) -> csr_array:
    """The result is shared: never change it in place."""
    matrix = _cache.pop(key) if key in _cache else assemble().copy()  # a copy has no spare room
    if _bytes(matrix) < CACHE_BYTES:
        _cache[key] = matrix
        while sum(map(_bytes, _cache.values())) > CACHE_BYTES:
            _cache.popitem(last=False)
    return matrix


def _is_uniform(f: Field) -> bool:
    return isinstance(f, Symbol) or (f.operation is not None and all(map(_is_uniform, f.operands)))


def gram(space: Space, gradient: bool, rule: Rule | None = None) -> csr_array:
    """The matrix of (∇u, ∇v) or of (u, v), on one component of a space."""

    def assemble() -> csr_array:
        u, v = (
            Symbol(space.scalar, "", test, 0, space.node_count, gradient) for test in (False, True)
        )
        return reference.matrix(inner(u, v, rule=rule).terms, space.node_count)

    return _remembered((space.mesh.fingerprint, space.base, gradient, rule), assemble)


def _key(term: Term, v: Symbol, u: Symbol, D: Array) -> tuple[Any, ...]:
    sides = [(s.space.element, s.space.kind, s.is_gradient, s.start) for s in (v, u)]
    return (v.mesh.fingerprint, *sides, v.total, term.rule, (D + 0.0).tobytes())


def _matrix(term: Term) -> csr_array:
    f, size = term.integrand, term.tests[0].total
    if term.facets is not None or len(f.symbols) != 2 or not _is_uniform(f):
        return reference.matrix([term], size)
    (u,), (v,) = term.unknowns, term.tests
    centre = Points(f.mesh, f.mesh.cell.centre, np.arange(1))
    D = assembly.Batch(centre, [term]).D(term, v, u)[:, :, 0, 0]
    if v.space is u.space and v.is_gradient == u.is_gradient and not v.space.bubble_count:
        weights = D.diagonal().reshape(len(v.space.units), -1)  # (k, direction)
        if np.array_equal(D, np.diag(D.diagonal())) and (weights == weights[:, :1]).all():
            scalar = gram(v.space, v.is_gradient, None if term.rule is exact_rule(f) else term.rule)
            return placed(diagonal([w * scalar for w in weights[:, 0]]), v.start, v.total)
    if (mirror := _cache.get(_key(term, u, v, D.T))) is not None and _key(
        term, v, u, D
    ) not in _cache:
        return _remembered(_key(term, v, u, D), lambda: mirror.T.tocsr())
    return _remembered(_key(term, v, u, D), lambda: reference.matrix([term], size))


def linear_matrix(terms: Iterable[Term], size: int) -> csr_array:
    """assembly.matrix(terms, size)"""
    matrices = [t.factor * _matrix(replace(t, factor=1.0)) for t in terms if t.unknowns]
    return reduce(add, sorted(matrices, key=lambda m: m.nnz) or [csr_array((size, size))])
