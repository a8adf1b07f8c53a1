"""How femlite's objects are pickled. This is a stored format: every later release must open it.

A pickle names one thing of femlite's, `restore`, and gives it a kind and plain data. So never
rename `restore`, a kind, or an argument of a maker in `_MAKERS`; a new argument needs a default.
"""

import copyreg
import pickle
import re
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from .checks import InputError
from .checks import data as user
from .core import h_fields
from .core.a_cells import ReferenceCell, reference_cell
from .core.b_quadrature import Rule
from .core.c_mesh import Mesh
from .core.e_elements import Element, MacroElement, StressElement
from .core.f_catalogue import ELEMENTS
from .core.g_spaces import Space
from .core.h_fields import DiscreteField, Field, apply, as_field, unbounded
from .core.k_conditions import Exact, Problem
from .fields import hoop, numpy_functions, pointwise
from .problems.classical import Inflow
from .problems.symbolic import Formula, Formulas, Manufactured
from .results.flow import Flow
from .results.forces import Forces
from .results.inf_sup import InfSup
from .results.viscoelastic import ViscoelasticFlow
from .solvers.safeguards import Step

Plain = tuple[str, dict[str, Any]]  # a kind, and the arguments of its maker
_RULES: dict[str, Any] = {"max": max, "sum": sum, "curved": unbounded}  # by their stored names
_OPERATIONS = {
    name: getattr(module, name)
    for module, names in [
        (pointwise, "dot matmul outer entry transpose symmetric trace stack stack_last"),
        (numpy_functions, "step by_differences absolute where"),
        (hoop, "padded turned"),
    ]
    for name in names.split()
}
_BUBBLES = {
    (name, k): bubble
    for name, element in ELEMENTS["quad"].items()
    for k, bubble in enumerate(getattr(element, "bubbles", ()))
}
_CURE = "Write it with `def`, at the top level of a module, and bind values with functools.partial."


def restore(kind: str, data: dict[str, Any]) -> Any:
    if kind not in _MAKERS:
        raise pickle.UnpicklingError(f"This {kind} was stored by a later femlite. Update femlite.")
    return _MAKERS[kind](**data)


# The user's functions


def _takes_lambdas() -> bool:
    """Whether the work is for deepcopy, cloudpickle or dill, which need no help with functions."""
    frame: Any = sys._getframe()
    while frame.f_back and frame.f_globals is globals():
        frame = frame.f_back
    names = [str(f.f_globals.get("__name__")) for f in (frame, frame.f_back) if f]
    return any(re.search(r"^copy$|cloudpickle|^dill", name) for name in names)


def _each(treat: Callable[[Any, str], Any], data: Any, name: str) -> Any:
    """The data, with treat(function, name) in the place of each function of the user's."""
    if isinstance(data, Exact):
        parts = _each(treat, _attributes(data), name)
        return data if all(v is vars(data)[k] for k, v in parts.items()) else Exact(**parts)
    if isinstance(data, Mapping):
        return {key: _each(treat, part, f"{name}[{key!r}]") for key, part in data.items()}
    if type(data) in (tuple, list):
        return type(data)(_each(treat, part, name) for part in data)
    ours = isinstance(data, Formula | Inflow | DiscreteField | _Optional)
    return treat(data, name) if callable(data) and not ours and not _takes_lambdas() else data


def _required(function: Any, name: str) -> Any:
    try:
        pickle.dumps(function)
    except Exception as error:
        raise pickle.PicklingError(
            f"{name} cannot be pickled, since pickle stores a function only by its name, which a "
            f"lambda or a local function lacks. {_CURE}"
        ) from error
    return function


class _Optional:
    """A function that a flow can do without. If it cannot be stored or found, a call says so."""

    def __init__(self, name: str, stored: bytes = b"") -> None:
        self.name, self.stored = name, stored

    @classmethod
    def of(cls, function: Any, name: str) -> "_Optional":
        with suppress(Exception):
            return cls(name, pickle.dumps(function))
        return cls(name)

    def opened(self) -> Any:
        with suppress(Exception):
            return pickle.loads(self.stored)
        return self

    def __call__(self, *x: Any) -> Any:
        raise InputError(
            f"{self.name} did not come back from the pickle: it was a lambda, or a function that "
            f"is not defined here. Make the problem or mesh again. To keep it next time: {_CURE}"
        )


