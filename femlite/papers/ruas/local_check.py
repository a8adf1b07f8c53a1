"""Ruas's argument, one cell at a time: do the bubbles feel every strain? (sections 3 and 4)

A tensor is stored by its values at a cell's Gauss points, each times the root of its weight. The L²
product on the cell is then a dot product, and a space of tensors is the columns of a matrix.
Axes: c cell, m those values, i bubble, j strain.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from femlite.arrays import Array
from femlite.checks import InputError, SingularError, expect, number
from femlite.checks.geometry import check_plain
from femlite.checks.names import element
from femlite.core.b_quadrature import gauss
from femlite.core.c_mesh import Mesh
from femlite.core.d_points import Points, in_cells
from femlite.core.e_elements import StressElement
from femlite.core.g_spaces import Space
from femlite.core.h_fields import DiscreteField, Field, as_field
from femlite.matrices.operands import project, strain, trace
from femlite.meshes.grids import rectangle

Stress = str | StressElement
_ZERO = 1e-9  # a smaller cosine is a right angle


def with_bubbles(stress: Stress) -> StressElement:
    """The element of that name, which must be one with bubble tensors."""
    found = element(stress, "quad")
    if not isinstance(found, StressElement):
        raise InputError(
            f"{found.name} has no bubble tensors. Use 'T12', 'T15' or an fl.StressElement."
        )
    return found


def _columns(values: Array, points: Points) -> Array:
    """values[c, i, q, ...] become weighted columns, (c, m, i)."""
    weighted = np.einsum("cq,ciq...->cq...i", np.sqrt(points.weights), values)
    return weighted.reshape(len(weighted), np.prod(weighted.shape[1:-1]), values.shape[1])


def _cells(mesh: Mesh, degree: int, pieces: int = 1) -> Iterator[Points]:
    expect(mesh, Mesh, "mesh", "fl.unit_square(4, 'quad')")
    if mesh.cell.name != "quad":
        raise InputError("Ruas's argument is about quadrilaterals: use a 'quad' mesh.")
    check_plain(mesh, "Ruas's cell-by-cell argument")
    return in_cells(mesh, gauss(mesh.cell, degree + 1, pieces), width=72)


def _strains(points: Points, divergence_free: bool) -> tuple[Array, Array]:
    """An orthonormal basis of each cell's strains, (c, m, j), and its velocities, (c, 18, j)."""
    values = strain(Space(points.mesh, "Q2", "vector")).at(points)
    spanning = _columns(values, points)
    _, sizes, right = np.linalg.svd(spanning, full_matrices=False)
    velocities = right[:, :15].swapaxes(1, 2) / sizes[:, None, :15]  # 18, less 3 rigid motions
    if divergence_free:  # and less the 3 conditions (div v, q) = 0, for q = 1, x and y
        q = _columns(Space(points.mesh, "P1disc").values(points), points)
        conditions = q.swapaxes(1, 2) @ _columns(trace(values), points) @ velocities
        velocities = velocities @ np.linalg.svd(conditions)[2][:, 3:].swapaxes(1, 2)
    return spanning @ velocities, velocities


def _angles(cosines: Array, dimension: int) -> Array:
    """One cosine for each strain: those that no bubble is left for are zero. (c, j)"""
    padded = np.pad(cosines, [(0, 0), (0, dimension - cosines.shape[1])])
    return np.where(padded > _ZERO, padded, 0.0)


@dataclass(frozen=True, eq=False, repr=False)
class Local:
    """How well one cell's bubbles feel its strains."""

    name: str
    cosines: tuple[float, ...]  # of the principal angles between the two spaces, largest first
    worst: DiscreteField  # the velocity whose strain, of norm 1, the bubbles feel least

    @property
    def dimension(self) -> int:
        """Of the space of strains: 12 or 15."""
        return len(self.cosines)

    @property
    def rank(self) -> int:
        """Of the matrix that pairs the strains with the bubbles."""
        return int(np.count_nonzero(self.cosines))

    @property
    def constant(self) -> float:
        """γ_K, the inf over strains e of the sup over bubbles τ of (τ, e) / (‖τ‖ ‖e‖)."""
        return self.cosines[-1]

    def __repr__(self) -> str:
        rank = f"rank {self.rank} of {self.dimension}"
        return f"<{self.name}: {rank}, local constant {self.constant:.4f}>"


