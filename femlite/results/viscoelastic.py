"""The result of `oldroyd_b`: a flow that knows its relaxation time and its conformation tensor."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..core.b_quadrature import Rule, gauss
from ..core.d_points import in_cells
from ..core.h_fields import Field
from ..core.k_conditions import Exact
from .flow import Flow


def stress_rule(sigma: Field) -> Rule:
    """The quadrature of the stress equation. It is exact for Galerkin's terms with a quadratic
    velocity. The upwind terms are no polynomials, and get at least 6 x 6 points in a whole square.
    """
    cell = sigma.mesh.cell
    least = 7 if cell.is_simplex or sigma.pieces > 1 else 11
    return gauss(cell, max(2 * sigma.degree + 3, least), sigma.pieces)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ViscoelasticFlow(Flow):
    """A flow whose `stress` is the polymer's, with the relaxation time λ."""

    relaxation: float

    @classmethod
    def of(cls, flow: Flow, relaxation: float, alpha: float) -> "ViscoelasticFlow":
        facts: dict[str, Any] = {"relaxation": relaxation, "alpha": alpha}
        return cls(**{name: getattr(flow, name) for name in Flow.__dataclass_fields__} | facts)

    def __repr__(self) -> str:
        return super().__repr__().replace(", β = 0;", f", λ = {self.relaxation:g};")

    @property
    def conformation(self) -> Field:
        """I + λσ / (αη): the mean of r rᵀ over the dumbbells r, in units of its value at rest."""
        sigma: Any = self.stress
        polymer = self.problem.viscosity * (self.alpha or 1.0)
        tensor = self.relaxation / polymer * sigma + np.eye(sigma.shape[0])
        tensor.name = "conformation"
        return tensor

    @property
    def least_eigenvalue(self) -> float:
        """That of `conformation`, over all quadrature points. In a real fluid it is positive."""
        return self._weakest[0]

    @cached_property
    def _weakest(self) -> tuple[float, list[float]]:
        """The least eigenvalue, and where it is."""
        found, c = [], self.conformation
        for points in in_cells(self.mesh, stress_rule(c)):
            least = np.linalg.eigvalsh(c.at(points))[..., 0]  # (c, q)
            found.append((float(least.min()), points.x[least == least.min()][0].tolist()))
        return min(found)

    def errors(self, exact: Exact | None = None) -> dict[str, float]:
        """As for any flow, but for λ > 0 the stress has an error only if `exact` states it."""
        errors = super().errors(exact)
        if self.relaxation and getattr(exact or self.problem.exact, "stress", None) is None:
            errors.pop("stress_l2", None)
        return errors
