"""femlite: mixed finite elements for the Stokes equations, on a core that is meant to be read."""

from importlib import import_module
from os import PathLike
from typing import Any

from . import forms, problems
from .core.analysis.recovery import recover
from .core.analysis.stability import InfSup, inf_sup, stress_inf_sup
from .core.checks import (
    ConvergenceError,
    InputError,
    LimitError,
    SingularError,
    SpuriousModeWarning,
    limits,
)
from .core.discrete.bubbles import StressElement
from .core.discrete.elements import Element
from .core.discrete.fields import DiscreteField, Field, as_field
from .core.discrete.matrices import clear_cache
from .core.discrete.names import element
from .core.discrete.spaces import Space
from .core.flows.blocks import blocks
from .core.flows.flow import Flow
from .core.flows.linear import stokes, three_field
from .core.flows.navier_stokes import navier_stokes
from .core.flows.problem import Exact, Problem
from .core.geometry.grids import box, distort, graded, rectangle, unit_cube, unit_square
from .core.geometry.location import locate
from .core.geometry.mesh import Mesh
from .core.geometry.points import Points
from .core.geometry.quadrature import Rule
from .problems import manufactured
from .studies import Study, convergence
from .tables import Table

__version__ = "0.1.0"
__all__ = [
    "ConvergenceError", "DiscreteField", "Element", "Exact", "Field", "Flow", "InfSup",
    "InputError", "LimitError", "Mesh", "Points", "Problem", "Rule", "SingularError", "Space",
    "SpuriousModeWarning", "StressElement", "Study", "Table", "as_field", "blocks", "box",
    "clear_cache", "convergence", "distort", "element", "forms", "graded", "inf_sup", "limits",
    "locate", "manufactured", "navier_stokes", "problems", "read_mesh", "recover", "rectangle",
    "stokes", "stress_inf_sup", "three_field", "unit_cube", "unit_square",
]  # fmt: skip


def read_mesh(path: str | PathLike[str]) -> Mesh:
    """Read a mesh file. Physical groups become boundary parts; one with no name is, say, "3"."""
    from .files import read_mesh

    return read_mesh(path)


def __getattr__(name: str) -> Any:
    """Load the heavier subpackages on first use, so that `fl.labs` works after `import femlite`."""
    if name in ("exercises", "files", "labs", "papers", "plots"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module 'femlite' has no attribute {name!r}")
