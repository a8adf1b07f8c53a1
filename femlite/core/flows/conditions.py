"""A problem's boundary conditions on a velocity space, and the checks that they make sense."""

from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from ..arrays import Array, components
from ..checks import InputError, SingularError, warn
from ..data import evaluate
from ..discrete.fields import DATA_DEGREE
from ..discrete.spaces import Space
from ..geometry.points import Points, on_facets
from .problem import Problem

Entry = tuple[str, Array, Any]  # what to call it in a message, its facets, its data


class Conditions:
    """Which velocity unknowns are prescribed, their values, and the load that tractions make."""

    def __init__(self, space: Space, problem: Problem) -> None:
        self.space, self.mesh = space, (mesh := space.mesh)
        self.velocities, self.tractions = (
            [(f"{kind}[{name!r}]", mesh.part(name), data) for name, data in parts.items()]
            for kind, parts in [("velocity", problem.velocity), ("traction", problem.traction)]
        )
        named = np.concatenate(
            [np.zeros(0, int), *(e[1] for e in self.velocities + self.tractions)]
        )
        self.facets = np.union1d(mesh.boundary_facets, named)  # all that carry a condition
        if (rest := np.setdiff1d(mesh.boundary_facets, named)).size:
            self.velocities.append(
                ("The velocity on the unnamed boundary", rest, problem.elsewhere)
            )

        values = np.full((mesh.dim, space.node_count), np.nan)
        winner = np.full((len(mesh.facets), mesh.dim), -1)  # (f, k): the entry that prescribes it
        for entry, (name, facets, data) in enumerate(self.velocities):
            cells, local = mesh.sides(facets)
            side, node = np.nonzero(space.base.on_facet[local])
            given = space.sample(data, cells[side], node, name, free=True)  # (node, k)
            row, k = np.nonzero(~np.isnan(given))
            values[k, space.nodes[cells[side], node][row]] = given[row, k]
            winner[mesh.cell_facets[cells, local][side[row]], k] = entry
        self.held = winner >= 0
        self.fixed, self.values = ~np.isnan(values.ravel()), np.nan_to_num(values.ravel())
        self.open = self.facets[~self.held[self.facets].all(axis=1)]
        for name in problem.traction:
            if name in problem.velocity and self.held[mesh.part(name)].all():
                raise InputError(
                    f"{name!r} has both a velocity and a traction, so the traction would do "
                    "nothing. Drop one, or write None for the components that it should move."
                )
        self._warn_of_idle_entries(winner)
        self._warn_of_a_seam(rest)

    def _warn_of_idle_entries(self, winner: Array) -> None:
        for entry, (name, facets, _) in enumerate(self.velocities):
            if (winner[facets] > entry).all():
                warn(f"{name} has no effect, since later entries cover all of it. Put it last.")
        for name, facets, _ in self.tractions:
            if self.held[facets].all():
                warn(
                    f"{name} has no effect, since a velocity is prescribed on all of it. Give "
                    "that velocity a smaller part, with mesh.mark."
                )

    def _warn_of_a_seam(self, unnamed: Array) -> None:
        """Two meshes stacked side by side look like one, but have a wall between them."""
        x = self.mesh.points
        middles = x[self.mesh.facets[unnamed]].mean(axis=1)
        _, first, count = np.unique(
            ((middles - x[0]) / np.ptp(x, axis=0)).round(10),
            axis=0,
            return_index=True,
            return_counts=True,
        )
        if (count > 1).any():
            warn(
                f"Cells touch at {tuple(middles[first[count.argmax()]].tolist())} without sharing "
                "points, so there is a wall between them. Merge the repeated points or, if the "
                "wall is meant, mark it and give it a condition."
            )

    def gather(self, entries: list[Entry], degree: int) -> tuple[Points, Array]:
        """Points on all the facets, and the entries' data there: the later wins. (c, q, k)"""
        points = on_facets(self.mesh, self.facets, degree)
        values = np.zeros_like(points.x)
        for name, facets, data in entries:
            on = np.isin(points.facets, facets, kind="table")
            given = evaluate(data, points.x[on], (self.mesh.dim,), name, free=True)
            values[on] = np.where(np.isnan(given), values[on], given)
        return points, values

    def traction(self) -> tuple[Points, Array]:
        """The given traction. An interior facet has two sides, and each takes half."""
        points, values = self.gather(self.tractions, self.space.base.degree + DATA_DEGREE)
        return points, values / np.bincount(points.facets)[points.facets, None, None]

    def facet_load(self, points: Points, traction: Array) -> Array:
        """The vector of ∫ traction · v_i over the facets."""
        local = np.einsum(
            "cq,cqk,csq->cks", points.weights, traction, self.space.base.values(points)
        )
        return np.bincount(self.space.dofs[points.cells].ravel(), local.ravel(), self.space.size)

    @cached_property
    def load(self) -> Array:
        return self.facet_load(*self.traction()) if self.tractions else np.zeros(self.space.size)

    def check_anchored(self, rotations: bool) -> None:
        """Every piece of the mesh must be held against the motions that cost no energy."""
        space, dim = self.space, self.mesh.dim
        piece = components(space.node_count, space.nodes[:, :1], space.nodes)
        k, node = np.divmod(np.flatnonzero(self.fixed), space.node_count)
        for label in range(piece.max() + 1):
            mine, motion = piece[node] == label, ""
            if loose := [name for d, name in enumerate("xyz"[:dim]) if d not in k[mine]]:
                motion = f"slide in {' and '.join(loose)}"
            elif rotations:
                x, e = space.positions[node[mine]], np.eye(dim)[k[mine]]
                x = (x - x[0]) / (np.ptp(x, axis=0).max() or 1)
                turns = [
                    x[:, a] * e[:, b] - x[:, b] * e[:, a] for a, b in combinations(range(dim), 2)
                ]
                if np.linalg.matrix_rank(np.column_stack([e, *turns]), 1e-9) < dim + len(turns):
                    motion = "rotate"
            if motion:
                body = "A piece of the mesh" if piece.max() else "The body"
                raise SingularError(
                    f"{body} is free to move rigidly: it can {motion}, so the velocity is "
                    "undetermined. Prescribe more velocity components on some boundary part."
                )

    def check_balance(self, closed: Array) -> None:
        """What flows into a closed piece must flow out. closed[c] is its number, or -1.

        The data themselves are tested, since their interpolant never balances exactly. Two rules
        show how much of an imbalance may be quadrature error.
        """
        if closed.max() < 0 or not self.values.any():
            return
        fluxes = []
        for degree in (9, 17):
            points, u = self.gather(self.velocities, degree)
            fluxes.append(np.einsum("cq,cqd,cd->c", points.weights, u, points.normals))
        speed = (points.weights * np.linalg.norm(u, axis=2)).sum(axis=1)
        slack = 1e-3 * abs(fluxes[1]) + 3 * abs(fluxes[1] - fluxes[0]) + 1e-9 * speed
        net, allowed = (np.bincount(closed[points.cells] + 1, w)[1:] for w in (fluxes[1], slack))
        if (wrong := net[abs(net) > allowed]).size:
            raise InputError(
                f"The prescribed velocities give a net {'out' if wrong[0] > 0 else 'in'}flow of "
                f"{abs(wrong[0]):.4g}, but the domain is closed and the fluid incompressible. "
                "Balance the flux, or open an outlet with traction={'name': (0, 0)}."
            )
