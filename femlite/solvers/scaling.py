"""Read a system's units from its matrix, so that no threshold depends on how a form was written.

A form may have any viscosity, even one that varies a millionfold, and each of its equations may
be multiplied by any number of either sign. Up to those factors, K is taken to resemble

    [ η A     κ Bᵀ ]
    [ ρ κ B    0   ]

once any stress has been eliminated. η is read cell by cell, from the sizes of the velocity's rows.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array, diags_array

from ..arrays import Array, diagonal, dot
from ..checks.systems import undetermined
from ..matrices.cache import gram
from .saddle import SHIFT

if TYPE_CHECKING:
    from ..core.l_solve import System


@dataclass(frozen=True)
class Scaling:
    shift: csr_array
    scale: Array
    row_scale: Array


class Units:
    """The norms of a system's spaces, against which its matrices are measured."""

    def __init__(self, system: "System") -> None:
        self.system, self.u, self.p = system, system.slices["velocity"], system.slices["pressure"]
        self.s = system.slices.get("stress", slice(system.size, system.size))
        self.A, self.M = (
            gram(system.spaces["velocity"], True),
            gram(system.spaces["pressure"], False),
        )
        self.a, self.m = np.tile(self.A.diagonal(), system.mesh.dim), self.M.diagonal()
        self.rows = np.tile(abs(self.A).sum(axis=1), system.mesh.dim)

    def _coupling(self, K: csr_array, block: slice, norms: Array) -> tuple[float, float]:
        """κ² and ρ for one field: how strongly it acts on the velocity, and the velocity on it."""
        y, w = np.zeros((2, self.system.size))
        y[block] = np.random.default_rng(0).uniform(-1, 2, len(norms)) / np.sqrt(norms)
        pushed = (K @ y)[self.u]
        w[self.u] = pushed / self.a
        energy = dot(pushed, w[self.u])
        return (energy / len(norms), dot(y, K @ w) / energy) if energy else (0.0, 0.0)

    def viscosity(self, K: csr_array) -> Array:
        """η on each cell, with its sign. What is within a factor 100 of the median becomes that."""
        d = K.diagonal()
        if not d[self.s].all():
            raise undetermined(self.system, "stress")
        stiffness = d[self.u]
        if "stress" in self.system.spaces:
            inverse = np.zeros(len(d))
            inverse[self.s] = self._coupling(K, self.s, abs(d[self.s]))[1] / d[self.s]
            squares = csr_array((K.data**2, K.indices, K.indptr), K.shape)
            stiffness = stiffness - (squares @ inverse)[self.u]
        is_velocity = np.arange(len(d)) < self.u.stop
        rows = csr_array((abs(K.data), K.indices, K.indptr), K.shape) @ is_velocity
        ratios = np.maximum(abs(stiffness) / self.a, rows[self.u] / self.rows)
        eta = ratios[self.system.spaces["velocity"].dofs].max(axis=1)
        if not eta.any():
            raise undetermined(self.system, "velocity")
        usual = np.median(eta[eta > 0])
        is_usual = (eta == 0) | ((usual / 100 < eta) & (eta < 100 * usual))
        return np.where(is_usual, usual, eta) * (1 if np.sign(stiffness).sum() >= 0 else -1)

    def _at_unknowns(self, field: str, eta: Array) -> Array:
        space = self.system.spaces[field]
        values = np.full(space.size, eta.min())
        if eta.max() > eta.min():
            np.maximum.at(values, space.dofs.ravel(), np.repeat(eta, space.local_size))
        return values

    def scaling(self, K: csr_array, eta: Array) -> Scaling:
        """The shift makes each field's block definite, once the fields before it are eliminated."""
        sign, d = np.sign(eta[0]), K.diagonal()
        weight_u, eta_p = (self._at_unknowns(field, abs(eta)) for field in ("velocity", "pressure"))
        kappa2, rho = self._coupling(K, self.p, self.m)
        if rho:  # κ is 1 for any usual form, whatever the elements, so only its magnitude counts
            weight_p = -sign * rho * 1e4 ** np.round(np.log10(kappa2) / 4) / eta_p
        else:  # the pressure has an equation of its own
            weight_p, rho = np.full(len(self.m), np.median(d[self.p] / self.m) or 1.0), 1.0
        rho_s = self._coupling(K, self.s, abs(d[self.s]))[1] if d[self.s].size else 0.0
        factors = np.ones(len(d))  # dividing each equation by its own makes K symmetric
        factors[self.p], factors[self.s] = rho, rho_s or np.median(abs(eta))
        pivots = np.concatenate([weight_u * self.a, abs(weight_p) * self.m, abs(d[self.s])])
        scale = np.sqrt(pivots / abs(factors))
        softest = SHIFT * sign * abs(eta).min() * self.A  # a stiff body may move through soft fluid
        blocks = [softest] * self.system.mesh.dim + [_weighted(self.M, weight_p)]
        if d[self.s].size:  # enough to show up a stress that its own equation leaves free
            blocks.append(csr_array(diags_array(1e-4 * SHIFT * d[self.s])))
        return Scaling(diagonal(blocks), scale, scale * factors)


def _weighted(norm: csr_array, weights: Array) -> csr_array:
    """SHIFT × W^½ norm W^½, for weights of one sign."""
    if weights.min() == weights.max():
        return SHIFT * weights[0] * norm
    root = diags_array(np.sqrt(abs(weights)))
    return csr_array(SHIFT * np.sign(weights[0]) * (root @ norm @ root))
