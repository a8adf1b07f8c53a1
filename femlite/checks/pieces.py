"""The closed pieces of a mesh: those in which a constant pressure exerts no force."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import coo_array, csr_array

from ..arrays import Array, components

if TYPE_CHECKING:
    from ..core.l_solve import System


@dataclass(frozen=True)
class Closed:
    label: Array  # (c,): the number of the cell's closed piece, or -1 if its piece is open
    ones: csr_array  # a row for each piece: the x whose pressure is 1 there
    compressible: bool  # the mass equation has a term like β (p, q), so no constant is free

    @property
    def floating(self) -> Array:
        """`label`, for the pieces whose pressure is fixed only up to a constant."""
        return np.full_like(self.label, -1) if self.compressible else self.label


def _ones(system: "System", piece: Array) -> csr_array:
    Q = system.spaces["pressure"]
    label, one = np.zeros(Q.size, dtype=int), np.zeros(Q.size)
    label[Q.dofs], one[Q.dofs] = piece[:, None], Q.base.one
    on = np.flatnonzero(label >= 0)
    places = label[on], system.slices["pressure"].start + on
    return coo_array((one[on], places), shape=(piece.max() + 1, system.size)).tocsr()


def closed_pieces(system: "System") -> Closed:
    """A piece is closed when no free velocity crosses its boundary, which is to say Bᵀ 1 = 0."""
    mesh, Q, p = system.mesh, system.spaces["pressure"], system.slices["pressure"]
    count = len(mesh.cells)
    porous = ~system.conditions.held[mesh.cell_facets].all(axis=2)  # (c, f)
    cells = np.arange(count)[:, None]
    links = np.hstack([count + Q.dofs, np.where(porous, count + Q.size + mesh.cell_facets, cells)])
    piece = components(count + Q.size + len(mesh.facets), cells, links)[:count]

    K, one, owner = system._first[0], np.zeros(system.size), np.zeros(system.size, dtype=int)
    one[p.start + Q.dofs] = Q.base.one
    for name, space in system.spaces.items():
        owner[system.slices[name].start + space.dofs] = piece[:, None]
    is_pressure, is_free = np.zeros((2, system.size), dtype=bool)
    is_pressure[p], is_free[system.free] = True, True
    sizes = csr_array((abs(K.data), K.indices, K.indptr), K.shape)
    is_closed, compressible = np.ones(piece.max() + 1, dtype=bool), False
    for felt, size in [(K @ one, sizes @ abs(one)), (one @ K, abs(one) @ sizes)]:
        leak = np.bincount(owner, abs(felt) * (is_free & ~is_pressure))
        is_closed &= leak <= 1e-12 * np.bincount(owner, size * ~is_pressure)
        compressible |= bool(abs(felt[p]).sum() > 1e-12 * size[p].sum())
    label = np.where(is_closed, is_closed.cumsum() - 1, -1)[piece]
    return Closed(label, _ones(system, label), compressible)
