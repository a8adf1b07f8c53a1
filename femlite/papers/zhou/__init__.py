"""Zhou's paper (M2AN 30, 1996), computed. Equation numbers are the paper's.

operators    the interpolants of section 2, and their properties
estimates    the Lemma, supercloseness, and an error estimate that the paper does not have
experiments  solutions and meshes that meet the Theorem's hypotheses, or break one
"""

from femlite.core.o_recovery import I_h, J_h

from .estimates import effectivity, estimate, exact_fields, indicators, lemma, supercloseness
from .experiments import MESHES, corner_flow, macro_mesh, vortex
from .operators import i_h, identities, j_h, j_tilde_h, operator_errors

__all__ = [
    "MESHES", "I_h", "J_h", "corner_flow", "effectivity", "estimate", "exact_fields", "i_h",
    "identities", "indicators", "j_h", "j_tilde_h", "lemma", "macro_mesh", "operator_errors",
    "supercloseness", "vortex",
]  # fmt: skip
