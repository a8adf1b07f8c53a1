"""The vorticity and the stream function of a velocity."""

import numpy as np
from scipy.sparse import coo_array

from ..arrays import Array, components
from ..checks import InputError
from ..core.d_points import Points, on_facets
from ..core.g_spaces import Space
from ..core.h_fields import DiscreteField, Field, as_field
from ..matrices.cache import gram
from ..matrices.operands import grad, load
from ..meshes.geometry import meridian, quadratic
from ..solvers.factors import solve_definite


def vorticity(u: DiscreteField) -> Field:
    """curl u, cell by cell."""
    gradient = u.gradient
    spin = gradient - gradient.T
    entries = spin[1, 0] if u.mesh.dim == 2 else (spin[2, 1], spin[0, 2], spin[1, 0])
    curl = as_field(u.mesh, entries, None)
    curl.name = "vorticity"
    return curl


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
    """The quadratic ψ that minimises ‖∇ψ - (-u_y, u_x)‖ and is constant along every wall.

    On a revolved mesh it is Stokes's stream function, which has y u in the place of u.
    """
    mesh = u.mesh
    if mesh.dim == 3:
        raise InputError("A flow in 3D has no stream function. Plot a slice of the velocity.")
    V = Space(meridian(mesh) if mesh.is_revolved else mesh, quadratic(mesh.cell))
    points = on_facets(mesh, mesh.boundary_facets, u.degree)
    normal = np.einsum("cq,cqd,cqd->c", points.weights, u.at(points), points.outward)
    _check_no_source(u, points, normal)
    is_wall = abs(normal) <= 1e-10 * abs(u.coefficients).max() * points.weights.sum(axis=1)
    cells, local = mesh.sides(points.facets[is_wall])
    walls = V.nodes[cells][V.base.on_facet[local]].reshape(-1, 3)
    group = components(V.size, walls[:, :1], walls)  # the nodes of a wall share one unknown

    # ψ is zero at the leftmost node of each piece or, if revolved, at the one nearest the axis.
    order = np.lexsort(V.positions.T[:: 1 if mesh.is_revolved else -1])
    piece = components(V.size, V.nodes[:, :1], V.nodes)
    pinned = group[order[np.unique(piece[order], return_index=True)[1]]]
    R = coo_array((np.ones(V.size), (np.arange(V.size), group))).tocsc()
    R = R[:, np.delete(np.arange(R.shape[1]), pinned)]
    flux: Field = u
    if mesh.is_revolved:
        flux = Field(V.mesh, lambda at: at.x[..., 1:] * u.at(at), (2,), u.degree + 2, u.pieces)
    rhs = load(grad(V), (-flux[1], flux[0]))
    psi = R @ solve_definite(R.T @ gram(V, True) @ R, R.T @ rhs)
    return DiscreteField(Space(mesh, V.base), psi, "stream function")
