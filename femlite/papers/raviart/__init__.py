"""The theory in Raviart's paper of 1974, as things to compute. Lessons 02 and 03 use it.

r_h                        the operators (2.14) and (2.22), which preserve the divergence
divergence_free_dimension  Remark 1: how many velocities meet the constraint
estimate_uniqueness        the quantity in condition (3.4)
check_rule                 Hypothesis H.2, on a quadrature rule
cavity_profile             published solutions of the lid-driven cavity, to compare with
cavity_mesh                a mesh for that flow
"""

from .cavity import CavityProfile, cavity_mesh, cavity_profile
from .divergence import divergence_free_dimension, r_h
from .quadrature import RuleCheck, check_rule
from .uniqueness import UniquenessEstimate, estimate_uniqueness

__all__ = [
    "CavityProfile",
    "RuleCheck",
    "UniquenessEstimate",
    "cavity_mesh",
    "cavity_profile",
    "check_rule",
    "divergence_free_dimension",
    "estimate_uniqueness",
    "r_h",
]
