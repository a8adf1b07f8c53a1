"""What a discrete problem must satisfy if it is to have one solution, and why it may not."""

from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Array, components
from ..core.c_mesh import Mesh
from ..core.h_fields import Field, as_field
from ..core.k_conditions import Problem
from . import InputError, SingularError, check_memory, expect, finite, warn
from .balance import check_balance
from .conditions import blame_the_mesh, warn_of_leaks
from .geometry import check_velocity_element
from .names import Elements, parse

if TYPE_CHECKING:
    from ..core.l_solve import System

FREE_LEVEL = (
    "The domain is closed, so nothing sets the pressure's level, and in this form other terms "
    "depend on that level. The elements are not at fault.\nThe pressure returned has a mean near "
    "zero. To choose another, open an outlet, or add - 1e-6 * inner(p - mean, q) to - (div u, q)."
)


def elements_for(
    mesh: Mesh, elements: Elements, problem: Problem, counts: tuple[int, ...] = (2, 3)
) -> list[Any]:
    """The elements, once the arguments are known to be in the right order."""
    expect(mesh, Mesh, "mesh", "fl.unit_square(8)")
    expect(problem, Problem, "problem", "fl.Problem(velocity={'top': (1, 0)})")
    found = parse(elements, mesh.cell, counts)
    check_velocity_element(mesh, found[0])
    return found


def posed(
    mesh: Mesh, elements: Elements, problem: Problem, equation: str, beta: float = 0.0
) -> tuple[list[Any], Problem]:
    """The elements and the problem for one of the papers' solvers."""
    counts = (3,) if equation == "three_field" else (2,)
    return elements_for(mesh, elements, problem, counts), problem.posed(equation, beta)


def tested(
    mesh: Mesh, elements: Elements, problem: Problem | None, counts: tuple[int, ...]
) -> tuple[list[Any], Problem]:
    """The same for an inf-sup check, which by default has walls all round."""
    problem = Problem() if problem is None else problem
    return elements_for(mesh, elements, problem, counts), problem


def force(problem: Problem, mesh: Mesh) -> Field:
    return as_field(mesh, problem.force, (mesh.dim,), "force")


def check_matrix_size(system: "System", factor_bytes: float = 0, per_entry: int = 36) -> None:
    """`per_entry` bytes go with each entry of the cells' matrices, for its copies and indices."""
    local = sum(space.local_size for space in system.spaces.values())
    matrix_bytes = per_entry * len(system.mesh.cells) * local**2
    check_memory(matrix_bytes + factor_bytes, f"{system.name} on {system.mesh.summary}")


def vector(x: Any, size: int) -> Array:
    """A value for every unknown; by default zero."""
    x = np.zeros(size) if x is None else finite(x, "The unknowns x")
    if x.shape != (size,):
        raise InputError(
            f"x must hold all {size} unknowns, not an array of shape {x.shape}. Begin with "
            "x = system.boundary_values.copy(), and fill in x[system.free]."
        )
    return x


def finite_at_start(system: "System", K: csr_array, F: Array) -> tuple[csr_array, Array]:
    if not (np.isfinite(F).all() and np.isfinite(K.data).all()):
        where = "the flow `start`" if system.start.any() else "rest, where Newton's method starts"
        cure = (
            f" at {where}. A law such as dot(e, e)**-0.2 is infinite where e = 0: write "
            "(1e-8 + dot(e, e))**-0.2, or pass another flow as start=."
        )
        if system.is_linear:
            cure = ". Look in its coefficients for a division by zero or a negative number's root."
        raise InputError(f"The form is infinite or NaN{cure}")
    return K, F


def check_solvable(system: "System") -> None:
    _warn_of_idle_terms(system)
    warn_of_leaks(system)
    check_anchored(system)
    check_balance(system)


