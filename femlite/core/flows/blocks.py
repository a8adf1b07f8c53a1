"""The spaces and matrices of a mixed method, and the saddle point system that they make."""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array

from ..algebra.ordering import dissection_keys, factor_entries
from ..algebra.saddle import SHIFT, Saddle
from ..arrays import Array, components, diagonal, moved_right, stack
from ..checks import InputError, check_memory, expect
from ..discrete import matrices
from ..discrete.names import Elements, parse
from ..discrete.spaces import Space
from ..geometry.mesh import Mesh
from ..geometry.quadrature import Rule
from .conditions import Conditions
from .problem import Problem

KINDS = {"velocity": "vector", "pressure": "scalar", "stress": "tensor"}


class Blocks:
    """The matrices on all unknowns, boundary values included; `free` lists the other velocities.

    A = (∇u, ∇v)       B = (div v, q)    M = (p, q)
    E = (ε(u), ε(v))   C = (ε(v), τ)     M_stress = (σ, τ)

    `velocity`, `pressure` and `stress` are the spaces, whose `describe` names an unknown.
    A whole system has its unknowns in the order σ, u, p: the slices `s`, `u` and `p`.
    """

    def __init__(
        self, mesh: Mesh, elements: Elements, problem: Problem, counts: tuple[int, ...] = (2, 3)
    ) -> None:
        expect(mesh, Mesh, "mesh", "fl.unit_square(8)")
        expect(problem, Problem, "problem", "fl.Problem(velocity={'top': (1, 0)})")
        found = parse(elements, mesh.cell, counts)
        self.mesh, self.problem, self.name = mesh, problem, "/".join(e.name for e in found)
        self._work = f"{self.name} on {mesh.summary}"
        self.spaces = {name: Space(mesh, e, kind) for (name, kind), e in zip(KINDS.items(), found)}
        local = sum(space.local_size for space in self.spaces.values())
        self._matrix_bytes = 40 * len(mesh.cells) * local**2  # with their copies, as measured
        check_memory(self._matrix_bytes, self._work)
        self.velocity, self.pressure = self.spaces["velocity"], self.spaces["pressure"]
        self.s = slice(0, self.stress.size if len(found) == 3 else 0)
        self.u = slice(self.s.stop, self.s.stop + self.velocity.size)
        self.p = slice(self.u.stop, self.u.stop + self.pressure.size)
        self.conditions = Conditions(self.velocity, problem)
        self.free = np.flatnonzero(~self.conditions.fixed)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{space.size:,} {name}" for name, space in self.spaces.items())
        return f"<Blocks of {self._work}: {sizes} unknowns>"

    @property
    def stress(self) -> Space:
        if "stress" not in self.spaces:
            raise InputError(f"{self.name} has no stress. Name three elements, as in 'Q2/Q1/T15'.")
        return self.spaces["stress"]

    A = cached_property(lambda self: matrices.stiffness(self.velocity, None))
    B = cached_property(lambda self: matrices.divergence(self.velocity, self.pressure))
    M = cached_property(lambda self: matrices.mass(self.pressure))
    E = cached_property(lambda self: matrices.viscous(self.velocity))
    C = cached_property(lambda self: matrices.coupling(self.velocity, self.stress))
    M_stress = cached_property(lambda self: matrices.mass(self.stress))

    @cached_property
    def _keys(self) -> Array:
        """Each unknown's place in the nested dissection."""
        tree, Q = self.mesh.branches, self.pressure
        keys = np.zeros(self.p.stop, dtype=np.int64)
        keys[self.u] = dissection_keys(tree, self.velocity.dofs)
        keys[self.p] = dissection_keys(tree, Q.dofs, delay=not Q.base.continuous)
        if "stress" in self.spaces:
            keys[self.s] = dissection_keys(tree, self.stress.dofs)
        return keys

    @cached_property
    def unknowns(self) -> Array:
        """The free unknowns of the whole system, in the order of elimination."""
        free = np.r_[self.s, self.u.start + self.free, self.p]
        return free[self._keys[free].argsort(kind="stable")]

    def check_size(self) -> None:
        """Refuse a system whose factors would be too large, before anything is assembled."""
        factor_bytes = 10 * factor_entries(self._keys[self.unknowns], self.mesh.dim)
        check_memory(self._matrix_bytes + factor_bytes, self._work)

    @cached_property
    def closed(self) -> Array:
        """For each cell, the number of the closed piece that it is in, or -1 if its piece is open.

        A piece is closed when no free velocity crosses its boundary, which is to say Bᵀ 1 = 0.
        Its pressure is then fixed only up to a constant.
        """
        mesh, Q, count = self.mesh, self.pressure, len(self.mesh.cells)
        porous = ~self.conditions.held[mesh.cell_facets].all(axis=2)  # (c, f)
        cells = np.arange(count)[:, None]
        links = np.hstack(
            [count + Q.dofs, np.where(porous, count + Q.size + mesh.cell_facets, cells)]
        )
        piece = components(count + Q.size + len(mesh.facets), cells, links)[:count]
        ones = self._ones(piece)
        leak = abs(ones @ self.B) @ ~self.conditions.fixed
        is_closed = leak < 1e-12 * (ones @ abs(self.B).sum(axis=1))
        return np.where(is_closed, is_closed.cumsum() - 1, -1)[piece]

    def _ones(self, piece: Array) -> csr_array:
        """A row for each piece, with the coefficients of the pressure that is 1 there."""
        Q = self.pressure
        label, one = np.zeros(Q.size, dtype=int), np.zeros(Q.size)
        label[Q.dofs], one[Q.dofs] = piece[:, None], Q.base.one
        on = np.flatnonzero(label >= 0)
        return coo_array((one[on], (label[on], on)), shape=(piece.max() + 1, Q.size)).tocsr()

    def _saddle(self, rows: list[list], norms: list, bubbles: Array | None = None) -> Saddle:
        """`norms` has each field's inner product and the multiple of it to shift by."""
        constants = moved_right(self._ones(self.closed), self.p.start, self.p.stop)
        shifts = [factor * norm if factor else csr_array(norm.shape) for norm, factor in norms]
        scale = np.sqrt(np.concatenate([norm.diagonal() for norm, _ in norms]))
        return Saddle(stack(rows), diagonal(shifts), scale, self.unknowns, constants, bubbles)

    def two_field_system(self, nu: float, rule: Rule | None = None) -> Saddle:
        """Raviart (2.16), with the second equation's sign changed to make the matrix symmetric."""
        self.check_size()
        A = self.A if rule is None else matrices.stiffness(self.velocity, rule)
        rows = [
            [nu * A, -self.B.T],
            [-self.B, None],
        ]
        return self._saddle(rows, [(nu * self.A, SHIFT), (self.M / nu, -SHIFT)])

    def three_field_system(
        self,
        eta: float,
        alpha: float,
        beta: float,
        condense: bool = False,
        norm: csr_array | None = None,
    ) -> Saddle:
        """Zhou (1). Its first unknown is σ / √α, so that it is symmetric and α = 0 is allowed.

        `norm` is the velocity's inner product, for the shift; by default A.
        """
        self.check_size()
        M_stress, C = self.M_stress / (2 * eta), np.sqrt(alpha) * self.C
        rows = [
            [-M_stress, C, None],
            [C.T, 2 * (1 - alpha) * eta * self.E if alpha < 1 else None, -self.B.T],
            [None, -self.B, -beta * self.M if beta else None],
        ]
        norm = self.A if norm is None else norm
        norms = [(M_stress, 0), (eta * norm, SHIFT), (self.M / eta, -SHIFT)]
        count = self.stress.bubble_count * condense
        return self._saddle(rows, norms, self.stress.dofs[:, -count:] if count else None)


def blocks(mesh: Mesh, elements: Elements, problem: Problem | None = None) -> Blocks:
    """The matrices of a method, to look at or to build on. Without a problem, walls all round."""
    return Blocks(mesh, elements, Problem() if problem is None else problem)
