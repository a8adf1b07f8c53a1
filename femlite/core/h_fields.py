"""Functions on a mesh: finite element functions, the user's data, and arithmetic on them.

`2 * u + w` computes no value. It makes a new field that remembers an operation and its operands,
and `evaluate` works through them when values at some points are wanted. Weak forms are built the
same way, from fields that stand for the unknowns and the test functions.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, reduce
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import display
from ..arrays import Array, frozen
from ..checks import data as user
from ..checks import fields as check
from ..checks import finite
from ..fields import derivatives, hoop, numpy_functions, pointwise
from ..meshes.location import locate
from .b_quadrature import Rule, gauss
from .c_mesh import Mesh
from .d_points import Points, in_cells
from .g_spaces import Family, Space

DATA_DEGREE = 7  # what is no polynomial is integrated as if it were one of this degree


def unbounded(degrees: list[float]) -> float:
    """A sum has the `max` of its operands' degrees, and a product their `sum`. This rule is for
    anything else, such as a square root: no degree is enough, unless its operands are constant."""
    return inf if any(degrees) else 0


class Arithmetic:
    """The operators. The other operand is a field, a constant or a function of x, y(, z)."""

    def __add__(self, other: Any) -> Any:
        return apply(np.add, max, self, other)

    def __sub__(self, other: Any) -> Any:
        return apply(np.subtract, max, self, other)

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __neg__(self) -> Any:
        return apply(np.negative, max, self)

    def __mul__(self, other: Any) -> Any:
        return apply(np.multiply, sum, self, other)

    def __truediv__(self, other: Any) -> Any:
        return apply(np.multiply, sum, self, check.reciprocal(other))

    def __rtruediv__(self, other: Any) -> Any:
        return apply(np.reciprocal, unbounded, self) * other

    def __pow__(self, exponent: Any) -> Any:
        if check.is_small_whole_number(exponent):
            return reduce(Arithmetic.__mul__, [self] * int(exponent))
        return apply(np.power, unbounded, self, exponent)

    def __matmul__(self, other: Any) -> Any:
        return apply(pointwise.matmul, sum, self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return apply(pointwise.matmul, sum, other, self)

    def __getitem__(self, index: Any) -> Any:
        """One component: velocity[0], or stress[0, 1]."""
        return apply(partial(pointwise.entry, index), max, self)

    @property
    def T(self) -> Any:
        return apply(pointwise.transpose, max, self)

    __radd__, __rmul__ = __add__, __mul__

    # abs(u), p < 1, 2**p, np.sin(p), np.where(...) and the like all come to `apply` too.
    __array_ufunc__ = numpy_functions.ufunc
    __array_function__ = numpy_functions.function
    __abs__, __pos__, __rpow__ = numpy_functions.OPERATORS
    __lt__, __le__, __gt__, __ge__, __eq__, __ne__ = numpy_functions.COMPARISONS
    __and__, __or__, __invert__ = numpy_functions.LOGIC
    __bool__, __float__, __hash__ = check.truth, check.no_number, object.__hash__


@dataclass(eq=False, repr=False)
class Field(Arithmetic):
    """A scalar, vector or tensor function, known cell by cell. Call it with x, y(, z)."""

    mesh: Mesh
    at: Callable[[Points], Array]  # its values at some points, (c, q, *shape)
    shape: tuple[int, ...] = ()
    degree: int = DATA_DEGREE  # these two choose the quadrature rule
    pieces: int = 1
    name: str = field(default="field", kw_only=True)

    # What `apply` records of a field that it makes.
    operation: Any = field(default=None, init=False)
    degree_rule: Any = field(default=None, init=False)  # max, sum or unbounded
    operands: tuple["Field", ...] = field(default=(), init=False)
    polynomial: bool = field(default=True, init=False)  # whether `degree` is more than a guess
    symbols: tuple[Any, ...] = field(
        default=(), init=False
    )  # the unknowns and test functions in it
    unknown_degree: float = field(default=0, init=False)  # 1 if it is linear in the unknowns
    test_degree: float = field(default=0, init=False)  # 1 if it holds a test function

    def __call__(self, *coordinates: ArrayLike) -> Array:
        """The values, shaped (*shape, ...). On a facet, they are those of one cell beside it."""
        x = check.coordinates(self.mesh.dim, coordinates)  # (..., d)
        if x.size == 0:
            return np.zeros(self.shape + x.shape[:-1])
        values = self.at(locate(self.mesh, x.reshape(-1, self.mesh.dim)))[:, 0]
        return np.moveaxis(values, 0, -1).reshape(self.shape + x.shape[:-1])[()]

    @property
    def gradient(self) -> "Field":
        """Cell by cell; for a vector, entry [k, d] is ∂u_k / ∂x_d."""
        return derivatives.gradient(self)  # by the rules for sums and products

    @property
    def divergence(self) -> "Field":
        """Σ_d ∂u_d / ∂x_d; for a tensor, that of each row."""
        return apply(pointwise.trace, max, self.gradient, name=f"div {self.name}")

    @property
    def strain(self) -> "Field":
        """ε(u) = (∇u + ∇uᵀ) / 2"""
        return apply(pointwise.symmetric, max, self.gradient, name="strain")

    def map(self, function: Callable[[Array], Array], name: str | None = None) -> "Field":
        """The field function(values), where `function` takes and returns arrays (c, q, ...)."""
        shape, power = check.probe(function, self)  # its degree, if it is a polynomial
        at = lambda points: function(self.at(points))
        mapped = Field(self.mesh, at, shape, pieces=self.pieces, name=name or self.name)
        return _with_degree(mapped, self.degree and power * self.degree, [self])

    def magnitude(self) -> "Field":
        """The Euclidean length at each point; for a tensor, over all of its entries."""
        return apply(np.sqrt, unbounded, dot(self, self), name=f"|{self.name}|")

    def cell_integrals(self) -> Array:  # (c, *shape)
        batches = in_cells(self.mesh, exact_rule(self))
        return np.concatenate([np.einsum("cq,cq...->c...", p.weights, self.at(p)) for p in batches])

    def integral(self) -> Any:
        return self.cell_integrals().sum(axis=0)

    def norm(self) -> float:
        """The L² norm."""
        return float(np.sqrt(dot(self, self).integral()))

    plot = display.plotted("plot_field", "A picture of the field.")
    __repr__ = display.field


class DiscreteField(Field):
    """The function Σ coefficients[i] φ_i of a space."""

    def __init__(self, space: Space, coefficients: ArrayLike, name: str = "field") -> None:
        self.space, self.coefficients = space, frozen(finite(coefficients, "The coefficients"))
        check.check_length(self.coefficients, space.size)
        self.mesh, self.shape, self.name = space.mesh, space.shape, name
        self.degree, self.pieces = space.element.degree, space.element.pieces

    def at(self, points: Points) -> Array:  # type: ignore[override]
        return _sum(self.space, self.coefficients, False, points)

    @property
    def gradient(self) -> Field:
        """Cell by cell; for a vector, entry [k, d] is ∂u_k / ∂x_d."""
        at = partial(_sum, self.space, self.coefficients, True)
        shape, degree = self.space.slot_units(True).shape[1:], self.space.gradient_degree
        return Field(self.mesh, at, shape, degree, self.pieces, name=f"grad {self.name}")


def slot_values(families: list[Family], coefficients: Array, count: int) -> Array:
    """The slots of Σ coefficients[i] φ_i, at the families' points. (a, c, q)"""
    slots: list[Any] = [0] * count
    for family in families:
        local = coefficients[family.dofs][:, None]  # (c, 1, s)
        for a, phi in family.slots.items():
            slots[a] = slots[a] + (local @ phi)[:, 0]
    return np.array(slots)


