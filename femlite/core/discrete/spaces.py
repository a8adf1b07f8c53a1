"""An element on a mesh makes a space: numbered basis functions, scalar, vector or tensor."""

from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array, frozen
from ..checks import InputError, choose, expect, whole
from ..data import evaluate
from ..geometry.mesh import Mesh
from ..geometry.points import Points
from .bubbles import StressElement
from .catalogue import AnyElement
from .elements import MacroElement
from .names import element as find_element

if TYPE_CHECKING:
    from .fields import DiscreteField


def _units(kind: str, dim: int) -> dict[str, Array]:
    """A basis of the numbers, the vectors or the symmetric tensors, by component name."""
    e = dict(zip("xyz", np.eye(dim), strict=False))
    if kind == "tensor":
        mixed = {a + b: np.outer(e[a], e[b]) + np.outer(e[b], e[a]) for a, b in combinations(e, 2)}
        return {a + a: np.outer(e[a], e[a]) for a in e} | mixed
    return e if kind == "vector" else {"": np.ones(())}


class Space:
    """The functions that an element spans on a mesh; `kind` is "scalar", "vector" or "tensor".

    A basis function is a scalar one times a unit vector or tensor. The unknowns are numbered
    component by component, k * node_count + node, and any bubble tensors follow, cell by cell.
    """

    def __init__(self, mesh: Mesh, element: str | AnyElement, kind: str = "scalar") -> None:
        expect(mesh, Mesh, "mesh", "fl.unit_square(8)")
        self.mesh, self.element = mesh, find_element(element, mesh.cell)
        self.kind = choose(kind, ["scalar", "vector", "tensor"], "kind of space")
        if isinstance(self.element, StressElement):
            self.base, self.bubble_count = self.element.base, len(self.element.bubbles)
            self.kind = "tensor"
        else:
            self.base, self.bubble_count = self.element, 0
        units = _units(self.kind, mesh.dim)
        self.components, self.units = list(units), np.array(list(units.values()))  # (k, *shape)
        self.shape = self.units.shape[1:]
        self.entries = self.units.reshape(len(units), -1).argmax(axis=1)  # in a flattened value
        self.local_size = len(units) * self.base.size + self.bubble_count

    def __repr__(self) -> str:
        what = f"{self.element.name} {self.kind}s on {self.mesh.summary}"
        return f"<Space of {what}: {self.size:,} unknowns>"

    @cached_property
    def nodes(self) -> Array:
        """The node that each scalar basis function of each cell belongs to. (c, s)"""
        return frozen(self.base.number(self.mesh))

    @cached_property
    def node_count(self) -> int:
        return int(self.nodes.max()) + 1

    @property
    def first_bubble(self) -> int:
        return len(self.units) * self.node_count

    @property
    def size(self) -> int:
        return self.first_bubble + self.bubble_count * len(self.mesh.cells)

    @cached_property
    def dofs(self) -> Array:
        """The unknown that each basis function of each cell belongs to. (c, i)"""
        nodal = [k * self.node_count + self.nodes for k in range(len(self.units))]
        bubbles = np.arange(self.first_bubble, self.size).reshape(len(self.nodes), -1)
        return frozen(np.hstack([*nodal, bubbles], dtype=np.int32))

    @cached_property
    def scalar(self) -> "Space":
        """The space of one component."""
        return Space(self.mesh, self.base)

    def spread(self, scalar: Array) -> Array:
        """Each unit times each scalar function: (c, s, q, ...) becomes (c, i, q, *shape, ...)."""
        c, s, q, *rest = scalar.shape
        spread = np.zeros((c, len(self.units), s, q, *self.shape, *rest))
        for k, *entry in np.argwhere(self.units):
            spread[:, k, :, :, *entry] = scalar
        return spread.reshape(c, -1, *spread.shape[3:])

    def values(self, points: Points) -> Array:  # (c, i, q, *shape)
        nodal = self.spread(self.base.values(points))
        if not self.bubble_count:
            return nodal
        nodal = np.broadcast_to(nodal, (len(points.cells), *nodal.shape[1:]))
        return np.concatenate([nodal, self.element.values(points)], axis=1)

    def gradients(self, points: Points) -> Array:  # (c, i, q, *shape, d)
        if self.bubble_count:
            raise InputError("femlite does not differentiate stresses with bubbles.")
        return self.spread(self.base.gradients(points))

    def sample(self, data: Any, cells: Array, local: Array, name: str, free: bool = False) -> Array:
        """The degrees of freedom of `data` at one local node of each of some cells. (c, k)"""
        x = Points(self.mesh, self.base.samples[local], cells).x
        values = evaluate(data, x, self.shape, name, free).reshape(*x.shape[:2], -1)
        return self.base.sample_weights @ values[:, :, self.entries]

    def interpolate(self, data: Any) -> "DiscreteField":
        """The function of this space with the degrees of freedom of `data`, and no bubbles."""
        from .fields import DiscreteField

        if isinstance(self.base, MacroElement):
            raise InputError(f"{self.base.name} has no nodes. Use forms.project(space, data).")
        cells, local = np.divmod(np.unique(self.nodes, return_index=True)[1], self.base.size)
        nodal = self.sample(data, cells, local, "The function to interpolate").T.ravel()
        return DiscreteField(self, np.r_[nodal, np.zeros(self.size - self.first_bubble)])

    @cached_property
    def positions(self) -> Array:
        """Where each node is; for a macro-element, its centre. (node, d)"""
        x = np.broadcast_to(
            Points(self.mesh, self.base.nodes).x, (*self.nodes.shape, self.mesh.dim)
        )
        sums = [np.bincount(self.nodes.ravel(), x[..., d].ravel()) for d in range(self.mesh.dim)]
        return frozen(np.column_stack(sums) / np.bincount(self.nodes.ravel())[:, None])

    def describe(self, unknown: int) -> str:
        """Which unknown is which, in words."""
        if whole(unknown, "The unknown's number", 0) >= self.size:
            raise InputError(f"The unknowns of this space are numbered from 0 to {self.size - 1}.")
        if unknown >= self.first_bubble:
            cell, bubble = divmod(unknown - self.first_bubble, self.bubble_count)
            return f"bubble {bubble} of cell {cell}"
        k, node = divmod(unknown, self.node_count)
        what = f"{self.components[k]} component" if self.shape else "value"
        return f"{what} at node {node}, ({', '.join(f'{x:.4g}' for x in self.positions[node])})"
