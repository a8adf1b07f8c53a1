"""From a weak form to a flow.

Put each basis function in the place of the test function, and the form becomes equations
F(x) = 0 for the vector x of all the coefficients. Newton's method solves them. If the form is
linear, then F(x) = K x - b, and the first step is the answer.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from .. import display
from ..arrays import Array
from ..checks import forms as check_form
from ..checks import systems as check
from ..checks.names import Elements
from ..checks.pieces import closed_pieces
from ..matrices import cache
from ..results.flow import Flow, coefficients_of, make_flow
from ..solvers.linear import Solver
from ..solvers.safeguards import Safeguards
from . import j_assembly as assembly
from .b_quadrature import Rule
from .c_mesh import Mesh
from .g_spaces import Space
from .i_forms import OUTLETS, Integral, Symbol, inner
from .k_conditions import Conditions, Problem

Form = Callable[..., Integral]
FIELDS = {"velocity": "vector", "pressure": "scalar", "stress": "tensor"}


class System:
    """The equations F(x) = form - (force, v) - ∫ traction · v = 0, on all the unknowns.

    spaces, slices   each field's space, and where its coefficients are in x: u, then p, then σ
    free             the unknowns to solve for; the rest are prescribed velocities
    boundary_values  a vector x with the prescribed values, and zeros in the free places
    start            the vector of the flow `start`, or zero

    `rule` is a quadrature rule for the force.
    """

    def __init__(
        self,
        mesh: Mesh,
        elements: Elements,
        form: Form,
        problem: Problem,
        *,
        start: Flow | None = None,
        rule: Rule | str | None = None,
    ) -> None:
        found = check.elements_for(mesh, elements, problem)  # "P2/P1", looked up in f_catalogue
        problem = problem.on(mesh)
        self.mesh, self.problem, self.name = mesh, problem, "/".join(e.name for e in found)
        self.spaces = {name: Space(mesh, e, FIELDS[name]) for name, e in zip(FIELDS, found)}
        check.check_matrix_size(self)
        self.slices, self.size = {}, 0
        for name, space in self.spaces.items():
            self.slices[name] = slice(self.size, self.size + space.size)
            self.size += space.size

        self.conditions = Conditions(self.spaces["velocity"], problem)
        self.boundary_values = np.zeros(self.size)
        self.boundary_values[self.slices["velocity"]] = self.conditions.values
        self.free = np.delete(np.arange(self.size), np.flatnonzero(self.conditions.fixed))
        self.start = np.zeros(self.size) if start is None else coefficients_of(start, self)

        names = iter(check_form.argument_names(form, list(self.spaces)))
        self._symbols = [  # u, p, v, q
            Symbol(space, next(names), is_test, self.slices[field].start, self.size)
            for is_test in (False, True)
            for field, space in self.spaces.items()
        ]
        v = self._symbols[len(self.spaces)]
        equations = check_form.complete(form(*self._symbols), self._symbols)
        equations -= inner(check.force(problem, mesh), v, rule=rule)
        if problem.traction:
            equations -= inner(self.conditions.traction, v, on=self.conditions.open)
        outlets = np.intersect1d(self.conditions.open, mesh.boundary_facets)
        terms = [replace(t, facets=outlets) if t.facets is OUTLETS else t for t in equations.terms]
        self._terms = [term for term in terms if term.factor != 0]
        self._linear = [term for term in self._terms if term.is_linear]
        self._nonlinear = [term for term in self._terms if not term.is_linear]
        self.is_linear = not self._nonlinear

    # The linear terms are assembled once, as K x - b.

    @cached_property
    def _K(self) -> csr_array:
        return cache.linear_matrix(self._linear, self.size)  # assembly.matrix, with a cache

    @cached_property
    def _b(self) -> Array:
        return -assembly.vector(self._linear, self.size)

    def residual(self, x: Array | None = None) -> Array:
        """F(x), by default at x = 0. A linear form's load vector is -residual()."""
        x = check.vector(x, self.size)
        return self._K @ x - self._b + assembly.vector(self._nonlinear, self.size, x)

    def matrix(self, x: Array | None = None) -> csr_array:
        """The derivative of F at x, by default at x = 0. Row i belongs to test function i."""
        x = check.vector(x, self.size)
        return self._K + assembly.matrix(self._nonlinear, self.size, x)

    def flow(self, x: Array) -> Flow:
        """The fields whose coefficients are x. A pressure with a free constant gets mean zero."""
        return make_flow(self, check.vector(x, self.size))

    @cached_property
    def _first(self) -> tuple[csr_array, Array]:
        """The matrix and the residual at the start, which the checks look at too."""
        with np.errstate(all="ignore"):  # a NaN is reported by the check, with its cause
            K = self._K if self.is_linear else self.matrix(self.start)
            return check.finite_at_start(self, K, self.residual(self.start))

    _closed = cached_property(closed_pieces)  # where the pressure has a free constant
    __repr__ = display.system


def solve(
    mesh: Mesh,
    elements: Elements,
    form: Form,
    problem: Problem,
    *,
    start: Flow | None = None,
    tolerance: float = 1e-10,
    max_steps: int = 200,
) -> Flow:
    """Find the fields for which `form` equals the problem's force and tractions, for all test
    functions, with the problem's velocities.

    form       a function of (u, p, v, q) or, with three elements, of (u, p, sigma, v, q, tau).
               It states its own viscosity: `problem.viscosity` is not read
    start      for a nonlinear form, a flow from which Newton's method starts, in place of rest
    tolerance  the relative residual to reach, within `max_steps`; `flow.history` has each step's
    """
    safeguards = Safeguards(tolerance, max_steps)
    return solution(System(mesh, elements, form, problem, start=start), safeguards)


def solution(
    system: System, safeguards: Safeguards | None = None, condense: bool = False, **facts: Any
) -> Flow:
    """Solve a system. `facts` only tell the flow what its stress is, for its errors and forces."""
    solver = Solver(system, condense)
    check.check_solvable(system)
    K, F = system._first  # system.matrix and system.residual at the start: this is the assembly

    # The first step. Its prescribed entries are known: they take x to the boundary values. So
    # their part of K step = -F goes to the right-hand side, and the free entries are solved for.
    step = system.boundary_values - system.start
    step[system.free] = 0
    step += solver.solve(K, -F - K @ step)
    x = system.start + step

    if not system.is_linear:
        safeguards = safeguards or Safeguards()
        x = safeguards.run(newton, system, solver, x)  # newton(system, solver, x, ...), watched
        facts["history"] = tuple(safeguards.history)
    return make_flow(system, x, spurious=solver.spurious, **facts)


def newton(system: System, solver: Solver, x: Array, safeguards: Safeguards) -> Array:
    """Newton's method, from an x that has the boundary values."""
    F = system.residual(x)
    while not safeguards.converged(x, F):
        step = solver.solve(system.matrix(x), -F)
        x, F = safeguards.advance(system, x, step)  # x + step and F there; less, if that overshoots
    return x
