"""The data of a problem, and what its boundary conditions mean for the velocity's unknowns."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from .. import display
from ..arrays import Array
from ..checks import conditions as check
from ..checks import data as user
from .c_mesh import Mesh
from .d_points import Points
from .g_spaces import Space
from .h_fields import Field


@dataclass(frozen=True)
class Exact:
    """An exact solution, as functions of x, y(, z). Entry [k][d] of `gradient` is ∂u_k / ∂x_d.

    `stress` is needed only where it does not follow from the velocity: for a form of your own.
    """

    velocity: Any
    gradient: Any
    pressure: Any
    stress: Any = None


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Every vector is a tuple of constants, or a function of the arrays x, y(, z).

    force      per unit volume
    viscosity  η; in elasticity, the shear modulus. A form of your own states its own
    velocity   by boundary part; (None, 0) leaves u_x free. A later part wins where two meet
    traction   by boundary part; it acts on the components that no velocity prescribes
    elsewhere  the velocity on the rest of the boundary, applied last: by default a no-slip wall
    exact      the solution, if it is known, for `flow.errors()`

    Where the velocity is prescribed, the test function v is zero. Where it is free, v is not, and
    integrating the equation by parts leaves a term on the boundary. For `stokes`,

        (-η Δu + ∇p, v) = η (∇u, ∇v) - (p, div v) - ∫ t · v,     t = η ∂u/∂n - p n.

    The vector t is the traction, the force on the fluid for each unit of area. A given
    traction goes to the right-hand side, and is zero if none is given. One that depends on u stays
    in the form: friction, t = -k u, is `+ k * inner(u, v, on="bottom")`, on a wall along x that
    velocity={"bottom": (None, 0)} has freed.
    """

    force: Any = 0
    viscosity: float = 1.0
    velocity: Mapping[str, Any] = field(default_factory=dict)
    traction: Mapping[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    elsewhere: Any = 0
    exact: Exact | None = None

    def posed(self, equation: str, beta: float = 0.0) -> "Problem":
        """The data for the solver named `equation`. Only a manufactured problem's depend on it."""
        return self

    def on(self, mesh: Mesh) -> "Problem":
        """Likewise for a mesh, which may be plane or revolved."""
        return self

    def __post_init__(self) -> None:
        check.tidy_problem(self)

    __repr__ = display.problem


Entry = tuple[str, Array, Any]  # what to call it in a message, its facets, its data


class Conditions:
    """A problem's boundary conditions on a velocity space.

    fixed     for each unknown, whether it is prescribed
    values    for each unknown, its prescribed value, or 0
    held      for each facet and component, whether the velocity is prescribed there
    facets    those that carry a condition; `open` are those of them with a free component
    traction  the given traction, as a field on the facets
    """

    def __init__(self, space: Space, problem: Problem) -> None:
        mesh = space.mesh
        self.space, self.mesh = space, mesh
        self.velocities = [
            (f"velocity[{k!r}]", mesh.part(k), u) for k, u in problem.velocity.items()
        ]
        self.tractions = [
            (f"traction[{k!r}]", mesh.part(k), t) for k, t in problem.traction.items()
        ]
        named = [facets for _, facets, _ in self.velocities + self.tractions]
        self.facets = np.unique(np.concatenate([mesh.boundary_facets, *named]))
        rest = np.setdiff1d(mesh.boundary_facets, np.concatenate([mesh.axis, *named]))
        if len(rest):
            self.velocities.append(
                ("The velocity on the unnamed boundary", rest, problem.elsewhere)
            )

        values = np.full((mesh.dim, space.node_count), np.nan)  # NaN stands for "free"
        winner = np.full((len(mesh.facets), mesh.dim), -1)  # (f, k): the entry that prescribes it
        for entry, (name, facets, data) in enumerate(self.velocities):
            cells, local = mesh.sides(facets)
            side, node = np.nonzero(space.base.on_facet[local])  # each node on each of the facets
            given = space.sample(data, cells[side], node, name, free=True)  # (node, k)
            numbers = space.nodes[cells[side], node]  # the same nodes, as the space numbers them
            row, k = np.nonzero(~np.isnan(given))
            values[k, numbers[row]] = given[row, k]
            winner[mesh.cell_facets[cells, local][side[row]], k] = entry
        self.held = winner >= 0
        if mesh.is_revolved:  # on the axis u_y = 0, and nothing else
            values[1, check.nodes_on_axis(space, values)] = 0
            self.held[mesh.axis, 1] = True
        self.fixed, self.values = ~np.isnan(values.ravel()), np.nan_to_num(values.ravel())
        self.open = self.facets[~self.held[self.facets].all(axis=1)]
        check.check_entries(self, problem, winner, rest)

    @property
    def traction(self) -> Field:
        return Field(self.mesh, lambda points: on_parts(self.tractions, points), (self.mesh.dim,))


def on_parts(entries: list[Entry], points: Points) -> Array:
    """The entries' data at points on facets, and 0 off their parts. The later wins. (c, q, k)"""
    values = np.zeros_like(points.x)
    for name, facets, data in entries:
        on = np.isin(points.facets, facets, kind="table")
        if on.any():
            given = user.evaluate(data, points.x[on], (points.mesh.dim,), name, free=True)
            values[on] = np.where(np.isnan(given), values[on], given)
    return values
