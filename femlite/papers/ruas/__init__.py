"""The theory of Ruas, Carneiro de Araújo and Silva Ramos (1993), for lessons 05 to 09.

strains, bubbles, matrix, determinant   the local matrices A and A', in exact arithmetic
local, local_constants                  the rank and the inf-sup constant of one cell's bubbles
fortin, check_fortin                    the operator of Propositions 1 and 3; (7), (8) and (13)
area_errors, lip_rule                   the stick-slip problem's errors around the lip
stick_slip_reference                    the fine solution that they are measured from
cost, costs, pattern                    unknowns, non-zeros and errors
quadrilaterals                          an unstructured mesh, from one of triangles
"""

from .counting import METHODS, cost, costs, pattern
from .exact import bubbles, determinant, matrix, strains, symbols
from .local_check import (
    FortinCheck,
    Local,
    check_fortin,
    fortin,
    local,
    local_constants,
)
from .meshes import quadrilaterals
from .stick_slip import area_errors, lip_rule, stick_slip_reference

__all__ = [
    "METHODS",
    "FortinCheck",
    "Local",
    "area_errors",
    "bubbles",
    "check_fortin",
    "cost",
    "costs",
    "determinant",
    "fortin",
    "lip_rule",
    "local",
    "local_constants",
    "matrix",
    "pattern",
    "quadrilaterals",
    "stick_slip_reference",
    "strains",
    "symbols",
]
