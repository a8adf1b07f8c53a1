"""The result of a solve."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np

from ..arrays import Array
from ..checks import InputError
from ..discrete.fields import DiscreteField, Field, as_field, symmetric
from ..geometry.mesh import Mesh
from .conditions import Conditions
from .derived import boundary_force, stream_function, vorticity
from .problem import Exact, Problem


@dataclass(frozen=True, eq=False, repr=False)
class Flow:
    """Three fields, each to be called with x, y(, z). With two unknowns, `stress` is 2ν ε(u)."""

    name: str
    problem: Problem
    velocity: DiscreteField
    pressure: DiscreteField
    stress: Field
    _: KW_ONLY
    unknowns: dict[str, int]  # by field, boundary values included
    alpha: float | None  # None for two fields
    beta: float = 0.0
    spurious: int = 0  # the number of spurious pressure modes
    history: tuple[Any, ...] = ()  # the steps of a Navier-Stokes solve
    raw: "Flow | None" = None  # of a recovered flow, the one that it was made from
    _conditions: Conditions
    _reactions: Array  # the momentum equations' residual, with no traction in their load
    _closed: Array  # (c,), see Blocks.closed
    _skew: bool = False

    def __repr__(self) -> str:
        sizes = ", ".join(f"{count:,} {name}" for name, count in self.unknowns.items())
        settings = "" if self.alpha is None else f", α = {self.alpha:g}, β = {self.beta:g}"
        return f"<Flow: {self.name} on {self.mesh.summary}{settings}; {sizes} unknowns>"

    @property
    def mesh(self) -> Mesh:
        return self.velocity.mesh

    @property
    def vorticity(self) -> Field:
        """curl u: a scalar in 2D, a vector in 3D."""
        return vorticity(self.velocity)

    @cached_property
    def stream_function(self) -> DiscreteField:
        """ψ with u = (∂ψ/∂y, -∂ψ/∂x) as nearly as can be. Its contours are the streamlines."""
        return stream_function(self.velocity)

    def force(self, part: str) -> Array:
        """What the fluid exerts on a boundary part."""
        return boundary_force(self.raw or self, part)

    def errors(self, exact: Exact | None = None) -> dict[str, float]:
        """‖u - u_h‖, ‖∇(u - u_h)‖ cell by cell, ‖p - p_h‖ and, with three fields, ‖σ - σ_h‖.

        Where the pressure is fixed only up to a constant, its error has its mean removed.
        """
        exact, mesh, d = exact or self.problem.exact, self.mesh, self.mesh.dim
        if not isinstance(exact, Exact):
            raise InputError(
                "Errors need an exact solution. Make the problem with fl.manufactured, or pass "
                "fl.Exact(velocity, gradient, pressure)."
            )
        u = as_field(mesh, exact.velocity, (d,), "The exact velocity")
        gradient = as_field(mesh, exact.gradient, (d, d), "The exact gradient")
        e = self.pressure - as_field(mesh, exact.pressure, (), "The exact pressure")
        if self.beta == 0:
            piece = self._closed + 1
            means = np.bincount(piece, e.cell_integrals())[piece]
            means *= (piece > 0) / np.bincount(piece, mesh.volumes)[piece]
            e = e - Field(mesh, lambda points: means[points.cells, None], degree=0)
        errors = {
            "velocity_l2": (self.velocity - u).norm(),
            "velocity_h1": (self.velocity.gradient - gradient).norm(),
            "pressure_l2": e.norm(),
        }
        if self.alpha is not None:
            sigma = 2 * self.alpha * self.problem.viscosity * gradient.map(symmetric)
            errors["stress_l2"] = (self.stress - sigma).norm()
        return errors

    def plot(self, **options: Any) -> Any:
        """A picture of the fields."""
        from femlite.plots import plot_flow

        return plot_flow(self, **options)

    def save(self, path: str | PathLike[str]) -> Any:
        """Write the fields to a VTU file, for ParaView."""
        from femlite.files import save_flow

        return save_flow(self, path)
