"""What flows into a closed piece must flow out, or the mass equation has no solution.

With q = 1 on such a piece no free unknown is left in the equation, so the data alone must satisfy
it. They never do so exactly, and each part is given the slack that its own errors call for.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..core import j_assembly as assembly
from ..core.b_quadrature import gauss
from ..core.d_points import Points, on_facets
from ..core.h_fields import DiscreteField
from ..core.k_conditions import on_parts
from ..matrices.cache import gram
from . import InputError
from .conditions import blame_the_mesh

if TYPE_CHECKING:
    from ..core.l_solve import System


def check_balance(system: "System") -> None:
    if system._closed.floating.max() < 0:
        return
    (K, F), ones, g = system._first, system._closed.ones, system.boundary_values
    p, known = system.slices["pressure"], F - K @ system.start
    has_sources = abs(known[p]).sum() > 1e-10 * (abs(K[p]) @ abs(system.start)).sum()
    if multiple := _multiple_of_divergence(system):
        flux, slack = _flux(system)
        net, allowed = multiple * flux, abs(multiple) * slack
    else:
        net, allowed = ones @ (K @ g), 1e-3 * (abs(ones @ K) @ abs(g))
    if has_sources or not multiple:  # a source may hold the interpolant too, from an earlier step
        allowed += abs(ones @ K).sum(axis=1) * _lost_by_interpolation(system)
    if has_sources:
        net += ones @ known
        if (abs(net) > allowed).any():
            allowed += _slack_of_sources(system, known)
    if not (wrong := net[abs(net) > allowed]).size:
        return
    slit = blame_the_mesh(system)
    cause = f"The mass equation has no solution: with q = 1 its data leave {wrong[0]:.4g}, not 0"
    if multiple:
        flow = wrong[0] / multiple * (2 * np.pi if system.mesh.is_revolved else 1)
        others = " and the sources in the mass equation" if has_sources else ""
        way = "out" if flow > 0 else "in"
        cause = f"The prescribed velocities{others} give a net {way}flow of {abs(flow):.4g}"
    raise InputError(
        f"{cause}, but the domain is closed and the fluid incompressible. Balance the flux, or "
        "open an outlet with traction={'name': (0, 0)}." + slit
    )


def _multiple_of_divergence(system: "System") -> float:
    """The c for which the mass equation has c (div u, q), or 0. The velocity (x, 0) shows it."""
    V, Q, p = system.spaces["velocity"], system.spaces["pressure"], system.slices["pressure"]
    stretch, one = np.zeros(system.size), system._closed.ones.sum(axis=0)[p]
    stretch[: V.node_count] = V.positions[:, 0] - V.positions[:, 0].mean()
    felt, plain = (system._first[0] @ stretch)[p] * (one != 0), gram(Q, False) @ one
    multiple = (felt @ plain) / (plain @ plain)
    return multiple * (abs(felt - multiple * plain).sum() <= 1e-6 * abs(felt).sum())


def _by_piece(system: "System", points: Points, values: Array) -> Array:
    return np.bincount(system._closed.floating[points.cells] + 1, values)[1:]


def _flux(system: "System") -> tuple[Array, Array]:
    """That of the data themselves, not of their interpolant, and its slack. Two rules show how
    much of it may be quadrature error."""
    conditions, fluxes = system.conditions, []
    if not conditions.values.any():
        return np.zeros(system._closed.ones.shape[0]), np.zeros(system._closed.ones.shape[0])
    for degree in (9, 17):
        points = on_facets(system.mesh, conditions.facets, degree)
        u = on_parts(conditions.velocities, points)
        fluxes.append(np.einsum("cq,cqd,cqd->c", points.weights, u, points.outward))
    speed = (points.weights * np.linalg.norm(u, axis=2)).sum(axis=1)
    slack = 1e-3 * abs(fluxes[1]) + 3 * abs(fluxes[1] - fluxes[0]) + 1e-9 * speed
    return _by_piece(system, points, fluxes[1]), _by_piece(system, points, slack)


def _lost_by_interpolation(system: "System") -> Array:
    """Generously, the mean error in the normal velocity on each piece's boundary."""
    conditions = system.conditions
    points = on_facets(system.mesh, conditions.facets, 9)
    u = on_parts(conditions.velocities, points)
    lost = u - DiscreteField(conditions.space, conditions.values).at(points)
    slack = 3 * abs((lost * points.outward).sum(axis=2)) + 1e-9 * np.linalg.norm(u, axis=2)
    area = _by_piece(system, points, points.weights.sum(axis=1))
    return _by_piece(system, points, (points.weights * slack).sum(axis=1)) / area


def _slack_of_sources(system: "System", known: Array) -> Array:
    """A thousandth, their quadrature error, and round-off. A source such as div u_old may be
    nothing but that, so it is judged by the speed that the momentum equation's data suggest."""
    K, ones, u = abs(system._first[0]), system._closed.ones, system.slices["velocity"]
    speed = (abs(known[u]) / K.sum(axis=1)[u].clip(1e-300)).max()
    slack = 1e-3 * (abs(ones) @ abs(known)) + 1e-9 * speed * (abs(ones) @ K).sum(axis=1)
    rough = [t for t in system._linear if t.facets is None and not t.integrand.polynomial]
    rough = [t for t in rough if any(q.space is system.spaces["pressure"] for q in t.tests)]
    used = ones @ assembly.vector(rough, system.size)
    for degree in (15, 19):
        finer = [replace(term, rule=gauss(system.mesh.cell, degree)) for term in rough]
        slack += 1.5 * abs(ones @ assembly.vector(finer, system.size) - used)
    return slack
