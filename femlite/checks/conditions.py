"""What a problem and its boundary conditions must satisfy."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from . import InputError, positive, warn
from .data import depends_on_position
from .domain import MEANT, misfit, place

if TYPE_CHECKING:
    from ..core.g_spaces import Space
    from ..core.k_conditions import Conditions, Problem
    from ..core.l_solve import System


def tidy_problem(problem: "Problem") -> None:
    """Check a new problem's data, and keep copies that cannot be changed."""
    if callable(problem.viscosity):
        raise InputError(
            "A problem's viscosity is one number: it cannot vary in space. For one that does, "
            "write the weak form yourself and pass it to fl.solve, as lesson 14 does."
        )
    object.__setattr__(problem, "viscosity", positive(problem.viscosity, "viscosity"))
    object.__setattr__(problem, "force", 0 if problem.force is None else problem.force)
    for name in ("velocity", "traction"):
        parts = {} if getattr(problem, name) is None else getattr(problem, name)
        if not isinstance(parts, Mapping):
            raise InputError(
                f"{name} must map boundary parts to values, as in {name}={{'top': (1, 0)}}. "
                "One velocity for the whole boundary is given as elsewhere=..."
            )
        object.__setattr__(problem, name, MappingProxyType(dict(parts)))


def check_entries(conditions: "Conditions", problem: "Problem", winner: Array, rest: Array) -> None:
    """winner[f, k] is the velocity entry that prescribes a component, and `rest` has no name."""
    held = conditions.held
    if fault := misfit(conditions.mesh, rest):
        warn(fault)
    if conditions.mesh.is_revolved:
        _warn_of_data_on_axis(conditions, winner)
    for name in problem.traction:
        if name in problem.velocity and held[conditions.mesh.part(name)].all():
            raise InputError(
                f"{name!r} has both a velocity and a traction, so the traction would do "
                "nothing. Drop one, or write None for the components that it should move."
            )
    for entry, (name, facets, _) in enumerate(conditions.velocities):
        if (winner[facets] > entry).all():
            warn(f"{name} has no effect, since later entries cover all of it. Put it last.")
    for name, facets, _ in conditions.tractions:
        if held[facets].all():
            warn(
                f"{name} has no effect, since a velocity is prescribed on all of it. Give "
                "that velocity a smaller part, with mesh.mark."
            )


def _warn_of_data_on_axis(conditions: "Conditions", winner: Array) -> None:
    """The axis is a line in space: it has no area, and in the limit it cannot hold the fluid."""
    axis = conditions.mesh.axis
    if (entry := winner[axis, 0].max(initial=-1)) >= 0:
        warn(
            f"{conditions.velocities[entry][0]} prescribes u_x on the axis, which is inside the "
            "fluid. That acts as a wire whose thickness depends on the mesh. Leave the axis out "
            "of the part, or give it (None, 0)."
        )
    for name, facets, traction in conditions.tractions:
        if np.isin(facets, axis).all() and (depends_on_position(traction) or np.any(traction)):
            warn(f"{name} has no effect, since the axis has no area. Give a force, or drop it.")


def nodes_on_axis(space: "Space", values: Array) -> Array:
    """Which nodes lie on the axis. values[k, node] is the prescribed velocity, or NaN."""
    y, speed = space.positions[:, 1], abs(np.nan_to_num(values)).max()
    on_axis = y <= 1e-14 * y.max()
    if (wrong := on_axis & (abs(values[1]) > 1e-9 * speed + 1e-15)).any():
        raise InputError(
            f"The radial velocity u_y is prescribed as {values[1, wrong][0]:g} at "
            f"{place(space.positions[wrong][0])}, on the axis, where it can only be 0. Give one "
            "that vanishes at y = 0. The axis itself needs no condition."
        )
    return on_axis


def blame_the_mesh(system: "System", kind: type[InputError] = InputError) -> str:
    """Call this before refusing a problem, in case a hidden wall is the true cause.

    A slit that the problem names is legal, but may have come into a group of walls unnoticed. So
    the words returned, to end the refusal with, say where it is.
    """
    mesh, problem = system.mesh, system.problem
    named = [mesh.part(name) for name in [*problem.velocity, *problem.traction]]
    if fault := misfit(mesh, np.setdiff1d(mesh.boundary_facets, np.concatenate([[], *named]))):
        raise kind(f"The problem has no single solution on this mesh. {fault}")
    fault = misfit(mesh, mesh.boundary_facets).partition(MEANT)[0]
    return fault and f"\nOr the cause may be a slit, in a part that the problem names. {fault}"


def warn_of_leaks(system: "System") -> None:
    """Two kinds of wall let fluid through, though every prescribed value is met."""
    mesh, conditions = system.mesh, system.conditions
    inner = len(conditions.facets) > len(mesh.boundary_facets)
    if not inner and not conditions.held[conditions.open].any():
        return
    for name, facets, _ in conditions.velocities:
        cells, local = mesh.sides(facets)
        sides, normals = mesh.cell_facets[cells, local], mesh.normals(cells, local)
        held = conditions.held[sides]  # (c, k)
        crosses = abs(normals) > 1e-5 * np.linalg.norm(normals, axis=1, keepdims=True)
        stopped, free = (crosses & held).any(axis=1), (crosses & ~held).any(axis=1)
        slanted = stopped & free & _at_rest(system, cells, local)
        if slanted.any():
            warn(
                f"{name} lets fluid through near {_middle(system, sides[slanted][0])}: None frees "
                "a Cartesian component, and this wall is slanted. For a slip wall, u·n = 0, use "
                "Nitsche's method with fl.solve, as lesson 14 does."
            )
        walls = np.flatnonzero(~free)[sides[~free].argsort()]
        twice = np.flatnonzero(np.diff(sides[walls]) == 0)  # a facet with a cell on each side
        here, there = (system.spaces["pressure"].dofs[cells[walls[twice + k]]] for k in (0, 1))
        if (joined := (here[:, :, None] == there[:, None]).any(axis=(1, 2))).any():
            pair = "P2+/P1disc" if mesh.cell.is_simplex else "Q2/P1disc"
            warn(
                f"{name} is a wall inside the mesh, at "
                f"{_middle(system, sides[walls[twice[joined][0]]])}, but the pressure of "
                f"{system.name} cannot jump across it, so fluid leaks through. Use a "
                f"discontinuous pressure, as in {pair!r}, or give the wall a thickness."
            )


def _middle(system: "System", facet: int) -> str:
    return place(system.mesh.points[system.mesh.facets[facet]].mean(axis=0))


def _at_rest(system: "System", cells: Array, local: Array) -> Array:
    """Whether these sides of cells are meant as walls: nothing moves or loads them."""
    V, conditions = system.spaces["velocity"], system.conditions
    moves = conditions.values.reshape(system.mesh.dim, -1).any(axis=0)[V.nodes[cells]]
    still = ~(moves & V.base.on_facet[local]).any(axis=1)
    for _, facets, traction in conditions.tractions:
        if depends_on_position(traction) or np.any(traction):
            still &= ~np.isin(system.mesh.cell_facets[cells, local], facets)
    return still
