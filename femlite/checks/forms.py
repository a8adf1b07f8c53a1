"""The mistakes that can be made in writing a weak form, each with its cause."""

import inspect
from collections.abc import Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from ..arrays import Array
from . import InputError, MissingError, number
from .fields import NOT_A_NUMBER, fields_in
from .meshes import facet_numbers

if TYPE_CHECKING:
    from ..core.c_mesh import Mesh
    from ..core.d_points import Points
    from ..core.h_fields import Field
    from ..core.i_forms import Symbol, Term

_EXAMPLE = "lambda u, p, v, q: inner(grad(u), grad(v)) - inner(p, div(v)) - inner(div(u), q)"


def no_values(points: "Points") -> NoReturn:
    raise InputError(
        "An unknown or a test function has no values while the form is being written, so it "
        "cannot be called, mapped, integrated or plotted there. Use arithmetic, np.sqrt(...) and "
        "the like, and inner(a, b) for an integral."
    )


def check_first_derivative(symbol: "Symbol") -> None:
    if symbol.is_gradient:
        raise MissingError(
            f"The gradient of {symbol.name} is a second derivative, and a weak form has first "
            "derivatives only. Integrate by parts: -Δu becomes inner(grad(u), grad(v))."
        )


def differentiable(u: Any) -> "Field":
    """A field, or a tuple with fields in it as one."""
    from ..core.h_fields import as_field

    if meshes := [field.mesh for field in fields_in(u) if hasattr(field, "mesh")]:
        return as_field(meshes[0], u, None)
    raise InputError(
        f"grad, div and strain take an unknown, a test function, a field or a Space, not a "
        f"{type(u).__name__}. Make data into a field first: space.interpolate(data)."
    )


def normals(points: "Points") -> Array:
    if not hasattr(points, "outward"):
        raise InputError(
            "`normal` exists on the boundary only, not inside a cell. Integrate this term over a "
            'boundary part: inner(a, b, on="top").'
        )
    if not np.isin(points.facets, points.mesh.boundary_facets, kind="table").all():
        raise InputError(
            "A part that runs through the fluid has two sides, and so no outward `normal`. "
            "Write the vector that you mean, such as (1, 0)."
        )
    return points.outward


def terms_of(other: Any) -> tuple["Term", ...]:
    if isinstance(other, Real) and other == 0:  # so that sum(...) works
        return ()
    if not hasattr(other, "terms"):
        raise InputError(
            f"Only integrals can be added to an integral, not {other!r:.60}. Each term of a form "
            "is inner(a, b), with a test function on one side."
        )
    return other.terms


def factor(value: Any, divides: bool = False) -> float:
    if hasattr(value, "terms"):
        raise InputError("Integrals cannot be multiplied: the product has two test functions.")
    if callable(value) or fields_in(value):
        raise InputError(NOT_A_NUMBER)
    if number(value, "The factor of an integral") == 0 and divides:
        raise InputError("An integral cannot be divided by zero.")
    return float(value)


def check_has_a_test_function(a: Any, b: Any) -> None:
    if not any(getattr(field, "test_degree", 0) for field in fields_in([a, b])):
        names = " and ".join(getattr(side, "name", f"{side!r:.30}") for side in (a, b))
        raise InputError(
            f"The term with {names} has no test function. Each term needs exactly one. Whatever "
            "their names, the form's arguments are first all the unknowns and then all the test "
            "functions: (u, p, v, q), not (u, v, p, q). To integrate known fields, write "
            "dot(a, b).integral()."
        )


def facets(mesh: "Mesh", on: Any, rule: Any) -> Array | None:
    if on is not None and rule is not None:
        raise InputError(
            "A quadrature rule is for cells, and this integral is over facets. Leave `rule` out: "
            "on facets the rule follows from the degrees."
        )
    return None if on is None else facet_numbers(mesh, on)


def argument_names(form: Any, fields: Sequence[str]) -> list[str]:
    """What the form calls its unknowns and test functions, once it is known to take them."""
    if not callable(form) or fields_in(form):
        raise InputError(
            f"form must be a function, such as {_EXAMPLE}, not a {type(form).__name__}."
        )
    count = len(fields)
    usual = ["u", "p", "sigma"][:count] + ["v", "q", "tau"][:count]
    try:
        signature = inspect.signature(form)
    except ValueError:  # a built-in
        return usual
    try:
        bound = signature.bind(*usual)
    except TypeError:
        raise InputError(
            f"With {count} elements, the form must take {2 * count} arguments, "
            f"({', '.join(usual)}), but it takes {signature}. Two elements, as in 'Q2/Q1', are a "
            "velocity and a pressure; three, as in 'Q2/Q1/T15', add a stress."
        ) from None
    names = list(bound.arguments)
    return names if len(names) == 2 * count else usual


def complete(integral: Any, symbols: Sequence["Symbol"]) -> Any:
    """What a form returned: an integral, in which every unknown and test function must occur."""
    if not hasattr(integral, "terms"):
        cause = "Is its `return` missing?" if integral is None else "Is an inner(a, b) missing?"
        if isinstance(integral, tuple | list):
            cause = "Add the equations up: each has a test function of its own."
        raise InputError(
            f"The form must return a sum of integrals, as {_EXAMPLE} does, not {integral!r:.60}. "
            + cause
        )
    used = [symbol for term in integral.terms for symbol in term.integrand.symbols]
    if any(all(s.space is not own.space for own in symbols) for s in used):
        raise InputError("The form holds an unknown of another solve. Use only its own arguments.")
    for k, symbol in reversed(list(enumerate(symbols))):
        if not any(s.space is symbol.space and s.is_test == symbol.is_test for s in used):
            field = ["velocity", "pressure", "stress"][k % (len(symbols) // 2)]
            if symbol.is_test:
                hint = ", such as - inner(div(u), q)" * (field == "pressure")
                raise InputError(
                    f"An equation is missing: no term has {symbol.name}, the test function of the "
                    f"{field}. Add that equation's terms{hint}."
                )
            hint = ", such as - inner(p, div(v))" * (field == "pressure")
            raise InputError(
                f"The {field} {symbol.name} is in no term, so nothing determines it. A term is "
                f"missing{hint}."
            )
    return integral
