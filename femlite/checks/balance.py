"""What flows into a closed piece must flow out, or the mass equation has no solution."""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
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
    K, F = system._first
    p, known = system.slices["pressure"], F - K @ system.start
    if abs(known[p]).sum() <= 1e-10 * (abs(K[p]) @ abs(system.start)).sum():
        known = 0 * known  # the form has no sources of its own
    if multiple := _multiple_of_divergence(system):
        _check_flux(system, known / multiple)
    else:
        _check_any_equation(system, known)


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


def _check_flux(system: "System", known: Array) -> None:
    """The data themselves are tested, since their interpolant never balances exactly. Two rules
    show how much of an imbalance may be quadrature error."""
    conditions, ones = system.conditions, system._closed.ones
    net, gross = ones @ known, abs(ones) @ abs(known)
    allowed = 1e-3 * gross
    if conditions.values.any():
        fluxes = []
        for degree in (9, 17):
            points = on_facets(system.mesh, conditions.facets, degree)
            u = on_parts(conditions.velocities, points)
            fluxes.append(np.einsum("cq,cqd,cqd->c", points.weights, u, points.normals))
        speed = (points.weights * np.linalg.norm(u, axis=2)).sum(axis=1)
        slack = 1e-3 * abs(fluxes[1]) + 3 * abs(fluxes[1] - fluxes[0]) + 1e-9 * speed
        net += _by_piece(system, points, fluxes[1])
        allowed += _by_piece(system, points, slack)
    if (wrong := net[abs(net) > allowed]).size:
        slit = blame_the_mesh(system)
        wrong *= 2 * np.pi if system.mesh.is_revolved else 1
        others = " and the sources in the mass equation" if gross.any() else ""
        raise InputError(
            f"The prescribed velocities{others} "
            f"give a net {'out' if wrong[0] > 0 else 'in'}flow of {abs(wrong[0]):.4g}, but the "
            "domain is closed and the fluid incompressible. Balance the flux, or open an outlet "
            "with traction={'name': (0, 0)}." + slit
        )


def _check_any_equation(system: "System", known: Array) -> None:
    """With q = 1 no free unknown is left in the equation, so the data alone must satisfy it, as
    nearly as their interpolant can."""
    conditions, ones, g = system.conditions, system._closed.ones, system.boundary_values
    weights = ones @ system._first[0]  # of each prescribed value, in each piece's flux
    net, gross = weights @ g + ones @ known, abs(weights) @ abs(g) + abs(ones) @ abs(known)
    points = on_facets(system.mesh, conditions.facets, 9)
    u = on_parts(conditions.velocities, points)
    lost = u - DiscreteField(conditions.space, conditions.values).at(points)
    slack = 3 * abs((lost * points.normals).sum(axis=2)) + 1e-9 * np.linalg.norm(u, axis=2)
    area = _by_piece(system, points, points.weights.sum(axis=1))
    mean = _by_piece(system, points, (points.weights * slack).sum(axis=1)) / area
    if (wrong := net[abs(net) > 1e-3 * gross + mean * abs(weights).sum(axis=1)]).size:
        slit = blame_the_mesh(system)
        raise InputError(
            f"The mass equation has no solution: with q = 1 its data alone leave {wrong[0]:.4g} in "
            "the place of 0, since the domain is closed. Balance the flux and the sources, or open "
            "an outlet with traction={'name': (0, 0)}." + slit
        )
