"""Errors of the stick-slip problem over an area, where the paper's section 5 shows one line."""

from functools import cache, lru_cache

import numpy as np

from femlite.arrays import Array, frozen
from femlite.checks import InputError, expect
from femlite.core.c_mesh import Mesh
from femlite.core.d_points import Points
from femlite.core.m_equations import three_field
from femlite.meshes.location import locate
from femlite.problems import stick_slip, stick_slip_mesh
from femlite.results.flow import Flow

_WINDOW = [(19.5, 20.5), (0.5, 1.0)]
_AWAY = 0.1  # from the lip, (20, 1)


@cache
def stick_slip_reference() -> Flow:
    """The flow on 110 × 24 cells, the smallest of size 0.0002. Its stress is 2 ε(u).

    At α = 0 the velocity does not depend on a stress space, so it favours none of them.
    """
    mesh = stick_slip_mesh(110, 24, first=0.0002)
    return three_field(mesh, "Q2/P1disc/Q0", stick_slip(), alpha=0)


def lip_rule(mesh: Mesh) -> tuple[Array, Array, Array]:
    """Points x, y and weights w such that w @ g(x, y) integrates g over [19.5, 20.5] × [0.5, 1].

    Strains jump at the edges of cells. So the window is cut along every line of this grid and of
    the reference's, and each piece gets 2 × 2 Gauss points.
    """
    expect(mesh, Mesh, "mesh", "fl.problems.stick_slip_mesh()")
    lines = [np.unique(coordinate) for coordinate in mesh.points.T]
    is_grid = mesh.cell.name == "quad" and np.prod([len(t) for t in lines]) == len(mesh.points)
    if not is_grid or any(t[0] > a or t[-1] < b for t, (a, b) in zip(lines, _WINDOW)):
        raise InputError(
            "This takes a grid of rectangles that covers [19.5, 20.5] × [0.5, 1], such as "
            "fl.problems.stick_slip_mesh()."
        )
    nodes, weights = np.polynomial.legendre.leggauss(2)
    rules = []
    for own, fine, ends in zip(lines, stick_slip_reference().mesh.points.T, _WINDOW):
        cuts = np.unique(np.clip(np.r_[own, fine], *ends))
        half = np.diff(cuts)[:, None] / 2
        rules.append(((cuts[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()))
    (x, wx), (y, wy) = rules
    return np.repeat(x, len(y)), np.tile(y, len(x)), np.outer(wx, wy).ravel()


@lru_cache(maxsize=4)
def _samples(mesh: Mesh) -> tuple[Points, Array, Array, Array]:
    """The rule's points in the mesh, its weights, those of the far points, and the true stress."""
    x, y, w = lip_rule(mesh)
    where, fine = np.column_stack([x, y]), stick_slip_reference()
    exact = 2 * fine.velocity.strain.at(locate(fine.mesh, where))
    return locate(mesh, where), w, w * (np.hypot(x - 20, y - 1) > _AWAY), frozen(exact)


def area_errors(flow: Flow) -> dict[str, float]:
    """The L² errors of a solution of fl.problems.stick_slip() on [19.5, 20.5] × [0.5, 1].

    "stress" is that of σ_h / α, and "strain" that of 2 ε(u_h): both should equal the reference's
    2 ε(u). "stress, away" and "strain, away" leave out the points within 0.1 of the lip.
    """
    expect(flow, Flow, "flow", "fl.three_field(mesh, 'T12', fl.problems.stick_slip())")
    alpha = 1.0 if flow.alpha is None else flow.alpha
    if alpha == 0:
        raise InputError("At α = 0 the stress is zero. For the limit of σ / α, take alpha=1e-9.")
    points, whole, away, exact = _samples(flow.mesh)
    errors = {}
    for name, field in [("stress", flow.stress / alpha), ("strain", 2 * flow.velocity.strain)]:
        squares = ((field.at(points) - exact) ** 2).sum(axis=(1, 2, 3))
        errors[name] = float(np.sqrt(whole @ squares))
        errors[f"{name}, away"] = float(np.sqrt(away @ squares))
    return errors