def _sum(space: Space, coefficients: Array, gradient: bool, points: Points) -> Array:
    units = space.slot_units(gradient)
    slots = slot_values(space.families(points, gradient), coefficients, len(units))
    return np.tensordot(slots, units, (0, 0))  # (c, q, *shape)


@dataclass(eq=False)
class Anywhere(Arithmetic):
    """A field with no mesh yet, such as `cell_size`. It gets that of the first field it meets."""

    on: Callable[[Mesh], Field]


def as_field(
    mesh: Mesh, data: Any, shape: tuple[int, ...] | None = (), name: str = "The function"
) -> Field:
    """A constant or a function of x, y(, z), as a field. With shape=None, it may have any shape."""
    if isinstance(data, Anywhere):
        data = data.on(mesh)
    elif isinstance(data, tuple | list | np.ndarray) and check.fields_in(data):
        each = shape[1:] if shape else None
        data = apply(pointwise.stack, max, *(as_field(mesh, part, each, name) for part in data))
    if isinstance(data, Field) and data.mesh.fingerprint == mesh.fingerprint:
        return check.of_shape(data, shape, name)
    shape = user.shape_of(data, mesh, name) if shape is None else shape
    made = Field(mesh, partial(user.at, data, shape, name), shape)
    if user.depends_on_position(data):
        made.polynomial = False
    else:
        made.degree, made.operation = 0, pointwise.constant(user.constant(data, shape, name))
    return made


