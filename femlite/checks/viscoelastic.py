"""What `oldroyd_b` asks of its arguments and of its solution."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..core.c_mesh import Mesh
from ..core.d_points import on_facets
from ..core.g_spaces import Space
from ..core.h_fields import Field, as_field
from ..core.k_conditions import Problem
from . import InputError, number, warn
from .names import Elements
from .systems import elements_for

if TYPE_CHECKING:
    from ..results.viscoelastic import ViscoelasticFlow

Inlets = list[tuple[Array, Field]]  # facets, and the stress on them


class ConformationWarning(UserWarning):
    """The conformation tensor is not positive definite: no Oldroyd-B fluid has this stress."""


def polymer_share(alpha: Any) -> float:
    if number(alpha, "alpha", 0, 1) == 0:
        raise InputError(
            "alpha must be above 0: it is the polymer's share of the viscosity. A fluid with no "
            "polymer is Newtonian, so use fl.three_field or fl.stokes."
        )
    return float(alpha)


def continuous_stress(mesh: Mesh, elements: Elements, problem: Problem) -> list[Any]:
    found = elements_for(mesh, elements, problem, (3,))
    if not getattr(Space(mesh, found[2]).base, "conforming", False):
        examples = "'P2/P1/P2'" if mesh.cell.is_simplex else "'Q2/P1disc/Q2', 'T12' or 'T15'"
        raise InputError(
            f"The stress element {found[2].name} is discontinuous, so u·∇σ would carry no stress "
            f"from one cell to the next. Use a continuous stress, as in {examples}."
        )
    return found


def _layout(mesh: Mesh) -> str:
    if mesh.is_revolved:
        return "((xx, xy, 0), (xy, yy, 0), (0, 0, hoop))"
    dim = mesh.dim
    rows = (", ".join("".join(sorted(a + b)) for b in "xyz"[:dim]) for a in "xyz"[:dim])
    return f"(({'), ('.join(rows)}))"


def inlets(mesh: Mesh, inflow: Any) -> Inlets:
    """Each part's facets and stress. Where two parts overlap, the later wins."""
    if not isinstance(inflow, Mapping | None):
        raise InputError(
            "inflow must give a stress for each boundary part, as in inflow={'left': stress}, "
            f"not a {type(inflow).__name__}."
        )
    found: Inlets = []
    for part, data in (inflow or {}).items():
        facets, name = mesh.part(part), f"inflow[{part!r}]"
        if not np.isin(facets, mesh.boundary_facets).all():
            raise InputError(f"{part!r} runs through the fluid. Give inflow on the boundary only.")
        if not len(facets):
            continue
        try:
            stress = as_field(mesh, data, (mesh.dim + mesh.is_revolved,) * 2, name)
            values = stress.at(on_facets(mesh, facets, 3))
        except InputError as error:
            raise InputError(f"{error}\nA stress is {_layout(mesh)}, or 0.") from error
        if abs(values - values.swapaxes(-1, -2)).max() > 1e-9 * abs(values).max():
            raise InputError(f"{name} is not symmetric. A stress is {_layout(mesh)}.")
        found = [(np.setdiff1d(earlier, facets), s) for earlier, s in found] + [(facets, stress)]
    return [(facets, stress) for facets, stress in found if len(facets)]


def check_inflow(flow: "ViscoelasticFlow", inlets: Inlets) -> None:
    """Fluid may enter only where its stress is given.

    A facet's net flux is what counts, so that a polygon may turn as the circle would.
    """
    mesh = flow.mesh
    points = on_facets(mesh, np.setdiff1d(mesh.boundary_facets, mesh.axis), 5)
    u = flow.velocity.at(points)
    inward = -np.einsum("cq,cqd,cqd->c", points.weights, u, points.outward)
    slack = 1e-3 * np.linalg.norm(u, axis=2) + 1e-7 * abs(flow.velocity.coefficients).max()
    push = abs(flow.pressure.coefficients).max() * np.ptp(mesh.points, axis=0).min()
    slack += 1e-11 * push / flow.problem.viscosity  # the round-off in a fluid at rest
    entering = points.facets[inward > (points.weights * slack).sum(axis=1)]
    bare = np.setdiff1d(entering, np.concatenate([[], *(facets for facets, _ in inlets)]))
    if not len(bare):
        return
    parts = [name for name in mesh.boundaries if bare[0] in mesh.part(name)]
    part = min(parts, key=lambda name: len(mesh.part(name)), default="inlet")
    place = _place(mesh.points[mesh.facets[bare[0]]].mean(axis=0))
    where = f"through {part!r}, at {place}," if parts else f"at {place}"
    first = "Give it" if parts else "Name that part with mesh.mark, and give the stress"
    raise InputError(
        f"Fluid enters {where} with no stress given, and its stress depends on its past. "
        f"{first} as inflow={{{part!r}: stress}}, where stress is {_layout(mesh)}, a function "
        "that returns that, or 0 for a relaxed fluid."
    )


def check_conformation(flow: "ViscoelasticFlow") -> None:
    least, x = flow._weakest
    if least <= 0:
        warn(
            f"The conformation tensor I + λσ/(αη) is not positive definite: it has the eigenvalue "
            f"{least:.2g} at {_place(x)}.\nNewton's method converged, but no Oldroyd-B fluid has "
            "this stress. Distrust the flow there and downstream. Try a smaller relaxation, "
            "scheme='su', or another mesh or stress element.",
            ConformationWarning,
        )


def _place(x: Any) -> str:
    return f"({', '.join(f'{coordinate:.4g}' for coordinate in x)})"
