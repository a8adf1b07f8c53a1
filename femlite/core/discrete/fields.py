"""Functions on a mesh: finite element functions, and whatever is computed from them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, frozen
from ..checks import InputError, finite, number
from ..data import depends_on_position, evaluate
from ..geometry.location import locate
from ..geometry.mesh import Mesh
from ..geometry.points import Points, in_cells
from ..geometry.quadrature import gauss
from .spaces import Space

DATA_DEGREE = 7  # a function of the user's is integrated as if it were a polynomial of this degree


@dataclass(eq=False, repr=False)
class Field:
    """A scalar, vector or tensor function, known cell by cell. Call it with x, y(, z)."""

    mesh: Mesh
    at: Callable[[Points], Array]  # its values at some points, (c, q, *shape)
    shape: tuple[int, ...] = ()
    degree: int = DATA_DEGREE  # these two choose the quadrature rule
    pieces: int = 1
    name: str = field(default="field", kw_only=True)

    __array_ufunc__ = None  # so that a numpy number times a field comes to __rmul__

    def __repr__(self) -> str:
        kind = ["scalar", "vector", "tensor"][min(len(self.shape), 2)]
        return f"<{self.name}: a {kind} field on {self.mesh.summary}>"

    def __call__(self, *coordinates: ArrayLike) -> Array:
        """The values, shaped (*shape, ...). On a facet, they are those of one cell beside it."""
        axes = [finite(axis, "The coordinates") for axis in coordinates]
        try:
            x = np.stack(np.broadcast_arrays(*axes), axis=-1)
        except ValueError:
            x = np.zeros(0)
        if x.shape[-1] != self.mesh.dim:
            raise InputError(
                f"Give {', '.join('xyz'[: self.mesh.dim])} as separate numbers, or as arrays of "
                f"one shape. The shapes given are {[axis.shape for axis in axes]}."
            )
        if x.size == 0:
            return np.zeros(self.shape + x.shape[:-1])
        values = self.at(locate(self.mesh, x.reshape(-1, self.mesh.dim)))[:, 0]
        return np.moveaxis(values, 0, -1).reshape(self.shape + x.shape[:-1])[()]

    def map(self, function: Callable[[Array], Array], name: str | None = None) -> "Field":
        """The field function(values), where `function` takes and returns arrays (c, q, ...)."""
        shape = function(np.ones((1, 1, *self.shape))).shape[2:]
        at = lambda points: function(self.at(points))
        return Field(self.mesh, at, shape, self.degree, self.pieces, name=name or self.name)

    def __getitem__(self, index: int | tuple[int, ...]) -> "Field":
        """One component: velocity[0], or stress[0, 1]."""
        entry = index if isinstance(index, tuple) else (index,)
        if len(entry) > len(self.shape):
            raise InputError(f"{self.name} has values of shape {self.shape}: drop an index.")
        return self.map(
            lambda v: np.moveaxis(v, (0, 1), (-2, -1))[entry],
            f"{self.name} {''.join('xyz'[k] for k in entry)}",
        )

    def __add__(self, other: Any) -> "Field":
        """The sum with a field on the same mesh, a constant or a function of x, y(, z)."""
        other = as_field(self.mesh, other, self.shape)
        at = lambda points: self.at(points) + other.at(points)
        degree, pieces = max(self.degree, other.degree), max(self.pieces, other.pieces)
        return Field(self.mesh, at, self.shape, degree, pieces, name=self.name)

    def __sub__(self, other: Any) -> "Field":
        return self + -as_field(self.mesh, other, self.shape)

    def __mul__(self, factor: float) -> "Field":
        factor = number(factor, "The factor of a field")
        return self.map(lambda values: factor * values)

    def __truediv__(self, divisor: float) -> "Field":
        if number(divisor, "The divisor of a field") == 0:
            raise InputError("A field cannot be divided by zero.")
        return self * (1 / divisor)

    def __neg__(self) -> "Field":
        return self * -1

    def __rsub__(self, other: Any) -> "Field":
        return -self + other

    __radd__, __rmul__ = __add__, __mul__

    def _squared(self) -> "Field":
        squared = self.map(lambda v: (v**2).reshape(*v.shape[:2], -1).sum(axis=2))
        return replace(squared, degree=2 * self.degree)

    def magnitude(self) -> "Field":
        """The Euclidean length at each point; for a tensor, over all of its entries."""
        return replace(self._squared().map(np.sqrt, f"|{self.name}|"), degree=self.degree)

    def cell_integrals(self) -> Array:  # (c, *shape)
        rule = gauss(self.mesh.cell, self.degree + (not self.mesh.is_affine), self.pieces)
        parts = [
            np.einsum("cq,cq...->c...", p.weights, self.at(p)) for p in in_cells(self.mesh, rule)
        ]
        return np.concatenate(parts)

    def integral(self) -> Any:
        return self.cell_integrals().sum(axis=0)

    def norm(self) -> float:
        """The L² norm."""
        return float(np.sqrt(self._squared().integral()))

    def plot(self, **options: Any) -> Any:
        """A picture of the field."""
        from femlite.plots import plot_field

        return plot_field(self, **options)


def as_field(
    mesh: Mesh, data: Any, shape: tuple[int, ...] = (), name: str = "The function"
) -> Field:
    """A constant or a function of x, y(, z), as a field on a mesh."""
    if isinstance(data, Field) and data.mesh.fingerprint == mesh.fingerprint:
        if data.shape != shape:
            raise InputError(f"{name} must have values of shape {shape}, not {data.shape}.")
        return data
    degree = DATA_DEGREE if depends_on_position(data) else 0
    return Field(mesh, lambda points: evaluate(data, points.x, shape, name), shape, degree)


def symmetric(gradient: Array) -> Array:
    """ε = (∇u + ∇uᵀ) / 2, from the last two axes."""
    return (gradient + gradient.swapaxes(-1, -2)) / 2


def trace(gradient: Array) -> Array:
    """div u, from the last two axes of ∇u."""
    return np.einsum("...dd->...", gradient)


class DiscreteField(Field):
    """The function Σ coefficients[i] φ_i of a space."""

    def __init__(self, space: Space, coefficients: ArrayLike, name: str = "field") -> None:
        self.space, self.coefficients = space, frozen(finite(coefficients, "The coefficients"))
        if self.coefficients.shape != (space.size,):
            raise InputError(f"Give {space.size} coefficients, not {self.coefficients.shape}.")
        self.mesh, self.shape, self.name = space.mesh, space.shape, name
        self.degree, self.pieces = space.element.degree, space.element.pieces

    def _combine(self, points: Points, scalar: Array) -> Array:
        """Σ coefficient × unit × scalar[c, s, q, ...], as (c, q, *shape, ...)."""
        space, (_, s, q, *rest) = self.space, scalar.shape
        local = self.coefficients[space.dofs[points.cells, : len(space.units) * s]]
        nodal = space.units.reshape(len(space.units), -1).T @ local.reshape(len(local), -1, s)
        sums = (nodal @ scalar.reshape(len(scalar), s, -1)).reshape(-1, *self.shape, q, *rest)
        return np.moveaxis(sums, 1 + len(self.shape), 1)

    def at(self, points: Points) -> Array:  # type: ignore[override]
        values = self._combine(points, self.space.base.values(points))
        if count := self.space.bubble_count:
            local = self.coefficients[self.space.dofs[points.cells, -count:]]
            values = values + np.einsum("ci,ci...->c...", local, self.space.element.values(points))
        return values

    @property
    def gradient(self) -> Field:
        """Cell by cell; for a vector, entry [k, d] is ∂u_k / ∂x_d."""
        if self.space.bubble_count:
            raise InputError("femlite does not differentiate stresses with bubbles.")
        at = lambda points: self._combine(points, self.space.base.gradients(points))
        shape, degree = (*self.shape, self.mesh.dim), self.space.base.gradient_degree
        return Field(self.mesh, at, shape, degree, self.pieces, name=f"grad {self.name}")

    @property
    def divergence(self) -> Field:
        return self.gradient.map(trace, f"div {self.name}")

    @property
    def strain(self) -> Field:
        return self.gradient.map(symmetric, "strain")
