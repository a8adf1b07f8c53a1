"""What `assembly.matrix` and `assembly.vector` give, from tables on the reference cell.

The core maps every basis function to every cell. It is less work to map the integrand's
derivatives D the other way: all cells then share one table of products φ̂_i ψ̂_j, and a block of all
their matrices is one matrix product. Terms that this does not suit are left to the core.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product

import numpy as np
from scipy.sparse import coo_array, csr_array

from ..arrays import Array, kept
from ..core import j_assembly as assembly
from ..core.a_cells import jacobian
from ..core.d_points import Points
from ..core.e_elements import Element
from ..core.i_forms import Symbol, Term

Block = tuple[Array, Array, Array]  # rows (c, i), columns (c, j) and cell matrices (c, i, j)


def _suits(term: Term) -> bool:
    """Whether each basis function is a reference one, mapped, times a constant unit."""
    return term.facets is None and all(
        type(V.element) is Element and not V.turns and (V.base.mapped or V.mesh.is_affine)
        for V in (symbol.space for symbol in term.integrand.symbols)
    )


class _Batch(assembly.Batch):
    """Slots come as (k, e, ...): a component, and a direction on the reference cell, or just 0."""

    def __init__(self, points: Points, terms: Sequence[Term], x: Array | None) -> None:
        super().__init__(points, terms)
        self.inverse = points.inverse.transpose(2, 3, 0, 1).copy()  # (e, d, c, q)
        if x is not None and x.any():
            for u in {u for term in terms for u in term.unknowns}:
                slots = x[self.dofs(u)][:, None] @ self.table(u)  # (k, e, c, q)
                if u.is_gradient:
                    slots = np.einsum("ke...,ed...->kd...", slots, self.inverse)
                values = np.tensordot(u.units, slots.reshape(-1, *slots.shape[2:]), (0, 0))
                self.known[u] = values[..., None, None, :, :]

    def dofs(self, u: Symbol) -> Array:  # (k, c, s)
        dofs = u.start + u.space.dofs[self.points.cells]
        return dofs.reshape(len(dofs), len(u.space.units), -1).swapaxes(0, 1)

    def table(self, u: Symbol) -> Array:  # (e, s, q)
        basis, x = u.space.base.basis, self.points.reference
        return kept(jacobian, basis, x)[0].T if u.is_gradient else kept(basis, x).T[None, ..., 0]

    def pulled(self, u: Symbol, f: Array) -> Array:
        """What multiplies the reference slots (e, ...), if f (d, ...) multiplies the cell's."""
        return np.einsum("ed...,d...->e...", self.inverse, f) if u.is_gradient else f

    def blocks(self) -> Iterator[Block]:
        points, places, parts = self.points, {}, defaultdict(list)
        weights = points.mesh.cell.measure * points.rule.weights
        size = points.swept(points.determinant)
        for term in self.terms:
            for v, u in product(term.tests, term.unknowns):
                phi, psi, D = self.table(v), self.table(u), self.D(term, v, u)
                D = D.reshape(len(v.space.units), len(phi), -1, len(psi), *D.shape[2:])
                table = np.einsum("eiq,fjq->feqij", phi * weights, psi)
                for (k, i), (m, j) in product(enumerate(self.dofs(v)), enumerate(self.dofs(u))):
                    if D[k, :, m].any():
                        G = size * self.pulled(u, self.pulled(v, D[k, :, m]).swapaxes(0, 1))
                        R = table if G.shape[3] > 1 else table.sum(axis=2)  # G is the same at all q
                        G = G.swapaxes(2, 3).reshape(-1, len(i))  # (f and e and q, c)
                        places[v.start, k, u.start, m] = i, j
                        parts[v.start, k, u.start, m].append((G, R.reshape(len(G), -1)))
        for block, pairs in parts.items():
            G, R = map(np.concatenate, zip(*pairs))
            i, j = places[block]
            yield i, j, (G.T @ R).reshape(*i.shape, -1)


def _batches(terms: Sequence[Term], x: Array | None) -> Iterator[_Batch]:
    for batch in assembly.batches([term for term in terms if _suits(term)], None):
        yield _Batch(batch.points, batch.terms, x)


def vector(terms: Sequence[Term], size: int, x: Array | None = None) -> Array:
    """assembly.vector(terms, size, x)"""
    total = assembly.vector([term for term in terms if not _suits(term)], size, x)
    for batch in _batches(terms, x):
        for term in batch.terms:
            for v in term.tests:
                phi, f = batch.table(v), batch.f(term, v)
                f = f.reshape(-1, len(phi), *f.shape[1:]).swapaxes(0, 1)  # (d, k, c, q)
                local = (batch.points.weights * batch.pulled(v, f)) @ phi.swapaxes(1, 2)[:, None]
                total += np.bincount(batch.dofs(v).ravel(), local.sum(axis=0).ravel(), size)
    return total


def matrix(terms: Sequence[Term], size: int, x: Array | None = None) -> csr_array:
    """assembly.matrix(terms, size, x)"""
    blocks = [block for batch in _batches(terms, x) for block in batch.blocks()]
    for other in assembly.batches([term for term in terms if not _suits(term)], x):
        blocks += assembly.local_matrices(other)
    if not blocks:
        return csr_array((size, size))
    entries = np.concatenate([local.ravel() for _, _, local in blocks])
    if x is None or len(entries) > 1.5e6:
        places = _places([block[:2] for block in blocks])
        return coo_array((entries, places), (size, size)).tocsr()
    pattern, at = layout(size, *((len(i), i.tobytes(), j.tobytes()) for i, j, _ in blocks))
    return csr_array((np.bincount(at, entries), pattern.indices, pattern.indptr), pattern.shape)


def _places(blocks: Sequence[Sequence[Array]]) -> tuple[Array, Array]:
    """The row and the column of each entry of the cells' matrices."""
    rows = [np.repeat(i.ravel(), j.shape[1]) for i, j in blocks]
    return np.concatenate(rows), np.concatenate([np.tile(j, i.shape[1]).ravel() for i, j in blocks])


@lru_cache(maxsize=1)
def layout(size: int, *blocks: tuple[int, bytes, bytes]) -> tuple[csr_array, Array]:
    """A matrix's pattern, and where in it each entry goes. Newton's next step has the same."""
    places = _places([[np.frombuffer(b, np.int32).reshape(c, -1) for b in ij] for c, *ij in blocks])
    pattern = coo_array((np.ones(len(places[0]), bool), places), (size, size)).tocsr().copy()
    pattern.data = np.arange(pattern.nnz, dtype=np.int32)
    return pattern, np.ravel(pattern[places])
