"""What arithmetic on fields must satisfy: shapes that fit, and one test function in each term."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from math import inf
from numbers import Real
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from ..arrays import Array
from ..display import kind
from ..fields import numpy_functions, pointwise
from . import InputError, finite, number, warn
from .elements import fitted_degree

if TYPE_CHECKING:
    from ..core.c_mesh import Mesh
    from ..core.h_fields import Field

Shape = tuple[int, ...]
NOT_A_NUMBER = (
    "An integral can be added to integrals and scaled by a number only. What varies in space goes "
    "inside it: inner(viscosity * grad(u), grad(v))."
)
_MAP = (
    "`map` passes arrays (cell, point, ...), for only some of the cells at a time. Write np.sin, "
    "a[..., 0] or np.linalg.norm(a, axis=-1); for a mean, use field.integral()."
)


class EntryError(InputError, IndexError):
    """An index past the last component. As an IndexError, it ends `ux, uy = velocity`."""


class NumberError(InputError, TypeError):
    """A field where one number is wanted. As a TypeError, it is what float() would raise."""


def no_number(field: Any) -> NoReturn:
    raise NumberError(
        "A field is not one number, so float() and the functions of `math` cannot take it. Use "
        "numpy's, such as np.sqrt; for a number, take field(x, y) or field.integral()."
    )


def coordinates(dim: int, given: Sequence[Any]) -> Array:
    """x, y(, z) as one array (..., d)."""
    axes = [finite(axis, "The coordinates") for axis in given]
    with suppress(ValueError):
        if len(axes) == dim:
            return np.stack(np.broadcast_arrays(*axes), axis=-1)
    raise InputError(
        f"Give {', '.join('xyz'[:dim])} as separate numbers, or as arrays of "
        f"one shape. The shapes given are {[axis.shape for axis in axes]}."
    )


def check_length(coefficients: Array, size: int) -> None:
    if coefficients.shape != (size,):
        raise InputError(f"Give {size} coefficients, not {coefficients.shape}.")


def of_shape(field: "Field", shape: Shape | None, name: str) -> "Field":
    if shape is not None and field.shape != shape:
        raise InputError(f"{name} must have values of shape {shape}, not {field.shape}.")
    return field


def fields_in(data: Any) -> list[Any]:
    """The fields in a tuple or an array, at any depth, with or without a mesh."""
    if isinstance(data, tuple | list) or (isinstance(data, np.ndarray) and data.dtype == object):
        return [field for part in data for field in fields_in(part)]
    return [data] if _is_field(data) else []


def _is_field(data: Any) -> bool:
    return getattr(type(data), "__array_ufunc__", None) is numpy_functions.ufunc


def mesh_of(operands: Sequence[Any]) -> "Mesh | None":
    """That of the unknowns, or else of the first field. One on another is read as a function."""
    fields = [field for field in fields_in(operands) if hasattr(field, "mesh")]
    if any(hasattr(x, "terms") for x in operands):
        raise InputError(NOT_A_NUMBER)
    if not fields_in(operands):
        raise InputError("One of the operands must be a field. For numbers and arrays use numpy.")
    return next((f.mesh for f in [*(f for f in fields if f.symbols), *fields]), None)


def given_mesh(operands: Any, mesh: "Mesh") -> Any:
    """The operands, with those that had no mesh put on this one."""
    if _is_field(operands):
        return operands.on(mesh)
    return [given_mesh(part, mesh) for part in operands] if fields_in(operands) else operands


def shape_wanted(operation: Any, operands: Sequence[Any]) -> Shape | None:
    """Data that are added to a field are read with its shape, so that 0 is the zero vector."""
    is_zero = any(isinstance(x, Real) and x == 0 for x in operands)
    if operation in (np.add, np.subtract) or (operation is pointwise.dot and is_zero):
        fields = [x for x in operands if _is_field(x)]
        if len(fields) == 1 and hasattr(fields[0], "mesh"):
            if fields[0].mesh.is_revolved and any(isinstance(x, np.ndarray) for x in operands):
                return None  # so that np.eye(2) is told why it does not fit
            return fields[0].shape
    return None


def reciprocal(divisor: Any) -> Any:
    from ..core.h_fields import Anywhere, as_field

    if not isinstance(divisor, Real):
        return 1 / (
            divisor if _is_field(divisor) else Anywhere(lambda m: as_field(m, divisor, None))
        )
    if number(divisor, "The divisor of a field") == 0:
        raise InputError("A field cannot be divided by zero.")
    return 1 / float(divisor)


def is_small_whole_number(exponent: Any) -> bool:
    return isinstance(exponent, Real) and exponent in range(1, 17)


def truth(field: Any) -> bool:
    operation: Any = getattr(field, "operation", None)
    is_step = getattr(operation, "func", None) is numpy_functions.step
    if hasattr(field, "mesh") and not (is_step and operation.args[0] in numpy_functions.CONDITIONS):
        return True
    message = (
        "A comparison of fields is true at some points and false at others, so `if`, `and`, "
        "max and min cannot use it. Write np.where(condition, a, b), & or np.maximum(a, b)."
    )
    if not is_step or field.symbols or operation.args[0] not in (np.equal, np.not_equal):
        raise InputError(message)
    warn(f"{message} Here, the field counts as unequal.")  # programs test `if force == 0`
    return operation.args[0] is np.not_equal


def _misfit(operation: Any, shapes: list[Shape]) -> str:
    """Why an operation cannot take operands of these shapes, or "" if it can."""
    first, last = shapes[0], shapes[-1]
    if operation in (np.add, np.subtract):
        return "Only fields of one shape can be added or subtracted." * (first != last)
    if operation is pointwise.dot:
        return "The two sides of inner and dot must have the same shape." * (first != last)
    if operation is pointwise.stack:
        return "The entries of a tuple must have one shape." * (len(set(shapes)) > 1)
    if operation is pointwise.matmul:
        fits = first and last and first[-1] == last[0]
        return "@ takes vectors and tensors of matching size; for a scalar use *." * (not fits)
    if operation is pointwise.trace:
        fits = len(first) > 1 and first[-1] == first[-2]
        return "div needs a vector or a tensor, and a trace needs a tensor." * (not fits)
    if operation is pointwise.symmetric:
        return "strain needs a vector, such as the velocity." * (
            len(first) != 2 or first[0] != first[1]
        )
    if operation is not pointwise.outer and len(set(shapes) - {()}) > 1:
        return "* and numpy's functions work entry by entry. For a tensor times a vector use @."
    return ""


def shape_made(operation: Any, operands: Sequence["Field"]) -> Shape:
    """The shape of operation(*operands), which is tried on ones."""
    shapes = [x.shape for x in operands]
    if getattr(operation, "func", None) is pointwise.entry:
        _check_index(operands[0], operation.args[0])
    if cause := _misfit(operation, shapes):
        given = " and ".join(
            f"{x.name} is a {kind(x.shape)}{f' {x.shape}' * bool(x.shape)}" for x in operands
        )
        if operands[0].mesh.is_revolved:
            cause += " On a revolved mesh, vectors have 2 components and tensors 3 x 3."
        raise InputError(f"The shapes do not fit: {given}. {cause}")
    with np.errstate(all="ignore"):
        ones = (np.ones(shape + (1,) * pointwise.AXES) for shape in shapes)
        return operation(*ones).shape[: -pointwise.AXES]


def _check_index(field: "Field", index: Any) -> None:
    entry = index if isinstance(index, tuple) else (index,)
    if len(entry) > len(field.shape):
        raise InputError(f"{field.name} has values of shape {field.shape}: drop an index.")
    for k, size in zip(entry, field.shape):
        if not (isinstance(k, slice) or (isinstance(k, int | np.integer) and -size <= k < size)):
            raise EntryError(f"The indices of {field.name} run from 0 to {size - 1}, not to {k}.")


def _is_zero(field: "Field") -> bool:
    if field.degree_rule is max:
        return all(map(_is_zero, field.operands))
    return field.operation is not None and not field.operands and not field.operation().any()


def names_of_tests(fields: Iterable["Field"]) -> str:
    return " and ".join(s.name for field in fields for s in field.symbols if s.is_test)


def check_linear_in_tests(made: "Field") -> None:
    if not made.test_degree:
        return
    names = names_of_tests(made.operands)
    if made.test_degree == inf:
        raise InputError(
            f"A form must be linear in its test functions, but this applies a function to {names}, "
            "or divides by it. Did you mean the unknown? Those are the form's first arguments."
        )
    if made.test_degree > 1:
        raise InputError(
            f"This term has two test functions, {names}. Each term needs exactly one. The unknowns "
            "are the form's first arguments, and the test functions its last: (u, p, v, q)."
        )
    if made.degree_rule is max and not all(x.test_degree or _is_zero(x) for x in made.operands):
        other = next(x for x in made.operands if not (x.test_degree or _is_zero(x)))
        raise InputError(
            f"This joins the test function {names} with {other.name}, which has no test function. "
            "Each term needs exactly one: multiply the sum out."
        )


def _shape_mapped(function: Callable[[Array], Array], field: "Field") -> Shape:
    from ..core.d_points import Points

    values = np.ones((1, 1, *field.shape))
    with suppress(Exception):  # a field may exist on the boundary only
        values = values * field.at(Points(field.mesh, field.mesh.cell.centre, np.arange(1)))
    try:
        made = np.shape(function(values))
    except (TypeError, IndexError, ValueError) as error:
        raise InputError(f"The function failed with {error!r}. {_MAP}") from error
    if made[:2] != (1, 1):
        raise InputError(f"The function does not keep the axes of cells and points. {_MAP}")
    return made[2:]


def probe(function: Callable[[Array], Array], field: "Field") -> tuple[Shape, float]:
    """The shape of what `function` returns, and its degree as a polynomial: infinite if it is none.

    It is tried along lines through zero and beside it, at very different scales.
    """
    with np.errstate(all="ignore"):
        made, shape = _shape_mapped(function, field), field.shape
        t = np.polynomial.chebyshev.chebpts1(14)
        start, way = np.random.default_rng(0).uniform(-1, 1, (2, 5, *shape))
        scales = np.reshape([1e-9, 1e-3, 1, 1e3, 1e9], (5,) + (1,) * len(shape))
        try:
            given = scales * (start / 9 + np.multiply.outer(t, way))  # (t, scale, ...)
            values, first = function(given.copy()), function(given[:1].copy())
            mixes = not np.allclose(values[:1], first, 1e-9, 0, equal_nan=True)
        except Exception:  # it is not defined everywhere, or for any number of cells
            return made, inf
        if mixes:
            warn(f"This function mixes the values of different cells, as a.mean() does. {_MAP}")
        try:
            degree = fitted_degree(t, finite(values, "The values").reshape(len(t), -1))
        except InputError:
            return made, inf
    return made, degree if 0 < degree <= 10 else inf