# From objects to plain data


def _attributes(thing: Any) -> dict[str, Any]:
    return {field.name: vars(thing)[field.name] for field in fields(thing)}


def _treated(problem: Problem, treat: Callable[[Any, str], Any]) -> dict[str, Any]:
    return {name: _each(treat, part, name) for name, part in _attributes(problem).items()}


def _problem(problem: Problem) -> Plain:
    data = _treated(problem, _required)
    if isinstance(problem, Manufactured):
        return "manufactured", data
    return "problem", data if type(problem) is Problem else data | {"subclass": type(problem)}


def _mesh(mesh: Mesh) -> Plain:
    """Whatever else has been set on a mesh goes along, unless it can be computed again."""
    known = "points cells cell dim facets cell_facets boundary_facets _entities _parts _contacts"
    others = {
        name: value
        for name, value in vars(mesh).items()
        if name not in known.split() and not isinstance(vars(Mesh).get(name), cached_property)
    }
    others["_curves"] = tuple(
        (name, edges, _each(_Optional.of, onto, f"The true curve of {name!r}"))
        for name, edges, onto in mesh._curves
    )
    return "mesh", _some(mesh, "points cells") | {
        "boundaries": {**mesh.boundaries},
        "others": others,
    }


def _element(element: Any) -> Plain:
    data = {"name": element.name, "cell": element.cell.name}
    if ELEMENTS[element.cell.name].get(element.name) is element:
        return "named element", data
    what = f"A function of the element {element.name}"
    if isinstance(element, MacroElement):
        return "macro-element", {"name": element.name, "table": element.table}
    if isinstance(element, StressElement):
        known = {id(bubble): key for key, bubble in _BUBBLES.items()}
        bubbles = [known.get(id(b)) or _each(_required, b, what) for b in element.bubbles]
        return "stress element", {"name": element.name, "base": element.base, "bubbles": bubbles}
    data |= {name: getattr(element, name) for name in ("nodes", "continuous", "mapped", "pieces")}
    polynomials = _each(_required, element.polynomials, what)
    return "element", data | {"polynomials": polynomials, "means": element.sample_weights.size > 1}


def _field(f: Any) -> Plain:
    if isinstance(f, DiscreteField):
        return "field", {"space": f.space, "coefficients": f.coefficients, "name": f.name}
    source, data, what = getattr(f.at, "func", None), {"name": f.name}, f"The field {f.name!r}"
    if source is h_fields._sum:
        return "gradient", data | {"of": DiscreteField(*f.at.args[:2])}
    if source is user.at:
        given = _each(_required, f.at.args[0], what)
        return "data", data | {"mesh": f.mesh, "data": given, "shape": f.shape}
    if f.operands:
        operation, bound = (
            getattr(f.operation, "func", f.operation),
            getattr(f.operation, "args", ()),
        )
        if not isinstance(operation, np.ufunc):
            names = {function: name for name, function in _OPERATIONS.items()}
            operation = names.get(operation) or _each(_required, operation, what)
        rule = next(name for name, rule in _RULES.items() if rule is f.degree_rule)
        data |= {"operation": operation, "bound": bound, "rule": rule}
        return "formula", data | {"operands": f.operands}
    try:
        data |= {"at": _each(_required, f.at, what)}
    except pickle.PicklingError:
        raise pickle.PicklingError(
            f"{what} cannot be pickled, since it holds a lambda or a local function, as those "
            "made with field.map or cell_size do. Store fl.forms.project(space, field) instead."
        ) from None
    return "any field", data | _some(f, "mesh shape degree pieces polynomial")


def _flow(flow: Flow) -> Plain:
    data, problem = _attributes(flow), flow.problem
    forces = data.pop("_forces").by_facet
    loaded = ~np.isnan(forces).any(axis=1)
    data |= {"facets": flow.mesh.facets[loaded], "forces": forces[loaded]}
    data |= {"floating": data.pop("_floating"), "history": [tuple(s) for s in flow.history]}
    data["errors"] = vars(flow).get("_errors")
    if problem.exact is not None and not isinstance(problem.exact.velocity, Formula):
        with suppress(InputError):  # the exact solution may not come back
            data["errors"] = flow.errors()
    return "flow", data | {"problem": replace(problem, **_treated(problem, _Optional.of))}


