"""The result of a solve."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import display
from ..arrays import Array
from ..checks import InputError, MissingError, expect, warn
from ..checks.data import shape_of
from ..core.c_mesh import Mesh
from ..core.e_elements import MacroElement
from ..core.h_fields import DiscreteField, Field, as_field
from ..core.k_conditions import Exact, Problem
from ..fields.derivatives import with_hoop
from ..matrices.cache import gram
from ..matrices.operands import project
from .forces import Forces
from .streams import stream_function, vorticity

if TYPE_CHECKING:
    from ..core.l_solve import System


class _Stress:
    """The attribute `stress`, which explains itself when there is none."""

    def __get__(self, flow: Any, owner: Any = None) -> Field:
        if flow is None:
            raise AttributeError("stress")  # tells dataclass that there is no default
        if vars(flow)["stress"] is None:
            raise MissingError(
                "This flow has no stress: it solves a form of your own with two fields, and "
                "femlite does not guess its law. State it: 2 * viscosity * flow.velocity.strain. "
                "To save it with the flow, use dataclasses.replace(flow, stress=...)."
            )
        return vars(flow)["stress"]

    def __set__(self, flow: Any, stress: Field | None) -> None:
        given = None if stress is None else as_field(flow.mesh, stress, None, "stress")
        vars(flow)["stress"] = given


@dataclass(frozen=True, eq=False, repr=False)
class Flow:
    """Fields, each to be called with x, y(, z). From `stokes` and `navier_stokes`, `stress` is
    2η ε(u); from a form of your own with two fields, there is none."""

    name: str
    problem: Problem
    velocity: DiscreteField
    pressure: DiscreteField
    stress: _Stress = _Stress()
    _: KW_ONLY
    unknowns: dict[str, int]  # by field, boundary values included
    alpha: float | None = None  # of `three_field`
    beta: float = 0.0
    spurious: int = 0  # the number of spurious pressure modes
    history: tuple[Any, ...] = ()  # the steps of a nonlinear solve
    raw: "Flow | None" = None  # of a recovered flow, the one that it was made from
    _forces: Forces
    _floating: Array  # (c,), see Closed.floating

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
        """ψ with u = (∂ψ/∂y, -∂ψ/∂x) as nearly as can be, or y u if revolved. Its contours are the
        streamlines."""
        return stream_function(self.velocity)

    def force(self, part: str) -> Array:
        """What the fluid exerts on a boundary part; if revolved, on the whole of its surface."""
        forces = self._forces.by_facet[self.mesh.part(part)]
        if np.isnan(forces).any():
            raise InputError(
                f"{part!r} runs through the fluid and has no condition, so no force acts on it. "
                "Prescribe a velocity there to make it a wall."
            )
        return forces.sum(axis=0)

    def errors(self, exact: Exact | None = None) -> dict[str, float]:
        """‖u - u_h‖, ‖∇(u - u_h)‖ cell by cell, ‖p - p_h‖ and, with three fields, ‖σ - σ_h‖.

        Where the pressure is fixed only up to a constant, its error has its mean removed. For a
        form of your own, the stress has an error only if `exact` states the stress.
        """
        if exact is None and (stored := vars(self).get("_errors")):  # found before it was pickled
            return dict(stored)
        if exact is None and self.history and getattr(self.problem, "presumes_stokes", False):
            warn(
                "This manufactured problem has the force of the Stokes equations, but the form is "
                "nonlinear, so these are not its errors. Solve problem.posed('navier_stokes'), or "
                "give the force of your own equation: dataclasses.replace(problem, force=...)."
            )
        exact, mesh, d = exact or self.problem.exact, self.mesh, self.mesh.dim
        if not isinstance(exact, Exact):
            raise InputError(
                "Errors need an exact solution. Make the problem with fl.manufactured, or pass "
                "fl.Exact(velocity, gradient, pressure)."
            )
        u = as_field(mesh, exact.velocity, (d,), "The exact velocity")
        gradient = _exact_gradient(u, exact.gradient)
        e = self.pressure - as_field(mesh, exact.pressure, (), "The exact pressure")
        if (piece := self._floating + 1).any():
            means = np.bincount(piece, e.cell_integrals())[piece]
            means *= (piece > 0) / np.bincount(piece, mesh.volumes)[piece]
            e = e - Field(mesh, lambda points: means[points.cells, None], degree=0)
        errors = {
            "velocity_l2": (self.velocity - u).norm(),
            "velocity_h1": (self.velocity.gradient - gradient).norm(),
            "pressure_l2": e.norm(),
        }
        if exact.stress is not None and hasattr(self, "stress"):
            sigma = as_field(mesh, exact.stress, self.stress.shape, "The exact stress")
            errors["stress_l2"] = (self.stress - sigma).norm()
        elif self.alpha is not None:
            sigma = self.alpha * self.problem.viscosity * (gradient + gradient.T)
            errors["stress_l2"] = (self.stress - sigma).norm()
        return errors

    def save(self, path: str | PathLike[str]) -> Any:
        """Write the fields to a VTU file, for ParaView."""
        from femlite.files import save_flow

        return save_flow(self, path)

    plot = display.plotted("plot_flow", "A picture of the fields.")


def _exact_gradient(u: Field, data: Any) -> Field:
    """On a revolved mesh the derivatives in the plane are enough: the hoop entry is u_y / y."""
    mesh, name = u.mesh, "The exact gradient"
    if mesh.is_revolved and shape_of(data, mesh, name) == (3, 3):
        return as_field(mesh, data, (3, 3), name)
    gradient = as_field(mesh, data, (mesh.dim, mesh.dim), name)
    return with_hoop(u, gradient[:, 0], gradient[:, 1]) if mesh.is_revolved else gradient


def make_flow(system: "System", x: Array, stress_from_strain: bool = False, **facts: Any) -> Flow:
    """Cut a system's vector into its fields. With `stress_from_strain`, the stress is 2η ε(u)."""
    closed, p = system._closed, system.slices["pressure"]
    if closed.floating.max() >= 0:
        ones = closed.ones[:, p]
        integrals = ones @ gram(system.spaces["pressure"], False)
        x = x - ((integrals @ x[p]) / (integrals @ ones.sum(axis=0))) @ closed.ones
    fields: dict[str, Any] = {"stress": None}
    for name, space in system.spaces.items():
        fields[name] = DiscreteField(space, x[system.slices[name]], name)
    if stress_from_strain:
        fields["stress"] = 2 * system.problem.viscosity * fields["velocity"].strain
        fields["stress"].name = "stress"
    forces = Forces(system, x, system.problem.viscosity if stress_from_strain else 0.0)
    if not stress_from_strain and "alpha" not in facts:
        forces.settle()  # before the variables that the user's functions read can change
    unknowns = {name: space.size for name, space in system.spaces.items()}
    return Flow(
        system.name, system.problem, **fields, unknowns=unknowns, _forces=forces,
        _floating=closed.floating, **facts,
    )  # fmt: skip


def coefficients_of(flow: Flow, system: "System") -> Array:
    """A flow as a vector of a system's unknowns. It may have another mesh or other elements."""
    expect(flow, Flow, "start", "an earlier result of this solver")

    def parts() -> Iterator[Array]:
        for name, space in system.spaces.items():
            field = getattr(flow, name, None)
            same = getattr(field, "space", None)
            if field is None:
                yield np.zeros(space.size)
            elif same and (same.element, same.mesh.fingerprint) == (
                space.element,
                space.mesh.fingerprint,
            ):
                yield field.coefficients
            elif name != "stress" and not isinstance(space.base, MacroElement):
                yield space.interpolate(field).coefficients
            else:
                yield project(space, field).coefficients

    return np.concatenate(list(parts()))
