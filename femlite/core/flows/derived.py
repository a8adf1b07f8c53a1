"""What is computed from a solution: vorticity, stream function and boundary forces."""

from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import coo_array

from ..algebra.factors import solve_definite
from ..arrays import Array, components
from ..checks import InputError
from ..data import depends_on_position
from ..discrete.assembly import grad, load
from ..discrete.fields import DiscreteField, Field, symmetric, trace
from ..discrete.matrices import stiffness
from ..discrete.spaces import Space
from ..geometry.points import Points, on_facets

if TYPE_CHECKING:
    from .flow import Flow


def vorticity(u: DiscreteField) -> Field:
    """curl u, cell by cell."""
    k, d = (1, 0) if u.mesh.dim == 2 else ([2, 0, 1], [1, 2, 0])
    return u.gradient.map(lambda g: g[..., k, d] - g[..., d, k], "vorticity")


def _check_no_source(u: DiscreteField, points: Points, flux: Array) -> None:
    """Round a hole that fluid leaves or enters, ψ would not come back to its value."""
    mesh, ends = u.mesh, u.mesh.facets[points.facets]
    loop = components(len(mesh.points), ends[:, :1], ends)[ends[:, 0]]
    piece = components(len(mesh.points), mesh.cells[:, :1], mesh.cells)[ends[:, 0]]
    net = np.bincount(loop, flux)[loop]
    large = abs(net) > 0.01 * (points.weights * np.linalg.norm(u.at(points), axis=2)).sum()
    if np.intersect1d(piece[large & (net > 0)], piece[large & (net < 0)]).size:
        raise InputError(
            "Fluid enters or leaves through a hole in the domain, so there is no single-valued "
            "stream function. Draw arrows instead: flow.velocity.plot()."
        )


def stream_function(u: DiscreteField) -> DiscreteField:
    """The quadratic ψ that minimises ‖∇ψ - (-u_y, u_x)‖ and is constant along every wall."""
    mesh = u.mesh
    if mesh.dim == 3:
        raise InputError("A flow in 3D has no stream function. Plot a slice of the velocity.")
    V = Space(mesh, "P2" if mesh.cell.is_simplex else "Q2")
    points = on_facets(mesh, mesh.boundary_facets, u.degree)
    normal = np.einsum("cq,cqd,cd->c", points.weights, u.at(points), points.normals)
    _check_no_source(u, points, normal)
    is_wall = abs(normal) <= 1e-10 * abs(u.coefficients).max() * points.weights.sum(axis=1)
    cells, local = mesh.sides(points.facets[is_wall])
    walls = V.nodes[cells][V.base.on_facet[local]].reshape(-1, 3)
    group = components(V.size, walls[:, :1], walls)  # the nodes of a wall share one unknown

    order = np.lexsort(V.positions.T[::-1])  # ψ is zero at the leftmost node of each piece
    piece = components(V.size, V.nodes[:, :1], V.nodes)
    pinned = group[order[np.unique(piece[order], return_index=True)[1]]]
    R = coo_array((np.ones(V.size), (np.arange(V.size), group))).tocsc()
    R = R[:, np.delete(np.arange(R.shape[1]), pinned)]
    rhs = load(grad(V), u.map(lambda v: v[..., ::-1] * [-1, 1]))
    psi = R @ solve_definite(R.T @ stiffness(V, None) @ R, R.T @ rhs)
    return DiscreteField(V, psi, "stream function")


def boundary_force(flow: "Flow", part: str) -> Array:
    """-∫ (total stress) n over a part, made more accurate with the equations' residual.

    Where the velocity is prescribed, the residual for basis function v is ∫ t·v with a better
    traction t than the fields give. Each node's correction is shared between the facets that meet
    there, so that the forces on neighbouring parts add up.
    """
    mesh, conditions, V = flow.mesh, flow._conditions, flow.velocity.space
    points, given = conditions.traction()
    inside = np.isin(points.facets, mesh.part(part))  # (c,)
    if not np.isin(mesh.part(part), points.facets).all():
        raise InputError(
            f"{part!r} runs through the fluid and has no condition, so no force acts on it. "
            "Prescribe a velocity there to make it a wall."
        )
    nu, identity = flow.problem.viscosity, np.eye(mesh.dim)
    gradient, n = flow.velocity.gradient.at(points), points.normals[:, None, :, None]
    if flow.alpha is None:
        total = nu * gradient
    else:
        total = flow.stress.at(points) + 2 * (1 - flow.alpha) * nu * symmetric(gradient)
    total = total - flow.pressure.at(points)[..., None, None] * identity
    held = conditions.held[points.facets]  # (c, k)
    shut = ~np.isin(points.facets, conditions.open)
    traction = np.where(held[:, None], (total @ n)[..., 0], given)  # (c, q, k)

    natural = traction
    if flow._skew:  # on facets that are not open, the skew form leaves out (u·n) u / 2
        u = flow.velocity.at(points)
        natural = traction - shut[:, None, None] * (u[:, :, None] @ n)[..., 0] * u / 2
    correction = flow._reactions - conditions.facet_load(points, natural)
    touches = V.base.on_facet[mesh.sides(conditions.facets)[1]]  # (c, s)
    area = points.weights.sum(axis=1)[:, None, None] * held[:, :, None] * touches[:, None]
    dofs = V.dofs[points.cells].reshape(area.shape)  # (c, k, s)
    share = area / np.bincount(dofs.ravel(), area.ravel())[dofs].clip(min=1e-300)

    if flow.alpha is None:
        # The true stress also has ν ∇uᵀ. With div u = 0 its traction holds only derivatives along
        # the boundary, so it is zero wherever the velocity is a prescribed constant.
        constant = [facets for _, facets, u in conditions.velocities if not depends_on_position(u)]
        varies = ~(np.isin(points.facets, np.concatenate([[], *constant])) & shut)
        extra = gradient.swapaxes(2, 3) - trace(gradient)[..., None, None] * identity
        traction = traction + nu * varies[:, None, None] * (extra @ n)[..., 0]
    by_facet = np.einsum("cq,cqk->ck", points.weights, traction) + (share * correction[dofs]).sum(2)
    return -by_facet[inside].sum(axis=0)