def apply(operation: Callable[..., Array], degree_rule: Any, *operands: Any, name: str = "") -> Any:
    """The field operation(*operands). `degree_rule` is max, sum or unbounded.

    That rule gives three degrees from the operands' own. For P2, dot(u, v) has the degree 2 + 2 in
    x and y, 1 + 0 in the unknowns, and 0 + 1 in the test functions.

    The operation gets arrays with the shape first, (*shape, ..., c, q), so that numpy multiplies a
    tensor by a scalar as it should.
    """
    if (mesh := check.mesh_of(operands)) is None:
        return Anywhere(
            lambda mesh: apply(operation, degree_rule, *check.given_mesh(operands, mesh))
        )
    fields = tuple(as_field(mesh, x, check.shape_wanted(operation, operands)) for x in operands)
    if mesh.is_revolved:  # vectors have two components there, and tensors three by three
        fields = hoop.fitted(operation, fields)
    at = partial(_values_at, operation, fields)
    made = Field(
        mesh, at, check.shape_made(operation, fields), pieces=max(f.pieces for f in fields)
    )
    made.name = name or display.formula(operation, degree_rule, fields)
    made.operation, made.degree_rule, made.operands = operation, degree_rule, fields
    made.symbols = tuple(dict.fromkeys(symbol for f in fields for symbol in f.symbols))
    made.unknown_degree = degree_rule([f.unknown_degree for f in fields])
    made.test_degree = degree_rule([f.test_degree for f in fields])
    check.check_linear_in_tests(made)
    return _with_degree(made, degree_rule([f.degree for f in fields]), fields)


def _with_degree(made: Field, degree: float, operands: Any) -> Field:
    """A polynomial keeps its degree. Anything else gets a generous one, up to a limit."""
    highest = max(f.degree for f in operands)
    made.polynomial = degree < inf and all(f.polynomial for f in operands)
    if degree == inf:
        degree = max(DATA_DEGREE, highest + 3)
    made.degree = int(degree if made.polynomial else min(degree, max(2 * DATA_DEGREE, highest)))
    return made


def exact_rule(f: Field) -> Rule:
    """The rule that suits a field's degree."""
    return gauss(f.mesh.cell, f.mesh.rule_degree(f.degree), f.pieces)


def dot(a: Any, b: Any) -> Any:
    """a · b at each point; for tensors, a : b, the sum over all entries."""
    return apply(pointwise.dot, sum, a, b)


def evaluate(f: Field, points: Points, known: dict[Field, Array]) -> Array:
    """The values of f, as (*shape, a, b, c, q); the axes a and b are assembly's, and can wait.

    `known` holds the values found so far, so that nothing is computed twice.
    """
    if f not in known:
        if f.operation is None:
            known[f] = pointwise.shape_first(f.at(points))
        else:
            known[f] = f.operation(*(evaluate(operand, points, known) for operand in f.operands))
    return known[f]


def _values_at(operation: Any, operands: tuple[Field, ...], points: Points) -> Array:
    known: dict[Field, Array] = {}
    return pointwise.shape_last(operation(*(evaluate(f, points, known) for f in operands)), points)
