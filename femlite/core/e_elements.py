"""A finite element is a cell, a list of polynomials and as many nodes (Ciarlet's triple).

`Element` is the idea. The two classes after it are for Ruas's and Zhou's papers, and can wait.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import display
from ..arrays import Array, frozen, kept
from ..checks import elements as check
from ..checks import finite, whole
from ..meshes.macros import find_macros
from .a_cells import QUAD, ReferenceCell, jacobian, reference_cell
from .b_quadrature import facet_gauss, gauss
from .c_mesh import Mesh
from .d_points import Points

Polynomials = Callable[..., Sequence[Any]]


def tabulate(polynomials: Polynomials, x: Array) -> Array:
    """The listed functions at points x[..., d], along a new last axis."""
    return np.stack(np.broadcast_arrays(x[..., 0], *polynomials(*np.moveaxis(x, -1, 0)))[1:], -1)


class Element:
    """A scalar element. Its basis function s is 1 at node s and 0 at the other nodes.

    polynomials  a function of x, y(, z) that lists a basis of the element's space
    nodes        points of the reference cell: [-1, 1]² or the unit simplex
    continuous   cells share the nodes on their common vertices, edges and faces
    means        a node in the middle of a facet stands for the mean over that facet
    mapped       if False, the polynomials are polynomials of the physical x and y
    pieces       for piecewise linear or bilinear functions, the sub-squares along each side
    """

    def __init__(
        self,
        name: str,
        cell: str | ReferenceCell,
        polynomials: Polynomials,
        nodes: ArrayLike,
        *,
        continuous: bool = True,
        means: bool = False,
        mapped: bool = True,
        pieces: int = 1,
    ) -> None:
        cell = reference_cell(cell)
        self.name, self.cell, self.polynomials = str(name), cell, polynomials
        self.mapped, self.pieces = mapped or cell.is_simplex, whole(pieces, "pieces")
        listed = partial(tabulate, polynomials)
        self.degree = 1 if pieces > 1 else check.degree_of(listed, cell, "polynomials")
        self.gradient_degree = max(self.degree - 1, 0) if cell.is_simplex else self.degree
        self.nodes = frozen(finite(nodes, "nodes"))  # (s, d)
        self.size = len(listed(cell.centre))
        check.check_nodes(self)

        # Degree of freedom s is a weighted sum of the values at samples[s]: at the node, or a mean.
        self.samples, self.sample_weights = self.nodes[:, None], np.ones(1)  # (s, q, d), (q,)
        if means:
            on_facets, self.sample_weights = facet_gauss(cell, 9)
            self.samples = np.repeat(self.samples, len(self.sample_weights), axis=1)
            for facet, middle in zip(on_facets, cell.middles(cell.dim - 1)):
                self.samples[np.isclose(self.nodes, middle).all(axis=1)] = facet

        # The inverse of this matrix says how to mix the polynomials into the basis functions.
        vandermonde = self.sample_weights @ listed(self.samples)  # (s, polynomial)
        check.check_unisolvent(self.name, vandermonde)
        self.coefficients = np.linalg.inv(vandermonde)  # (polynomial, s)
        self.one: Array = np.ones(self.size)  # the coefficients of the constant function 1

        # A node belongs to the vertex, edge or face whose vertices it is a mixture of.
        homes = [set(np.flatnonzero(weights > 1e-9)) for weights in cell.shape(self.nodes)]
        self.on_facet = np.array([[home <= set(f) for home in homes] for f in cell.facets])
        self.on_facet &= bool(continuous)  # (f, s): the nodes shared across each facet
        self.continuous = bool(self.on_facet.any())
        self._shared = [  # for the vertices, the edges and in 3D the faces: the nodes on each
            [[s for s, home in enumerate(homes) if home == set(e)] for e in cell.entities(dim)]
            for dim in range(cell.dim if continuous else 0)
        ]
        check.check_shared(self, self._shared)

    def basis(self, x: ArrayLike) -> Array:
        """The basis functions at reference points x[..., d]. (..., s)"""
        return tabulate(self.polynomials, np.asarray(x)) @ self.coefficients

    def values(self, points: Points) -> Array:
        """The basis functions at points of a mesh. (c, s, q)"""
        if self.mapped or points.mesh.is_affine:
            return kept(self.basis, points.reference).swapaxes(1, 2)
        return self._unmapped(points)(points.x).swapaxes(1, 2)

    def gradients(self, points: Points) -> Array:
        """The chain rule: ∂φ/∂x_d = Σ_e ∂φ/∂ξ_e ∂ξ_e/∂x_d. (c, s, q, d)"""
        slopes = kept(jacobian, self.basis, points.reference)  # (c, q, s, e)
        if points.mesh.is_affine:  # one matrix serves a whole cell: fewer, larger products
            flat = slopes.swapaxes(1, 2).reshape(len(slopes), -1, self.cell.dim)
            flat = flat @ points.inverse[:, 0]  # (c, s and q, d)
            return flat.reshape(len(points.cells), self.size, -1, self.cell.dim)
        if self.mapped:
            return (slopes @ points.inverse).swapaxes(1, 2)
        return jacobian(self._unmapped(points), points.x).swapaxes(1, 2)

    def number(self, mesh: Mesh) -> Array:
        """The global number of every node of every cell: vertices first, interiors last. (c, s)"""
        numbers, count = np.full((len(mesh.cells), self.size), -1), 0
        for dim, nodes in enumerate(map(np.array, self._shared)):  # nodes: (entity, node on it)
            if nodes.size == 0:
                continue
            vertices, entities = mesh.entities(dim)
            each = nodes.shape[1]
            rank = self._ranks(mesh, dim, nodes) if each > 1 else 0
            numbers[:, nodes] = count + each * entities[:, :, None] + rank
            count += each * len(vertices)
        own = numbers < 0
        numbers[own] = count + np.arange(own.sum())
        return numbers

    def _ranks(self, mesh: Mesh, dim: int, nodes: Array) -> Array:
        """An order for several nodes on one edge or face, on which all its cells agree.

        They agree on which of its vertices has the highest number. So give the vertices the values
        1, π and π² in that order, which never tie, and sort the nodes by the value between them.
        """
        ends = np.array(self.cell.entities(dim))  # (entity, v)
        seniority = mesh.cells[:, ends].argsort().argsort()  # (c, entity, v)
        weights = self.cell.shape(self.nodes)[nodes[:, :, None], ends[:, None]]  # (entity, node, v)
        return np.einsum("cev,env->cen", np.pi**seniority, weights).argsort().argsort()

    def _unmapped(self, points: Points) -> Callable[[Array], Array]:
        """The basis as a function of physical points x[c, q, d], on cells that are not affine.

        The affine map at a cell's centre keeps polynomials polynomials. It misplaces the nodes,
        so each cell gets a Vandermonde matrix of its own.
        """
        centres = points.centres
        basis = lambda x: self.basis((x - centres.x) @ centres.inverse[:, 0].swapaxes(1, 2))
        samples = Points(points.mesh, self.samples.reshape(-1, 2), points.cells).x
        at_samples = basis(samples).reshape(len(samples), self.size, -1, self.size)
        coefficients = np.linalg.inv(self.sample_weights @ at_samples)  # (c, s, s)
        return lambda x: basis(x) @ coefficients

    @cached_property
    def conforming(self) -> bool:
        """Whether its functions are continuous across whole facets, not only at nodes."""
        traces = abs(self.basis(facet_gauss(self.cell, 21)[0])).max(axis=1)  # (f, s)
        return self.continuous and self.mapped and bool((traces[~self.on_facet] < 1e-9).all())

    plot = display.plotted("plot_basis", "A picture of the basis functions.")
    __repr__ = display.element


class StressElement:
    """`base` in every component, and φ times each of `bubbles`, where φ = (1 - x²)(1 - y²)/4.

    A bubble is a function of x and y on [-1, 1]² that returns the components (xx, yy, xy).
    """

    def __init__(self, name: str, base: Element, bubbles: Iterable[Polynomials]) -> None:
        check.check_base(base, bubbles, Element)
        self.name, self.base, self.bubbles = str(name), base, tuple(bubbles)
        self.cell, self.pieces = QUAD, base.pieces
        degrees = [check.degree_of(partial(tabulate, b), QUAD, "A bubble") for b in self.bubbles]
        self.degree = self.gradient_degree = max([base.degree, *(2 + k for k in degrees)])
        check.check_bubbles(self, gauss(QUAD, 2 * self.degree, self.pieces).points)

    def components(self, x: Array) -> Array:
        """(xx, yy, xy) of each bubble at reference points x[..., q, d]. (..., i, q, 3)"""
        phi = (1 - x[..., :1] ** 2) * (1 - x[..., 1:] ** 2) / 4
        listed = [phi * tabulate(bubble, x) for bubble in self.bubbles]
        return np.stack(listed, axis=-3) if listed else np.zeros((*x.shape[:-2], 0, x.shape[-2], 3))

    def _turned(self, points: Points, hat: Array) -> Array:
        """A bubble follows its cell: σ = T σ̂ Tᵀ, where T holds the unit tangents at its centre.

        This takes components hat[c, ..., 3] to tensors [c, ..., 2, 2].
        """
        J = points.centres.jacobian[:, 0]
        s, t = np.moveaxis(J / np.linalg.norm(J, axis=1, keepdims=True), 2, 0)  # each (c, d)
        pairs = [(s, s), (t, t), (s, t), (t, s)]
        ss, tt, st, ts = ((a[:, :, None] * b[:, None, :]).reshape(-1, 4) for a, b in pairs)
        turned = hat.reshape(len(hat), -1, 3) @ np.stack([ss, tt, st + ts], axis=1)
        return turned.reshape(len(J), *hat.shape[1:-1], 2, 2)

    def values(self, points: Points) -> Array:
        """The bubbles at points of a mesh. (c, i, q, 2, 2)"""
        return self._turned(points, kept(self.components, points.reference))

    def gradients(self, points: Points) -> Array:
        """Their gradients, by the chain rule. (c, i, q, 2, 2, d)"""
        slopes = kept(jacobian, self.components, points.reference) @ points.inverse[:, None]
        return np.moveaxis(self._turned(points, slopes.swapaxes(-1, -2)), 3, -1)

    def without(self, *numbers: int) -> "StressElement":
        """The same element less some of its bubbles, counted from 0."""
        check.check_bubble_numbers(self, numbers)
        rest = [bubble for k, bubble in enumerate(self.bubbles) if k not in numbers]
        return StressElement(f"{self.name} without {', '.join(map(str, numbers))}", self.base, rest)

    plot = display.plotted("plot_basis", "A picture of the bubbles.")
    __repr__ = display.stress_element


class MacroElement(Element):
    """Constants on the four cells of a macro-element: `table[s]` holds function s's four values."""

    def __init__(self, name: str, table: ArrayLike) -> None:
        super().__init__(name, "quad", lambda x, y: [1], [(0, 0)], continuous=False)
        self.table = frozen(finite(table, "table"))  # (s, place)
        self.size = len(self.table)
        self.one = np.linalg.lstsq(self.table.T, np.ones(4), rcond=None)[0].round(12)

    def basis(self, x: ArrayLike) -> Array:
        """The basis functions, with the whole macro-element as the reference square."""
        right, upper = np.moveaxis(np.real(x) > 0, -1, 0)
        return self.table.T[np.where(upper, 3 - right, right)]

    def values(self, points: Points) -> Array:
        values = self.table.T[find_macros(points.mesh).place[points.cells]]  # (c, s)
        return np.repeat(values[:, :, None], points.reference.shape[1], axis=2)

    def gradients(self, points: Points) -> Array:
        return np.zeros((*self.values(points).shape, 2))

    def number(self, mesh: Mesh) -> Array:
        return find_macros(mesh).owner[:, None] * self.size + np.arange(self.size)


AnyElement = Element | StressElement
