"""An element on a mesh makes a space: numbered basis functions, scalar, vector or tensor."""

from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import display
from ..arrays import Array, frozen
from ..checks import InputError, choose, expect, names
from ..checks import data as user
from ..fields import hoop
from ..matrices import tables
from .c_mesh import Mesh
from .d_points import Points
from .e_elements import AnyElement, MacroElement, StressElement

if TYPE_CHECKING:
    from .h_fields import DiscreteField


def _units(kind: str, mesh: Mesh) -> dict[str, Array]:
    """A basis of the numbers, the vectors or the symmetric tensors, by component name."""
    e = dict(zip("xyz", np.eye(mesh.dim)))
    if kind == "tensor":
        mixed = {a + b: np.outer(e[a], e[b]) + np.outer(e[b], e[a]) for a, b in combinations(e, 2)}
        units = {a + a: np.outer(e[a], e[a]) for a in e} | mixed
        if mesh.is_revolved:  # tensors are 3 x 3, with one more component
            return {k: np.pad(u, (0, 1)) for k, u in units.items()} | {"hoop": np.diag([0.0, 0, 1])}
        return units
    return e if kind == "vector" else {"": np.ones(())}


class Family(NamedTuple):
    """Some of a space's basis functions at some points, such as those of the y component."""

    name: str
    dofs: Array  # (c, s): the unknown that each belongs to
    slots: dict[int, Array]  # their values (c, s, q) in each slot that is not zero


class Space:
    """The functions that an element spans on a mesh; `kind` is "scalar", "vector" or "tensor".

    A basis function is a scalar one times a unit vector or tensor. The unknowns are numbered
    component by component, k * node_count + node, and any bubble tensors follow, cell by cell.
    """

    def __init__(self, mesh: Mesh, element: str | AnyElement, kind: str = "scalar") -> None:
        expect(mesh, Mesh, "mesh", "fl.unit_square(8)")
        self.mesh, self.element = mesh, names.element(element, mesh.cell)
        self.kind = choose(kind, ["scalar", "vector", "tensor"], "kind of space")
        if isinstance(self.element, StressElement):
            self.base, self.bubble_count = self.element.base, len(self.element.bubbles)
            self.kind = "tensor"
        else:
            self.base, self.bubble_count = self.element, 0
        units = _units(self.kind, mesh)
        self.components, self.units = list(units), np.array(list(units.values()))  # (k, *shape)
        self.shape = self.units.shape[1:]
        self.entries = self.units.reshape(len(units), -1).argmax(axis=1)  # in a flattened value
        self.local_size = len(units) * self.base.size + self.bubble_count
        self.turns = mesh.is_revolved and self.kind != "scalar"  # its units turn round the axis
        self.gradient_degree = (
            self.element.gradient_degree if mesh.is_plain else self.element.degree
        )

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
    def positions(self) -> Array:
        """Where each node is; for a macro-element, its centre. (node, d)"""
        x = Points(self.mesh, self.base.nodes).x + np.zeros((*self.nodes.shape, 1))  # (c, s, d)
        sums = [np.bincount(self.nodes.ravel(), x[..., d].ravel()) for d in range(self.mesh.dim)]
        return frozen(np.column_stack(sums) / np.bincount(self.nodes.ravel())[:, None])

    @cached_property
    def scalar(self) -> "Space":
        """The space of one component."""
        return Space(self.mesh, self.base)

    def slot_units(self, gradient: bool) -> Array:
        """A slot is one number that describes a function at a point: u_x and u_y are the slots of
        a plane velocity, and ∂u_x/∂x, ∂u_x/∂y, ∂u_y/∂x and ∂u_y/∂y those of its gradient.

        This is the function's value, or its gradient, when slot a is 1 and the rest 0. (a, *shape)
        """
        if not gradient:
            return self.units
        if self.turns:
            return hoop.slot_units(self.units)
        directions = np.eye(self.mesh.dim)
        return np.array([np.multiply.outer(unit, e) for unit in self.units for e in directions])

    def families(self, points: Points, gradient: bool) -> list[Family]:
        """The basis functions or their gradients: a family a component, then the bubbles."""

        def table(element: AnyElement) -> Array:  # the last axis is the direction, or has length 1
            if not gradient:
                return element.values(points)[..., None]
            slopes = element.gradients(points)
            if self.turns:  # one more slot, φ / y, which makes the hoop strain u_y / y
                return hoop.with_third_slope(slopes, element.values(points), points)
            return slopes

        dofs, phi = self.dofs[points.cells], table(self.base)
        _, s, _, n = phi.shape
        families = [
            Family(name, dofs[:, k * s : (k + 1) * s], {k * n + d: phi[..., d] for d in range(n)})
            for k, name in enumerate(self.components)
        ]
        if self.bubble_count:  # unlike the others, a bubble fills the slots of every component
            b = table(self.element)
            entries = enumerate([b[:, :, :, 0, 0], b[:, :, :, 1, 1], b[:, :, :, 0, 1]])
            slots = {k * n + d: entry[..., d] for k, entry in entries for d in range(n)}
            families.append(Family("bubbles", dofs[:, -self.bubble_count :], slots))
        return families

    def sample(self, data: Any, cells: Array, local: Array, name: str, free: bool = False) -> Array:
        """The degrees of freedom of `data` at one local node of each of some cells. (c, k)

        With `free`, a component of the data may be None, which gives NaN.
        """
        x = Points(self.mesh, self.base.samples[local], cells).x
        values = user.evaluate(data, x, self.shape, name, free).reshape(*x.shape[:2], -1)
        return self.base.sample_weights @ values[:, :, self.entries]

    def interpolate(self, data: Any) -> "DiscreteField":
        """The function of this space with the degrees of freedom of `data`, and no bubbles."""
        from .h_fields import DiscreteField

        if isinstance(self.base, MacroElement):
            raise InputError(f"{self.base.name} has no nodes. Use forms.project(space, data).")
        cells, local = np.divmod(np.unique(self.nodes, return_index=True)[1], self.base.size)
        nodal = self.sample(data, cells, local, "The function to interpolate").T.ravel()
        return DiscreteField(self, np.r_[nodal, np.zeros(self.size - self.first_bubble)])

    # Tools, which are no part of the method.
    spread = tables.spread
    values = tables.values
    gradients = tables.gradients
    describe = display.unknown
    __repr__ = display.space
