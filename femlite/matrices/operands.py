"""Matrices and vectors straight from spaces: `inner(value(Q), div(V))` is that of (q, div v)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array

from ..arrays import Array, diagonal
from ..checks import InputError, check_memory, expect
from ..checks import forms as check
from ..checks.names import rule_for
from ..core.b_quadrature import Rule, gauss
from ..core.d_points import Points, in_cells, on_facets
from ..core.g_spaces import Space
from ..core.h_fields import DiscreteField, Field, as_field
from ..solvers.factors import solve_definite
from .cache import gram


def symmetric(gradient: Array) -> Array:
    """ε = (∇u + ∇uᵀ) / 2, from the last two axes."""
    return (gradient + gradient.swapaxes(-1, -2)) / 2


def trace(gradient: Array) -> Array:
    """div u, from the last two axes of ∇u."""
    return np.einsum("...dd->...", gradient)


@dataclass(frozen=True)
class Operand:
    """Something linear done to every basis function of a space, such as taking its gradient."""

    space: Space
    at: Callable[[Points], Array]  # (c, i, q, ...)
    degree: int

    def map(self, function: Callable[[Array], Array]) -> "Operand":
        return replace(self, at=lambda points: function(self.at(points)))


def value(space: Space) -> Operand:
    """v"""
    expect(space, Space, "space", "fl.Space(mesh, 'Q1')")
    return Operand(space, space.values, space.element.degree)


def grad(space: Space) -> Operand:
    """∇v, cell by cell."""
    expect(space, Space, "space", "fl.Space(mesh, 'Q1')")
    return Operand(space, space.gradients, space.gradient_degree)


def _vector_grad(space: Space) -> Operand:
    gradient = grad(space)
    if space.kind != "vector":
        raise InputError("div and strain need vectors: use fl.Space(mesh, element, 'vector').")
    return gradient


def div(space: Space) -> Operand:
    """div v, cell by cell."""
    return _vector_grad(space).map(trace)


def strain(space: Space) -> Operand:
    """ε(v), cell by cell."""
    return _vector_grad(space).map(symmetric)


def _quadrature(
    space: Space, degree: int, pieces: int, rule: Rule | str | None, facets: Any
) -> Iterable[Points]:
    """Points on the facets, if there are any; else the given rule; else one exact to `degree`."""
    mesh = space.mesh
    if (facets := check.facets(mesh, facets, rule)) is not None:
        return [on_facets(mesh, facets, degree, pieces, once=True)] if len(facets) else []
    rule = rule_for(rule, mesh) or gauss(mesh.cell, mesh.rule_degree(degree), pieces)
    return in_cells(mesh, rule, width=space.local_size * prod(space.shape))


def _integrate(test: Array, trial: Array, weights: Array) -> Array:
    """local[c, i, j] = Σ_q weights[c, q] test[c, i, q, ...] · trial[c, j, q, ...]"""
    if test.shape[3:] != trial.shape[3:]:
        shapes = f"{test.shape[3:]} and {trial.shape[3:]}"
        raise InputError(f"The two sides of an inner product must match, but have shapes {shapes}.")
    weights = np.repeat(weights, prod(test.shape[3:]), axis=1)[:, None]  # (c, 1, q and the rest)
    test, trial = (side.reshape(*side.shape[:2], -1) for side in (test, trial))
    return (weights * test) @ trial.swapaxes(1, 2)


def inner(
    test: Operand, trial: Operand, rule: Rule | str | None = None, facets: Any = None
) -> csr_array:
    """The matrix with entries [i, j] = ∫ test_i · trial_j, over all cells or over some facets."""
    for side in (test, trial):
        expect(side, Operand, "Each side of inner", "forms.value(space) or forms.grad(space)")
    V, W = test.space, trial.space
    if V.mesh.fingerprint != W.mesh.fingerprint:
        raise InputError("The two spaces of an inner product must be on the same mesh.")
    check_memory(40 * len(V.mesh.cells) * V.local_size * W.local_size, "This matrix")
    pieces = max(V.element.pieces, W.element.pieces)
    cells, blocks = [], []
    for points in _quadrature(V, test.degree + trial.degree, pieces, rule, facets):
        left = test.at(points)
        cells.append(points.cells)
        blocks.append(_integrate(left, left if trial is test else trial.at(points), points.weights))
    if not cells:
        return csr_array((V.size, W.size))
    where = np.concatenate(cells)
    rows, columns = np.broadcast_arrays(V.dofs[where, :, None], W.dofs[where, None, :])  # (c, i, j)
    entries = np.concatenate(blocks).ravel(), (rows.ravel(), columns.ravel())
    return coo_array(entries, shape=(V.size, W.size)).tocsr()  # repeated entries are added up


def load(
    space: Space | Operand, data: Any, rule: Rule | str | None = None, facets: Any = None
) -> Array:
    """The vector with entries [i] = ∫ data · v_i. For ∫ data · ∇v_i, pass grad(space)."""
    test = space if isinstance(space, Operand) else value(space)
    V = test.space
    shape = test.at(Points(V.mesh, V.mesh.cell.centre, np.arange(1))).shape[3:]
    f: Field = as_field(V.mesh, data, shape)
    vector = np.zeros(V.size)
    pieces = max(V.element.pieces, f.pieces)
    for points in _quadrature(V, test.degree + f.degree, pieces, rule, facets):
        local = _integrate(f.at(points)[:, None], test.at(points), points.weights)  # (c, 1, i)
        np.add.at(vector, V.dofs[points.cells].ravel(), local.ravel())
    return vector


def project(space: Space, data: Any) -> DiscreteField:
    """The L² projection of a constant, a function or a field: the nearest function of the space."""
    rhs, v = load(space, data), value(space)
    if space.bubble_count:
        mass = inner(v, v)
    else:
        mass = diagonal([(unit**2).sum() * gram(space, False) for unit in space.units])
    return DiscreteField(space, solve_definite(mass, rhs), "projection")
