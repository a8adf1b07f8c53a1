"""Section 2: divergence-free velocities, and the interpolants that keep the divergence."""

from typing import Any

import numpy as np
from scipy.linalg import eigvalsh

from femlite.arrays import Array
from femlite.checks import InputError, check_memory, choose, expect
from femlite.checks.geometry import check_plain
from femlite.checks.names import Elements, element
from femlite.core.c_mesh import Mesh
from femlite.core.d_points import Points, on_facets
from femlite.core.g_spaces import Space
from femlite.core.h_fields import DiscreteField, Field, as_field
from femlite.matrices.blocks import blocks
from femlite.matrices.operands import div, inner, load

_FACET_DEGREE = 9


def r_h(mesh: Mesh, name: str, velocity: Any) -> DiscreteField:
    """The interpolant r_h v with (div(r_h v - v), q) = 0, cell by cell, for every pressure q.

    "CR"   (2.22): the mean of v over each facet. The pressures are the constants.
    "P2+"  (2.14): the values of v at the vertices, its mean over each facet, and the first moments
           of its divergence in each cell. The pressures are linear. The paper treats triangles; on
           tetrahedra the values at the middles of the edges are kept too.

    `velocity` is a function of x, y(, z) or a field; its derivatives are not needed.
    """
    expect(mesh, Mesh, "mesh", "fl.unit_square(8, 'tri')")
    check_plain(mesh, "Raviart's r_h")
    space = Space(mesh, choose(name, ["P2+", "CR"], "operator r_h for"), "vector")
    v = as_field(mesh, velocity, space.shape, "The velocity")
    interpolant = space.interpolate(velocity)  # CR's degrees of freedom are means already
    if space.element.name == "P2+":
        interpolant = _match_moments(_match_facet_means(interpolant, v), v)
    return DiscreteField(space, interpolant.coefficients, "interpolant")


def _raised(w: DiscreteField, nodes: Array, amounts: Array) -> DiscreteField:
    """w, with the vectors amounts[c, d] added to its values at nodes[c]."""
    values = w.coefficients.reshape(w.mesh.dim, -1).copy()  # (d, node)
    values[:, nodes] += amounts.T  # a node that is listed from both sides is raised only once
    return DiscreteField(w.space, values.ravel())


def _local_nodes(space: Space, points: Array) -> Array:
    """The local numbers of the nodes at these points of the reference cell."""
    return np.linalg.norm(points[:, None] - space.base.nodes, axis=2).argmin(axis=1)


def _sides(mesh: Mesh) -> Points:
    """A quadrature on each facet of each cell, cell by cell."""
    return on_facets(mesh, np.arange(len(mesh.facets)), _FACET_DEGREE)


def _match_facet_means(w: DiscreteField, v: Field) -> DiscreteField:
    """(2.14) (ii). The basis function in the middle of a facet is zero on all other facets."""
    mesh, space, sides = w.mesh, w.space, _sides(w.mesh)
    local = np.tile(_local_nodes(space, mesh.cell.middles(mesh.dim - 1)), len(mesh.cells))
    basis = space.base.values(sides)[np.arange(len(local)), local]  # (c, q)
    missing = np.einsum("cq,cqd->cd", sides.weights, (v - w).at(sides))
    amounts = missing / (sides.weights * basis).sum(axis=1, keepdims=True)
    return _raised(w, space.nodes[sides.cells, local], amounts)


def _match_moments(w: DiscreteField, v: Field) -> DiscreteField:
    """(2.14) (iii). With e = v - w, and x measured from the centre of the cell K,

        ∫_K x_d div e = ∫_∂K x_d e·n - ∫_K e_d.

    Adding a φ to w, for the bubble φ, leaves the first term and adds a_d ∫_K φ to the second.
    """
    mesh, space, sides, e = w.mesh, w.space, _sides(w.mesh), v - w
    flux = sides.weights * np.einsum("cqd,cqd->cq", e.at(sides), sides.outward)
    by_side = np.einsum("cq,cqd->cd", flux, sides.x - sides.centres.x)
    moments = by_side.reshape(len(mesh.cells), -1, mesh.dim).sum(axis=1) - e.cell_integrals()
    centres = space.nodes[:, _local_nodes(space, mesh.cell.centre[None])[0]]
    return _raised(w, centres, -moments / load(space.scalar, 1)[centres, None])


def divergence_free_dimension(mesh: Mesh, elements: Elements) -> int:
    """How many independent divergence-free velocities vanish on the boundary (Remark 1).

    With a velocity element alone, such as "P2", div v = 0 at every point of every cell. With a
    pair, such as "P2/P1", (div v, q) = 0 for every discrete pressure q: that is the space (2.12).
    The algebra is dense, so this is for small meshes.
    """
    expect(mesh, Mesh, "mesh", "fl.unit_square(4, 'tri')")
    try:
        alone = element(elements, mesh.cell)  # type: ignore[arg-type]
    except InputError:
        alone = None
    constants = "P0" if mesh.cell.is_simplex else "Q0"
    system = blocks(mesh, elements if alone is None else (alone, constants))
    free = system.free
    check_memory(40 * max(len(free), system.pressure.size) ** 2, "Counting these velocities")
    if alone is None:  # vᵀ D v is the square of the norm of div v, projected onto the pressures
        B = system.B[:, free].toarray()
        D = B.T @ np.linalg.solve(system.M.toarray(), B)
    else:
        divergence = div(system.velocity)
        D = inner(divergence, divergence)[free][:, free].toarray()
    if not len(free):
        return 0
    return int((eigvalsh(D, system.A[free][:, free].toarray()) < 1e-11).sum())
