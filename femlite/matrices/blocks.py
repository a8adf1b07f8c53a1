"""The matrices of the three papers' bilinear forms, by their letters in the lessons."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from .. import display
from ..arrays import Array
from ..checks import InputError
from ..checks.names import Elements
from ..core.b_quadrature import Rule
from ..core.c_mesh import Mesh
from ..core.g_spaces import Space
from ..core.i_forms import Integral, div, grad, inner, strain
from ..core.k_conditions import Problem
from ..core.l_solve import System
from ..solvers.linear import Solver
from ..solvers.plan import Plan
from ..solvers.saddle import Saddle
from .cache import linear_matrix


class Blocks:
    """The matrices on all unknowns, boundary values included; `free` lists the other velocities.

    A = (∇u, ∇v)       B = (div v, q)    M = (p, q)
    E = (ε(u), ε(v))   C = (ε(v), τ)     M_stress = (σ, τ)

    `velocity`, `pressure` and `stress` are the spaces, whose `describe` names an unknown.
    A whole system has its unknowns in the order σ, u, p: the slices `s`, `u` and `p`.
    """

    def __init__(self, mesh: Mesh, elements: Elements, problem: Problem) -> None:
        self._system = system = System(mesh, elements, _divergence_only, problem)
        self.mesh, self.problem, self.name = mesh, problem, system.name
        self.spaces, self.conditions = system.spaces, system.conditions
        self.velocity, self.pressure = self.spaces["velocity"], self.spaces["pressure"]
        self.s = slice(0, system.size - system.slices["pressure"].stop)
        self.u = slice(self.s.stop, self.s.stop + self.velocity.size)
        self.p = slice(self.u.stop, system.size)
        self.free = np.flatnonzero(~self.conditions.fixed)

    @property
    def stress(self) -> Space:
        if "stress" not in self.spaces:
            raise InputError(f"{self.name} has no stress. Name three elements, as in 'Q2/Q1/T15'.")
        return self.spaces["stress"]

    def _block(self, test: Space, trial: Space, form: Callable[..., Integral]) -> csr_array:
        symbols = {(s.space, s.is_test): s for s in self._system._symbols}
        v, u = symbols[test, True], symbols[trial, False]
        whole = linear_matrix(form(u, v).terms, v.total)
        return whole[v.start : v.start + test.size, u.start : u.start + trial.size]

    @cached_property
    def A(self) -> csr_array:
        return self._block(self.velocity, self.velocity, lambda u, v: inner(grad(u), grad(v)))

    @cached_property
    def B(self) -> csr_array:
        return self._block(self.pressure, self.velocity, lambda u, q: inner(div(u), q))

    @cached_property
    def E(self) -> csr_array:
        return self._block(self.velocity, self.velocity, lambda u, v: inner(strain(u), strain(v)))

    @cached_property
    def C(self) -> csr_array:
        return self._block(self.stress, self.velocity, lambda u, tau: inner(strain(u), tau))

    M = cached_property(lambda self: self._block(self.pressure, self.pressure, inner))
    M_stress = cached_property(lambda self: self._block(self.stress, self.stress, inner))
    __repr__ = display.system

    # The whole system, in the order σ, u, p. `fl.System` does the same for any form.

    @property
    def closed(self) -> Array:
        """For each cell, the number of its closed piece, or -1 if its piece is open."""
        return self._system._closed.label

    @cached_property
    def unknowns(self) -> Array:
        """The free unknowns, in the order of elimination."""
        return (self._plan.order + self.s.stop) % self.p.stop

    _plan = cached_property(lambda self: Plan(self._system))

    def check_size(self) -> None:
        """Refuse a system whose factors would be too large."""
        self._plan.check_whole()

    def _saddle(self, form: Callable[..., Integral], eta: float) -> Saddle:
        self.check_size()
        system, solver = self._system, Solver(self._system)
        K = linear_matrix(form(*system._symbols).terms, system.size)
        saddle = solver.saddle(K, np.full(len(self.mesh.cells), eta))
        old = np.roll(np.arange(system.size), self.s.stop)
        return Saddle(
            K[old][:, old], saddle.shift[old][:, old], saddle.scale[old], saddle.row_scale[old],
            self.unknowns, saddle.constants[:, old],
        )  # fmt: skip

    def two_field_system(self, nu: float, rule: Rule | None = None) -> Saddle:
        """Raviart (2.16), as a symmetric `matrix` with a method `solve`."""
        viscous = lambda u, v: nu * inner(grad(u), grad(v), rule=rule)
        return self._saddle(lambda u, p, v, q: viscous(u, v) + _divergence_only(u, p, v, q), nu)

    def three_field_system(
        self,
        eta: float,
        alpha: float,
        beta: float,
        condense: bool = False,
        norm: csr_array | None = None,
    ) -> Saddle:
        """Zhou (1), likewise. Its first unknown is σ / √α. The last two arguments do nothing."""

        def form(u: Any, p: Any, sigma: Any, v: Any, q: Any, tau: Any) -> Integral:
            coupling = inner(strain(u), tau) + inner(sigma, strain(v))
            solvent = 2 * (1 - alpha) * eta * inner(strain(u), strain(v))
            own = inner(sigma, tau) / (2 * eta) + beta * inner(p, q)
            return np.sqrt(alpha) * coupling + solvent - own + _divergence_only(u, p, v, q)

        return self._saddle(form, eta)


def _divergence_only(*symbols: Any) -> Integral:
    (u, p, *sigma), (v, q, *tau) = symbols[: len(symbols) // 2], symbols[len(symbols) // 2 :]
    return -inner(p, div(v)) - inner(div(u), q) + sum(0 * inner(*pair) for pair in zip(sigma, tau))


def blocks(mesh: Mesh, elements: Elements, problem: Problem | None = None) -> Blocks:
    """The matrices of a method, to look at or to build on. Without a problem, walls all round."""
    return Blocks(mesh, elements, Problem() if problem is None else problem)