def _warn_of_idle_terms(system: "System") -> None:
    """A condition that a form states on a part does nothing if that part is still a wall."""
    mesh, problem, v = system.mesh, system.problem, system._symbols[len(system.spaces)]
    named = [mesh.part(name) for name in [*problem.velocity, *problem.traction]]
    for term in system._terms:
        if term.facets is None or term.tests != [v] or not len(term.facets):
            continue
        held = system.conditions.held[term.facets].all()
        if held and not np.isin(term.facets, np.concatenate([[], *named])).any():
            return warn(
                "A boundary term of the form has no effect: the problem does not name its part, "
                "so the velocity is prescribed there, by default as a no-slip wall. For a wall "
                "along x that the fluid slides on, give velocity={'name': (None, 0)}. If the form "
                "itself keeps the fluid from crossing, or the part is open, give "
                "traction={'name': 0}."
            )


def check_anchored(system: "System") -> None:
    """No piece of the mesh may have a rigid motion that the conditions allow and no term feels."""
    V, dim, fixed = system.spaces["velocity"], system.mesh.dim, system.conditions.fixed
    if system.conditions.held[system.mesh.boundary_facets].all():
        return
    piece = components(V.node_count, V.nodes[:, :1], V.nodes)
    for label in range(piece.max() + 1):
        nodes = np.flatnonzero(piece == label)
        x = V.positions[nodes] - V.positions[nodes[0]]
        x, e = x / (np.ptp(x, axis=0).max() or 1), np.eye(dim)[:, :, None]
        turns = [x[:, a] * e[b] - x[:, b] * e[a] for a, b in combinations(range(dim), 2)]
        motions = np.column_stack([(m + 0 * x.T).ravel() for m in [*e, *turns]])  # (dof, motion)
        dofs = (V.node_count * np.arange(dim)[:, None] + nodes).ravel()
        held = np.vstack([motions[fixed[dofs]], np.zeros(motions.shape[1])])
        if np.linalg.matrix_rank(held, 1e-9) == motions.shape[1]:
            continue
        columns = system._first[0][system.free][:, dofs]
        felt = (columns @ motions) / (abs(columns).sum(axis=1)[:, None] + 1e-300)
        both = np.vstack([held, felt])
        if np.linalg.matrix_rank(both, 1e-9) < motions.shape[1]:
            slit = blame_the_mesh(system, SingularError)
            loose = [name for name, size in zip("xyz"[:dim], abs(both).max(axis=0)) if size < 1e-9]
            slides = np.linalg.matrix_rank(both[:, :dim], 1e-9) < dim
            motion = f"slide in {' and '.join(loose)}" if loose else "slide" if slides else "rotate"
            body = "A piece of the mesh" if piece.max() else "The body"
            raise SingularError(
                f"{body} is free to move rigidly: it can {motion}, so the velocity is "
                f"undetermined. Prescribe more velocity components on some boundary part.{slit}"
            )


def undetermined(system: "System", field: str) -> SingularError:
    modes = "some divergence-free modes"
    start = f"{system.name} leaves the {field} undetermined"
    if field == "stress":
        cause = "its equation needs a term such as inner(sigma, tau)."
    elif "stress" not in system.spaces:
        cause = (
            f"no viscous term gives energy to {modes}. Look for a missing term, or use a "
            "quadrature rule that meets Raviart's Hypothesis H.2 (i), or a velocity with more "
            "continuity."
        )
    elif not system.spaces["velocity"].base.conforming:
        cause = (
            "the stress inf-sup condition (Ruas 6) fails, or Korn's inequality, as it can for a "
            "nonconforming velocity. Use a conforming one, such as P2."
        )
    else:
        cause = (
            f"no stress feels the strain of {modes}, so the stress inf-sup condition (Ruas 6) "
            "fails. Use a richer stress space, or alpha < 1."
        )
    return SingularError(f"{start}: {cause}\nThe matrix is singular, so nothing was solved.")


def not_unique(name: str, count: int) -> str:
    modes = f"{count} spurious pressure mode{'s' * (count > 1)}"
    example = ", the checkerboard," if count == 1 and name.startswith("Q1/Q0") else ""
    return (
        f"{name} has {modes}{example} on this mesh: the pressure inf-sup condition fails, "
        "and the pressure is not unique.\nThe one returned has no part in those modes. "
        "fl.inf_sup(mesh, elements).plot() shows them. A channel 10,000 times longer than wide "
        "is flagged too, whatever the elements."
    )
