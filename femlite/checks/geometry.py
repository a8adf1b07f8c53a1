"""What curved and revolved meshes must satisfy, and what cannot be done on them."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..core.d_points import Points, in_cells
from ..fields.hoop import on_axis
from . import InputError, warn
from .domain import place
from .meshes import refuse_cells

if TYPE_CHECKING:
    from ..core.b_quadrature import Rule
    from ..core.c_mesh import Mesh

NO_TETRAHEDRA = "femlite has curved triangles and quadrilaterals, but no curved tetrahedra."


def check_can_be_curved(mesh: "Mesh", onto: Any) -> None:
    if mesh.dim == 3:
        raise InputError(f"{NO_TETRAHEDRA} For a body of revolution, revolve a curved 2D mesh.")
    if not callable(onto):
        raise InputError(
            f"onto must be a function that gives the nearest point of the curve, not {onto!r:.40}. "
            "For the unit circle: lambda x, y: (x / np.hypot(x, y), y / np.hypot(x, y))."
        )


def after_curving(build: Callable[..., "Mesh"], mesh: "Mesh", points: Array, *more: Any) -> "Mesh":
    """build(mesh, points, ...), where only the move to these points can be at fault."""
    try:
        new = build(mesh, points, *more)
    except InputError as error:
        raise InputError(f"Once the vertices are moved: {error}") from None
    refuse_cells((new.cells != mesh.cells).any(axis=1), "turned inside out", _CURE, mesh)
    return new


_CURE = (
    "A curved edge must stay clear of its cell's other sides, and make an angle below 180° with "
    "each. Check the curve, or use shorter edges along it or thicker cells beside it."
)


def check_not_inside_out(mesh: "Mesh", cells: Array) -> None:
    """det J must be positive all over these cells. It is at most cubic, so a lattice will do."""
    lattice = np.mgrid[:17, :17].reshape(2, -1).T / 16
    lattice = lattice[lattice.sum(axis=1) <= 1] if mesh.cell.is_simplex else 2 * lattice - 1
    bad = np.zeros(len(mesh.cells), dtype=bool)
    for some in np.array_split(cells, 1 + len(cells) // 2000):
        det = Points(mesh, lattice, some).determinant
        bad[some] = det.min(axis=1) <= 1e-10 * det.max(axis=1)
    refuse_cells(bad, "turned inside out by curving", _CURE, mesh)


def warn_of_overlap(mesh: "Mesh", bent: Array) -> None:
    """The search in `domain` sees the chords only, and an edge may bulge across a narrow gap."""
    from ..meshes.location import buried

    edges = np.intersect1d(bent, mesh.boundary_facets)
    if len(edges) and len(x := buried(mesh, edges)):
        warn(
            f"Cells overlap at {place(x[0])}, where a curved edge bulges into another cell. The "
            "fluid in one does not feel the other. Check the curve, and the gap beside it."
        )


def warn_if_far(mesh: "Mesh", new: "Mesh", name: str, edges: Array) -> None:
    before, after = mesh.points[edges], new.points[edges]  # (f, v, d)
    moves = np.linalg.norm(after - before, axis=2).max(axis=1)
    if (far := moves > np.linalg.norm(before[:, 1] - before[:, 0], axis=1) / 4).any():
        warn(
            f"{name!r} was not near the curve: onto moved its vertices by up to {moves.max():.3g}, "
            f"as at {place(before[far][0, 0])}. Check the curve's centre and size with mesh.plot()."
        )


def check_can_be_revolved(mesh: "Mesh") -> None:
    if mesh.dim == 3:
        raise InputError("Only a 2D mesh can be revolved, and this one has tetrahedra.")


def check_above_axis(mesh: "Mesh") -> None:
    from ..meshes.geometry import outlines

    x = outlines(mesh, 33).reshape(-1, 2)
    if x[:, 1].min() < 0:
        raise InputError(
            f"The point {place(x[x[:, 1].argmin()])} is below the axis. A mesh is revolved about "
            "y = 0, and y is the radius: mesh the half with y ≥ 0 only, or move the mesh first."
        )


def check_velocity_element(mesh: "Mesh", element: Any) -> None:
    """A jump whose plain mean over an edge is zero still carries fluid, if the normal or the
    weight y varies along that edge. So a constant pressure would exert a force."""
    if not mesh.is_plain and not element.conforming:
        raise InputError(
            f"{element.name} cannot be the velocity on a {_kind(mesh)} mesh: it is nonconforming, "
            "and there its jumps would carry fluid across the edges. Use a continuous velocity, "
            f"as in {'P2/P1' if mesh.cell.is_simplex else 'Q2/Q1'!r}."
        )


def check_rule_avoids_axis(mesh: "Mesh", rule: "Rule") -> None:
    if not mesh.is_revolved:
        return
    for points in in_cells(mesh, rule):
        if on_axis(points).any():
            raise InputError(
                f"The rule {rule.name!r} has points on the axis, where the hoop strain u_y / y is "
                "0 / 0 and the weight y is 0. Leave `rule` out, or give one with inner points only."
            )


def _kind(mesh: "Mesh") -> str:
    return "curved" if mesh.is_curved else "revolved"


def check_plain(mesh: "Mesh", what: str) -> None:
    """For what the papers define on straight cells in the plane, and nowhere else."""
    if not mesh.is_plain:
        raise InputError(
            f"{what} is for straight cells in the plane, and this mesh is {_kind(mesh)}. "
            "fl.Mesh(mesh.points, mesh.cells, mesh.boundaries) is its straight, plane version."
        )
