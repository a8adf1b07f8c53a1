"""Sparse LU factors in a given order, with or without static condensation."""

import numpy as np
from scipy.sparse import bsr_array, csr_array
from scipy.sparse.linalg import SuperLU, splu

from ..arrays import Array
from ..checks import LimitError, SingularError


def factorise(matrix: csr_array, ordering: str = "NATURAL", swap_rows: bool = False) -> SuperLU:
    """LU with every pivot on the diagonal, so that the ordering is kept, unless `swap_rows`."""
    try:
        # Under a cap on memory, SuperLU reserves all that it can get. This is kept from it.
        _spare = np.empty(4 * matrix.nnz)
        if swap_rows:
            return splu(matrix.tocsc())
        options = {"SymmetricMode": True, "Equil": False}
        panel = 8 if ordering == "NATURAL" else 1  # nested dissection makes wider dense blocks
        return splu(matrix.tocsc(), ordering, 0, relax=1, panel_size=panel, options=options)
    except (MemoryError, SystemError, RuntimeError) as error:
        if "singular" in str(error):
            raise SingularError(
                "The matrix is singular: check the elements and the form."
            ) from error
        raise LimitError("The machine ran out of memory. Use a coarser mesh.") from error


def solve_definite(matrix: csr_array, rhs: Array) -> Array:
    """Solve with a symmetric positive definite matrix."""
    return factorise(matrix, "MMD_AT_PLUS_A").solve(rhs)


class Factors:
    """The inverse of a matrix on some `unknowns`, eliminated in that order. The rest stay zero."""

    def __init__(self, matrix: csr_array, unknowns: Array, swap_rows: bool = False) -> None:
        self.unknowns = unknowns
        transpose = matrix[unknowns][:, unknowns].T  # SuperLU solves faster with the transpose
        transpose.has_canonical_format = True  # nor does it need the rows sorted
        self.lu = factorise(transpose, swap_rows=swap_rows)

    def solve(self, rhs: Array) -> Array:
        x = np.zeros_like(rhs)
        x[self.unknowns] = self.lu.solve(rhs[self.unknowns], "T")
        return x


class CondensedFactors(Factors):
    """The same inverse, with the unknowns bubbles[c, i] eliminated cell by cell (Ruas, section 6).

    Bubbles of different cells never meet, so their block D of the matrix [[D, G], [H, K]] is
    block diagonal and cheap to invert. What is left to factorise is K - H D⁻¹ G.
    """

    def __init__(self, matrix: csr_array, unknowns: Array, bubbles: Array) -> None:
        self.bubbles, size = bubbles.ravel(), bubbles.shape[1]
        self.unknowns = kept = unknowns[~np.isin(unknowns, self.bubbles, kind="table")]
        rows = matrix[self.bubbles]
        D, self.G = rows[:, self.bubbles].tobsr((size, size)), rows[:, kept].tobsr((size, 1))
        self.D_inverse = bsr_array((np.linalg.inv(D.data), D.indices, D.indptr))
        self.H = matrix[kept][:, self.bubbles].tobsr((1, size))
        correction = self.H @ (self.D_inverse @ self.G)
        self.lu = factorise(matrix[kept].tocsc()[:, kept] - correction.tocsr().tocsc())

    def solve(self, rhs: Array) -> Array:
        x, own = np.zeros_like(rhs), rhs[self.bubbles]
        x[self.unknowns] = self.lu.solve(rhs[self.unknowns] - self.H @ (self.D_inverse @ own))
        x[self.bubbles] = self.D_inverse @ (own - self.G @ x[self.unknowns])
        return x
