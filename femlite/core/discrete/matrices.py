"""The matrices of the three papers' bilinear forms. None depends on α, β or the viscosity."""

from collections import OrderedDict
from collections.abc import Callable
from functools import wraps
from typing import Any

from scipy.sparse import csr_array

from ..algebra.factors import solve_definite
from ..arrays import diagonal
from ..geometry.quadrature import Rule
from .assembly import div, grad, inner, load, strain, value
from .fields import DiscreteField
from .spaces import Space

CACHE_BYTES = 16e6
_cache: OrderedDict[tuple[Any, ...], csr_array] = OrderedDict()


def clear_cache() -> None:
    """Forget the matrices kept from earlier solves."""
    _cache.clear()


def _bytes(matrix: csr_array) -> int:
    return 12 * len(matrix.data) + 4 * len(matrix.indptr) + 2000


def remembered(assemble: Callable[..., csr_array]) -> Callable[..., csr_array]:
    """Keep the most recently used matrices, so that moving α or β assembles nothing."""

    def label(x: Any) -> Any:
        return (x.mesh.fingerprint, x.element, x.kind) if isinstance(x, Space) else x

    @wraps(assemble)
    def recall(*arguments: Any, **named: Any) -> csr_array:
        key = (assemble, *map(label, arguments), *((k, label(x)) for k, x in named.items()))
        matrix = _cache.pop(key) if key in _cache else assemble(*arguments, **named)
        if _bytes(matrix) > CACHE_BYTES / 2:
            return matrix
        _cache[key] = matrix = matrix.copy()
        while sum(map(_bytes, _cache.values())) > CACHE_BYTES:
            _cache.popitem(last=False)
        return matrix.copy()

    return recall


def by_component(space: Space, scalar: csr_array) -> csr_array:
    """The matrix of a form that treats each component alike. A tensor's xy entry counts twice."""
    return diagonal([(unit**2).sum() * scalar for unit in space.units])


@remembered
def mass(space: Space) -> csr_array:
    """M with M[i, j] = (φ_j, φ_i)."""
    if space.shape and not space.bubble_count:
        return by_component(space, mass(space.scalar))
    v = value(space)
    return inner(v, v)


@remembered
def stiffness(space: Space, rule: Rule | None = None) -> csr_array:
    """A with A[i, j] = (∇v_j, ∇v_i), summed cell by cell (Raviart 2.7)."""
    v = grad(space.scalar)
    return by_component(space, inner(v, v, rule))


@remembered
def divergence(velocity: Space, pressure: Space) -> csr_array:
    """B with B[j, i] = (div v_i, q_j), summed cell by cell (Raviart 2.19)."""
    return inner(value(pressure), div(velocity))


@remembered
def viscous(velocity: Space) -> csr_array:
    """E with E[i, j] = (ε(v_j), ε(v_i)) (Zhou 1)."""
    v = strain(velocity)
    return inner(v, v)


@remembered
def coupling(velocity: Space, stress: Space) -> csr_array:
    """C with C[j, i] = (ε(v_i), τ_j) (Ruas 3)."""
    return inner(value(stress), strain(velocity))


def project(space: Space, data: Any) -> DiscreteField:
    """The L² projection of a constant, a function or a field: the nearest function of the space."""
    return DiscreteField(space, solve_definite(mass(space), load(space, data)), "projection")