def _some(thing: Any, names: str) -> dict[str, Any]:
    return {name: getattr(thing, name) for name in names.split()}


_PLAIN: dict[type, Callable[[Any], Plain]] = {
    ReferenceCell: lambda cell: ("cell", {"cell": cell.name}),
    Rule: lambda rule: ("rule", _some(rule, "cell points weights name")),
    Mesh: _mesh,
    MacroElement: _element,
    Element: _element,
    StressElement: _element,
    Space: lambda space: ("space", _some(space, "mesh element kind")),
    Field: _field,
    DiscreteField: _field,
    Exact: lambda exact: ("exact", _each(_required, _attributes(exact), "exact")),
    Problem: _problem,
    Inflow: lambda inflow: ("inflow", _attributes(inflow)),
    Formulas: lambda formulas: ("solution", {"texts": formulas.texts()}),
    Formula: lambda formula: ("solution's part", _attributes(formula)),
    _Optional: lambda function: ("function", vars(function)),
    Flow: _flow,
    ViscoelasticFlow: _flow,
    InfSup: lambda check: ("inf-sup", _attributes(check)),
}


# And back


def _with(thing: Any, **attributes: Any) -> Any:
    vars(thing).update(attributes)
    return thing


def _make_formula(operation: Any, bound: tuple, rule: str, operands: tuple, name: str) -> Field:
    operation = _OPERATIONS.get(operation, operation)
    return apply(
        partial(operation, *bound) if bound else operation, _RULES[rule], *operands, name=name
    )


def _make_flow(
    facets: Any, forces: Any, floating: Any, history: Any, errors: Any, **data: Any
) -> Flow:
    mesh = data["velocity"].mesh
    by_facet = np.full((len(mesh.facets), forces.shape[1]), np.nan)
    by_facet[mesh.find(facets, mesh.dim - 1)] = forces
    settled = _with(Forces.__new__(Forces), by_facet=by_facet)
    steps = tuple(Step(*s) for s in history)
    kind = ViscoelasticFlow if "relaxation" in data else Flow
    return _with(kind(**data, history=steps, _forces=settled, _floating=floating), _errors=errors)


_MAKERS: dict[str, Callable[..., Any]] = {
    "cell": reference_cell,
    "rule": Rule,
    "mesh": lambda others, **data: _with(Mesh(**data), **others),
    "named element": lambda name, cell: ELEMENTS[cell][name],
    "element": Element,
    "macro-element": MacroElement,
    "stress element": lambda name, base, bubbles: StressElement(
        name, base, [b if callable(b) else _BUBBLES[b] for b in bubbles]
    ),
    "space": Space,
    "field": DiscreteField,
    "gradient": lambda of, name: _with(of.gradient, name=name),
    "data": lambda mesh, data, shape, name: _with(as_field(mesh, data, shape), name=name),
    "formula": _make_formula,
    "any field": lambda polynomial, **data: _with(Field(**data), polynomial=polynomial),
    "exact": Exact,
    "problem": lambda subclass=Problem, **data: subclass(**data),
    "manufactured": Manufactured,
    "inflow": Inflow,
    "solution": Formulas.from_texts,
    "solution's part": Formula,
    "function": lambda name, stored: _Optional(name, stored).opened(),
    "flow": _make_flow,
    "inf-sup": InfSup,
}

# All this is set from here, to keep the core free of it. A shallow copy takes no detour.
for _class, _plain in _PLAIN.items():
    _reduce: Any = partial(lambda plain, thing: (restore, plain(thing)), _plain)
    copyreg.pickle(_class, _reduce)
    setattr(_class, "__copy__", lambda thing: _with(object.__new__(type(thing)), **vars(thing)))  # noqa: B010
setattr(Problem, "__reduce__", lambda problem: (restore, _problem(problem)))  # noqa: B010 - for subclasses
