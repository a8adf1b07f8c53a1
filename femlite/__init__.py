"""femlite: mixed finite elements for the Stokes equations, on a core that is meant to be read."""

from importlib import import_module
from os import PathLike
from typing import Any

from . import (
    _moved,  # noqa: F401 - lets released pickles open
    _stored,  # noqa: F401 - says how objects are pickled
    forms,
    problems,
)
from .checks import (
    ConvergenceError,
    InputError,
    LimitError,
    SingularError,
    SpuriousModeWarning,
    limits,
)
from .checks.names import element
from .checks.viscoelastic import ConformationWarning
from .core.b_quadrature import Rule
from .core.c_mesh import Mesh
from .core.d_points import Points
from .core.e_elements import Element, StressElement
from .core.g_spaces import Space
from .core.h_fields import DiscreteField, Field, as_field
from .core.k_conditions import Exact, Problem
from .core.l_solve import System, solve
from .core.m_equations import navier_stokes, stokes, three_field
from .core.n_inf_sup import inf_sup, stress_inf_sup
from .core.o_recovery import recover
from .matrices.blocks import blocks
from .matrices.cache import clear_cache
from .meshes.grids import box, distort, graded, rectangle, unit_cube, unit_square
from .meshes.location import locate
from .problems import manufactured
from .results.flow import Flow
from .results.inf_sup import InfSup
from .studies import Study, convergence
from .tables import Table
from .viscoelastic import oldroyd_b

__version__ = "0.1.0"
__all__ = [
    "ConformationWarning", "ConvergenceError", "DiscreteField", "Element", "Exact", "Field", "Flow",
    "InfSup", "InputError", "LimitError", "Mesh", "Points", "Problem", "Rule", "SingularError",
    "Space", "SpuriousModeWarning", "StressElement", "Study", "System", "Table", "as_field",
    "blocks", "box", "clear_cache", "convergence", "distort", "element", "forms", "graded",
    "inf_sup", "limits", "locate", "manufactured", "navier_stokes", "oldroyd_b", "problems",
    "read_mesh", "recover", "rectangle", "solve", "stokes", "stress_inf_sup", "three_field",
    "unit_cube", "unit_square",
]  # fmt: skip


def read_mesh(path: str | PathLike[str], curved: bool = False) -> Mesh:
    """Read a mesh file. Physical groups become boundary parts; one with no name is, say, "3".

    With `curved`, second-order triangles and quadrilaterals keep their nodes and so their shape.
    """
    from .files import read_mesh

    return read_mesh(path, curved)


def __getattr__(name: str) -> Any:
    """Load the heavier subpackages on first use, so that `fl.labs` works after `import femlite`."""
    if name in ("exercises", "files", "labs", "papers", "plots"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module 'femlite' has no attribute {name!r}")
