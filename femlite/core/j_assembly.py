"""From the terms of a form to their vector and their matrix.

At a point, an integrand f depends only on the slots of the unknowns and of the test function
(see `Space.slot_units`), and it is linear in the test function's slots V_a:

    f = Σ_a f_a V_a,      where f_a is f with slot a set to 1 and the other test slots to 0.

So with φ_i for the test function, and x for the unknowns' coefficients,

    vector[i]    = ∫ Σ_a f_a (slot a of φ_i),
    matrix[i, j] = ∫ Σ_ab D_ab (slot a of φ_i) (slot b of φ_j),      D_ab = ∂f_a / ∂U_b,

and the matrix is the derivative of the vector with respect to x.

Take a drag, (c u, v). Its integrand is c u_x v_x + c u_y v_y, so f_0 = c u_x and f_1 = c u_y, and
D is c times the identity. For (∇u, ∇v) there are four slots, and D is again the identity. The code
finds D for any term by a complex step in the unknown's slot U_b, as `jacobian` does.
Arrays have the axes (a, b, c, q), so that all slots, cells and points are done at once.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, reduce
from itertools import product

import numpy as np
from scipy.sparse import coo_array, csr_array

from ..arrays import Array
from .a_cells import TINY
from .d_points import Points, in_cells, on_facets
from .g_spaces import Family
from .h_fields import Field, evaluate, slot_values
from .i_forms import Symbol, Term


class Batch:
    """Some quadrature points, at which the unknowns have the coefficients x (by default zero)."""

    def __init__(self, points: Points, terms: Sequence[Term], x: Array | None = None) -> None:
        self.points, self.terms = points, terms
        self._families = cache(lambda space, gradient: space.families(points, gradient))
        symbols = {symbol for term in terms for symbol in term.integrand.symbols}

        # Each symbol's value, (*shape, a, b, c, q). An unknown has its value at x. A test function
        # is zero, until f or D sets its slots.
        self.known: dict[Field, Array] = {s: np.zeros((*s.shape, 1, 1, 1, 1)) for s in symbols}
        if x is not None and x.any():
            for u in {u for term in terms for u in term.unknowns}:
                slots = slot_values(self.families(u), x[u.start :], len(u.units))  # (b, c, q)
                self.known[u] = np.tensordot(u.units, slots, (0, 0))[..., None, None, :, :]

    def families(self, symbol: Symbol) -> list[Family]:
        return self._families(symbol.space, symbol.is_gradient)

    def f(self, term: Term, v: Symbol) -> Array:
        """f_a, for the slots of one test function or of its gradient. (a, c, q)"""
        return term.factor * self._integrand(term, {v: _unit_slots(v, axis=0)})[:, 0]

    def D(self, term: Term, v: Symbol, u: Symbol) -> Array:
        """D_ab, for the slots a of v and the slots b of u. (a, b, c, q)"""
        stepped = self.known[u] + 1j * TINY * _unit_slots(u, axis=1)
        f = self._integrand(term, {v: _unit_slots(v, axis=0), u: stepped})
        return term.factor / TINY * f.imag

    def _integrand(self, term: Term, changes: dict[Field, Array]) -> Array:
        values = self.known | changes
        result = evaluate(term.integrand, self.points, values)
        self.known |= {f: a for f, a in values.items() if not f.symbols}  # data, to use again
        return result


def _unit_slots(symbol: Symbol, axis: int) -> Array:
    """The symbol's value with each slot set to 1 in turn, along axis a (0) or b (1)."""
    units = np.moveaxis(symbol.units, 0, -1)  # (*shape, slot)
    return units[..., :, None, None, None] if axis == 0 else units[..., None, :, None, None]


def batches(terms: Sequence[Term], x: Array | None) -> Iterator[Batch]:
    """The quadrature points of the terms. Terms over the cells that have one rule share them."""
    by_rule = defaultdict(list)
    for term in terms:
        f = term.integrand
        if term.facets is None:
            by_rule[term.rule].append(term)
        elif len(term.facets):
            yield Batch(on_facets(f.mesh, term.facets, f.degree, f.pieces, once=True), [term], x)
    for rule, group in by_rule.items():
        width = sum(symbol.space.local_size for symbol in group[0].integrand.symbols)
        for points in in_cells(group[0].integrand.mesh, rule, width):
            yield Batch(points, group, x)


def vector(terms: Sequence[Term], size: int, x: Array | None = None) -> Array:
    """The sum of the integrals, with each basis function in the place of the test function."""
    total = np.zeros(size)
    for batch in batches(terms, x):
        for term in batch.terms:
            for v in term.tests:
                f = batch.f(term, v)
                if not f.any():
                    continue
                weighted = (batch.points.weights * f)[..., None]  # (a, c, q, 1)
                for test in batch.families(v):
                    local = sum(phi @ weighted[a] for a, phi in test.slots.items())  # (c, i, 1)
                    total += np.bincount(v.start + test.dofs.ravel(), np.ravel(local), size)
    return total


def matrix(terms: Sequence[Term], size: int, x: Array | None = None) -> csr_array:
    """The derivative of `vector` with respect to x. Rows are test functions, columns unknowns."""
    rows, columns, entries = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)], [np.zeros(0)]
    for batch in batches(terms, x):
        for i, j, local in local_matrices(batch):
            rows.append(np.broadcast_to(i[:, :, None], local.shape).ravel())
            columns.append(np.broadcast_to(j[:, None, :], local.shape).ravel())
            entries.append(local.ravel())
    places = np.concatenate(rows), np.concatenate(columns)
    return coo_array((np.concatenate(entries), places), (size, size)).tocsr()  # adds up repeats


def local_matrices(batch: Batch) -> Iterator[tuple[Array, Array, Array]]:
    """For each two families that meet: rows (c, i), columns (c, j) and cell matrices (c, i, j).

    Such a pair is a block of the matrix. All terms' parts in one block are added up first.
    """
    places = {}
    parts: dict[tuple, list[Array]] = defaultdict(list)
    for term in batch.terms:
        for v, u in product(term.tests, term.unknowns):
            D = batch.D(term, v, u)
            if not D.any():
                continue
            for test, trial in product(batch.families(v), batch.families(u)):
                block = (v.start, test.name, u.start, trial.name)
                places[block] = v.start + test.dofs, u.start + trial.dofs
                parts[block] += _integrate(test, D, trial, batch.points.weights)
    for block, addends in parts.items():
        if addends:
            yield *places[block], reduce(np.add, addends)


def _integrate(test: Family, D: Array, trial: Family, weights: Array) -> Iterator[Array]:
    """Σ_q weights φ_a Σ_b D_ab ψ_b, for each slot a where that is not zero. (c, i, j)"""
    for a, phi in test.slots.items():
        terms = [
            (weights * D[a, b])[:, None] * psi for b, psi in trial.slots.items() if D[a, b].any()
        ]
        if terms:
            yield phi @ reduce(np.add, terms).swapaxes(1, 2)  # (c, i, q) @ (c, q, j)
