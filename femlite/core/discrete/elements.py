"""A finite element is a cell, a list of polynomials and as many nodes (Ciarlet's triple)."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, frozen, jacobian
from ..checks import InputError, finite, whole
from ..geometry.cells import ReferenceCell, reference_cell
from ..geometry.macros import find_macros
from ..geometry.mesh import Mesh
from ..geometry.points import Points
from ..geometry.quadrature import facet_gauss

Polynomials = Callable[..., Sequence[Any]]


def tabulate(polynomials: Polynomials, x: Array) -> Array:
    """The listed functions at points x[..., d], along a new last axis."""
    return np.stack(np.broadcast_arrays(x[..., 0], *polynomials(*np.moveaxis(x, -1, 0)))[1:], -1)


def degree_of(polynomials: Polynomials, cell: ReferenceCell, name: str) -> int:
    """The total degree on a simplex, or the degree in each variable on the square.

    It is read from the Chebyshev coefficients along lines in general position.
    """
    t = np.polynomial.chebyshev.chebpts1(16)
    ways = [[1, 0.77, 0.59][: cell.dim]] if cell.is_simplex else np.eye(2)
    x = np.array([0.31, 0.23, 0.17][: cell.dim]) + t[:, None, None] * ways  # (t, line, d)
    try:
        values = tabulate(polynomials, x + 0j).real.reshape(len(t), -1)
    except Exception as error:
        raise InputError(
            f"{name} must be a function of {', '.join('xyz'[: cell.dim])} that returns a list of "
            f"polynomials, written with +, -, * and **. Calling it gave: {error}"
        ) from error
    sizes = abs(np.polynomial.chebyshev.chebfit(t, finite(values, name), 15))
    degree = int(np.flatnonzero((sizes > 1e-13 * sizes.max(axis=0)).any(axis=1)).max(initial=0))
    if degree > 10:
        raise InputError(f"{name} must be polynomials, of degree 10 at most.")
    return degree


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
        self.name, self.cell, self.polynomials = str(name), reference_cell(cell), polynomials
        self.mapped, self.pieces = mapped or self.cell.is_simplex, whole(pieces, "pieces")
        self.degree = 1 if pieces > 1 else degree_of(polynomials, self.cell, "polynomials")
        self.gradient_degree = max(self.degree - self.cell.is_simplex, 0)
        self.nodes = frozen(finite(nodes, "nodes"))  # (s, d)
        self.size = tabulate(polynomials, self.cell.centre).shape[-1]
        if self.nodes.shape != (self.size, self.cell.dim):
            raise InputError(
                f"{name} has {self.size} polynomials, so it needs {self.size} nodes with "
                f"{self.cell.dim} coordinates each, not an array of shape {self.nodes.shape}."
            )
        weights = self.cell.shape(self.nodes)  # (s, v)
        if weights.min() < -1e-9:
            corners = self.cell.vertices.tolist()
            raise InputError(f"The nodes of {name} must lie in the reference cell, {corners}.")

        # A node belongs to the vertex, edge or face whose vertices it is a mixture of.
        support = [set(np.flatnonzero(row > 1e-9)) for row in weights]
        self.on_facet = np.array(  # (f, s)
            [[continuous and vs <= set(facet) for vs in support] for facet in self.cell.facets]
        )
        self.continuous = bool(self.on_facet.any())
        self._shared = [
            self._nodes_on(self.cell.entities(dim), support if continuous else [], weights)
            for dim in range(self.cell.dim)
        ]

        # Degree of freedom s is the weighted sum of the values at samples[s].
        self.samples, self.sample_weights = self.nodes[:, None], np.ones(1)  # (s, q, d), (q,)
        if means:
            on_facets, self.sample_weights = facet_gauss(self.cell, 9)
            self.samples = np.repeat(self.samples, len(self.sample_weights), axis=1)
            for facet, middle in zip(on_facets, self.cell.middles(self.cell.dim - 1), strict=True):
                self.samples[np.isclose(self.nodes, middle).all(axis=1)] = facet
        vandermonde = self.sample_weights @ tabulate(polynomials, self.samples)  # (s, polynomial)
        if np.linalg.matrix_rank(vandermonde, 1e-11 * abs(vandermonde).max()) < self.size:
            raise InputError(
                f"{name} is not unisolvent: a combination of its polynomials vanishes at all of "
                "its nodes. Move a node or change a polynomial."
            )
        self.coefficients = np.linalg.inv(vandermonde)  # (polynomial, s)
        self.one: Array = np.ones(self.size)  # the coefficients of the constant function 1

    def _nodes_on(self, entities: list[list[int]], support: list[set], weights: Array) -> Array:
        """The nodes on each of these entities; all must look alike, seen from any vertex."""
        nodes = [[s for s, vs in enumerate(support) if vs == set(e)] for e in entities]
        patterns = {
            tuple(np.sort(weights[on, v].round(9)))
            for on, entity in zip(nodes, entities, strict=True)
            for v in entity
        }
        if len(patterns) > 1:
            raise InputError(
                f"Neighbouring cells cannot share the nodes of {self.name}. The reference cell is "
                f"{self.cell.vertices.tolist()}: give every vertex of it the same nodes, and every "
                "edge the same symmetric ones, or pass continuous=False."
            )
        return np.array(nodes, dtype=int)

    def __repr__(self) -> str:
        return f"<Element {self.name} on {self.cell.plural}: {self.size} basis functions>"

    def basis(self, x: ArrayLike) -> Array:
        """The basis functions at reference points x[..., d]. (..., s)"""
        return tabulate(self.polynomials, np.asarray(x)) @ self.coefficients

    @cached_property
    def conforming(self) -> bool:
        """Whether its functions are continuous across whole facets, not only at nodes."""
        traces = abs(self.basis(facet_gauss(self.cell, 21)[0])).max(axis=1)  # (f, s)
        return self.mapped and bool((traces[~self.on_facet] < 1e-9).all())

    def values(self, points: Points) -> Array:  # (c, s, q)
        if self.mapped or points.mesh.is_affine:
            return self.basis(points.reference).swapaxes(1, 2)
        return self._unmapped(points)(points.x).swapaxes(1, 2)

    def gradients(self, points: Points) -> Array:
        """The chain rule: ∂φ/∂x_d = Σ_e ∂φ/∂ξ_e ∂ξ_e/∂x_d. (c, s, q, d)"""
        slopes = jacobian(self.basis, points.reference)  # (c, q, s, e)
        if points.mesh.is_affine:  # one matrix serves a whole cell: fewer, larger products
            flat = slopes.swapaxes(1, 2).reshape(len(slopes), -1, self.cell.dim)
            return (flat @ points.inverse[:, 0]).reshape(
                len(points.cells), self.size, -1, self.cell.dim
            )
        if self.mapped:
            return (slopes @ points.inverse).swapaxes(1, 2)
        return jacobian(self._unmapped(points), points.x).swapaxes(1, 2)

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

    def number(self, mesh: Mesh) -> Array:
        """The global number of every node of every cell: vertices first, interiors last. (c, s)"""
        numbers, count = np.full((len(mesh.cells), self.size), -1), 0
        for dim, nodes in enumerate(self._shared):  # nodes: (entity, node on it)
            if nodes.size == 0:
                continue
            vertices, entities = mesh.entities(dim)
            rank = np.zeros(1, dtype=int)
            if nodes.shape[1] > 1:
                # Two cells agree on the order along an edge if both go by its vertices' numbers.
                ends = np.array(self.cell.entities(dim))  # (entity, v)
                seniority = mesh.cells[:, ends].argsort().argsort()  # (c, entity, v)
                weights = self.cell.shape(self.nodes)[nodes[:, :, None], ends[:, None]]
                rank = np.einsum("cev,env->cen", np.pi**seniority, weights).argsort().argsort()
            numbers[:, nodes] = count + entities[:, :, None] * nodes.shape[1] + rank
            count += len(vertices) * nodes.shape[1]
        own = numbers < 0
        numbers[own] = count + np.arange(own.sum())
        return numbers

    def plot(self, **options: Any) -> Any:
        """A picture of the basis functions."""
        from femlite.plots import plot_basis

        return plot_basis(self, **options)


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
