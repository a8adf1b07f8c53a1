"""What a discrete problem must satisfy if it is to have one solution, and why it may not."""

from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Array, components
from ..core.c_mesh import Mesh
from ..core.d_points import on_facets
from ..core.h_fields import Field, as_field
from ..core.k_conditions import Problem, on_parts
from ..matrices.cache import gram
from . import InputError, SingularError, check_memory, expect, finite, warn
from .conditions import blame_the_mesh, warn_of_leaks
from .geometry import check_velocity_element
from .names import Elements, parse

if TYPE_CHECKING:
    from ..core.l_solve import System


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
    _check_balance(system)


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
                "which is therefore a no-slip wall. For a wall along x that the fluid slides on, "
                "give velocity={'name': (None, 0)}. If the form itself keeps the fluid from "
                "crossing, or the part is open, give traction={'name': 0}."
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
            blame_the_mesh(system, SingularError)
            loose = [name for name, size in zip("xyz"[:dim], abs(both).max(axis=0)) if size < 1e-9]
            slides = np.linalg.matrix_rank(both[:, :dim], 1e-9) < dim
            motion = f"slide in {' and '.join(loose)}" if loose else "slide" if slides else "rotate"
            body = "A piece of the mesh" if piece.max() else "The body"
            raise SingularError(
                f"{body} is free to move rigidly: it can {motion}, so the velocity is "
                "undetermined. Prescribe more velocity components on some boundary part."
            )


def _sources(system: "System") -> tuple[Array, Array]:
    """The volume that a form's own data put into each closed piece, net and in all."""
    K, F = system._first
    p, ones = system.slices["pressure"], system._closed.ones
    known = F - K @ system.start
    if abs(known[p]).sum() <= 1e-10 * (abs(K[p]) @ abs(system.start)).sum():
        return np.zeros(ones.shape[0]), np.zeros(ones.shape[0])
    # The mass equation may be any multiple of (div u, q). The velocity (x, 0) shows which.
    V, Q = system.spaces["velocity"], system.spaces["pressure"]
    stretch, one = np.zeros(system.size), ones.sum(axis=0)[p]
    stretch[: V.node_count] = V.positions[:, 0] - V.positions[:, 0].mean()
    multiple = np.median((K @ stretch)[p][one != 0] / (gram(Q, False) @ one)[one != 0]) or np.inf
    return -(ones @ known) / multiple, abs(ones) @ abs(known / multiple)


def _check_balance(system: "System") -> None:
    """What flows into a closed piece must flow out.

    The data themselves are tested, since their interpolant never balances exactly. Two rules show
    how much of an imbalance may be quadrature error.
    """
    conditions, closed = system.conditions, system._closed.floating
    if closed.max() < 0:
        return
    sources, gross = _sources(system)
    net, allowed = -sources, 1e-3 * gross
    if conditions.values.any():
        fluxes = []
        for degree in (9, 17):
            points = on_facets(system.mesh, conditions.facets, degree)
            u = on_parts(conditions.velocities, points)
            fluxes.append(np.einsum("cq,cqd,cqd->c", points.weights, u, points.normals))
        speed = (points.weights * np.linalg.norm(u, axis=2)).sum(axis=1)
        slack = 1e-3 * abs(fluxes[1]) + 3 * abs(fluxes[1] - fluxes[0]) + 1e-9 * speed
        net += np.bincount(closed[points.cells] + 1, fluxes[1])[1:]
        allowed += np.bincount(closed[points.cells] + 1, slack)[1:]
    if (wrong := net[abs(net) > allowed]).size:
        blame_the_mesh(system)
        wrong *= 2 * np.pi if system.mesh.is_revolved else 1
        others = " and the sources in the mass equation" if gross.any() else ""
        raise InputError(
            f"The prescribed velocities{others} "
            f"give a net {'out' if wrong[0] > 0 else 'in'}flow of {abs(wrong[0]):.4g}, but the "
            "domain is closed and the fluid incompressible. Balance the flux, or open an outlet "
            "with traction={'name': (0, 0)}."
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