def local(stress: Stress, r: float = 1.0, divergence_free: bool = True) -> Local:
    """The local check on a rectangle of width r and height 1.

    The strains are those of the biquadratic velocities: the 12 whose divergence is orthogonal to
    1, x and y, or else all 15.
    """
    found, r = with_bubbles(stress), number(r, "The aspect ratio r", 1e-3, 1e3)
    cell = rectangle([-r / 2, r / 2], [-0.5, 0.5], "quad")
    (points,) = _cells(cell, 2 * max(found.degree, 2))
    strains, velocities = _strains(points, divergence_free)
    bubbles = np.linalg.qr(_columns(found.values(points), points))[0]
    _, cosines, right = np.linalg.svd(bubbles.swapaxes(1, 2) @ strains)
    V = Space(cell, "Q2", "vector")
    worst = (velocities[0] @ right[0, -1])[V.dofs[0].argsort()]
    worst *= np.sign(worst[(abs(worst) > abs(worst).max() / 3).argmax()])
    cosines = _angles(cosines, strains.shape[2])[0]
    return Local(found.name, tuple(cosines.tolist()), DiscreteField(V, worst, "velocity"))


def local_constants(mesh: Mesh, stress: Stress, divergence_free: bool = True) -> Array:
    """γ_K for each cell of any mesh of quadrilaterals. The least is a lower bound on γ_σ."""
    found, constants = with_bubbles(stress), []
    for points in _cells(mesh, 2 * max(found.degree, 2)):
        strains = _strains(points, divergence_free)[0]
        bubbles = np.linalg.qr(_columns(found.values(points), points))[0]
        cosines = np.linalg.svd(bubbles.swapaxes(1, 2) @ strains, compute_uv=False)
        constants.append(_angles(cosines, strains.shape[2])[:, -1])
    return np.concatenate(constants)


def fortin(
    mesh: Mesh, tau: Any, stress: Stress = "T12", divergence_free: bool = True
) -> DiscreteField:
    """The τ_h of Propositions 1 and 3: (τ_h, ε(v)) = (τ, ε(v)) on every cell, (7) and (13).

    τ_h is the L² projection of τ on the continuous tensors, plus the bubbles that make up what the
    projection loses. With more bubbles than strains, it takes the smallest such sum of bubbles.
    `tau` is a field, or a function of x and y that returns [[xx, xy], [xy, yy]].
    """
    found = with_bubbles(stress)
    constants = local_constants(mesh, found, divergence_free)
    if not constants.all():
        raise SingularError(
            f"The bubbles of {found.name} miss a strain of cell {constants.argmin()}, so Ruas's "
            "operator does not exist. It takes 12 well-chosen bubbles, or 15 for all velocities."
        )
    tau = as_field(mesh, tau, (2, 2), "tau")
    smooth = project(Space(mesh, found.base, "tensor"), tau)
    lost, coefficients = tau - smooth, [smooth.coefficients]
    for points in _cells(mesh, max(2 * found.degree, lost.degree + 2), lost.pieces):
        strains = _strains(points, divergence_free)[0].swapaxes(1, 2)  # (c, j, m)
        bubbles, triangle = np.linalg.qr(_columns(found.values(points), points))
        moments = strains @ _columns(lost.at(points)[:, None], points)  # (c, j, 1)
        amounts = np.linalg.pinv(strains @ bubbles) @ moments  # system (11)
        coefficients.append(np.linalg.solve(triangle, amounts).ravel())
    return DiscreteField(Space(mesh, found), np.concatenate(coefficients), "τ_h")


class FortinCheck(NamedTuple):
    """The two hypotheses of Proposition 1, measured for one τ."""

    defect: float  # (7), (13): the largest (τ - τ_h, ε(v)) / (‖τ‖ ‖ε(v)‖), which should be 0
    growth: float  # (8): ‖τ_h‖ / ‖τ‖, which should stay bounded as h falls


def check_fortin(tau: Any, tau_h: Field, divergence_free: bool = True) -> FortinCheck:
    """Measure (7), or (13), and (8) for any τ_h. As in the paper, v may jump between cells."""
    expect(tau_h, Field, "tau_h", "ruas.fortin(mesh, tau)")
    check_plain(tau_h.mesh, "Ruas's cell-by-cell argument")
    tau = as_field(tau_h.mesh, tau, (2, 2), "tau")
    lost, felt = tau - as_field(tau_h.mesh, tau_h, (2, 2), "tau_h"), 0.0
    if not (size := tau.norm()):
        raise InputError("tau is zero, so there is nothing to compare with. Use another tensor.")
    for points in _cells(tau.mesh, max(2 * tau_h.degree, lost.degree + 2, 4), lost.pieces):
        strains = _strains(points, divergence_free)[0].swapaxes(1, 2)
        felt += ((strains @ _columns(lost.at(points)[:, None], points)) ** 2).sum()
    return FortinCheck(float(np.sqrt(felt)) / size, tau_h.norm() / size)
