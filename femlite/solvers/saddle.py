"""Solve a saddle point system K x = b, and find out whether K is singular.

K has zero blocks on its diagonal, which would force LU to swap rows and ruin the ordering. So we
factorise K + S, where the shift S is a tiny multiple of each field's norm, with the sign that makes
its block definite. Such a matrix needs no swaps. A few corrections against K remove the shift.

The shift also hides a singular K, so we look for that on purpose. The map x ↦ (K + S)⁻¹ S x leaves
a null vector of K as it is, and shrinks an eigenvector with eigenvalue λ by SHIFT / (λ + SHIFT).
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from ..arrays import Array, norm
from ..checks import SingularError
from .factors import CondensedFactors, Factors

SHIFT = 1e-8  # an eigenvalue below this counts as zero: an inf-sup constant below 1e-4


@dataclass(frozen=True, eq=False)
class Saddle:
    """A system on vectors of full length, whose prescribed entries are held at zero."""

    matrix: csr_array  # K
    shift: csr_array  # S
    scale: Array  # the norm of each basis function, which makes all sizes independent of units
    row_scale: Array  # `scale`, times the number that each equation has been multiplied by
    unknowns: Array  # the free ones, in the order of elimination
    constants: csr_array  # a row for each known null vector: a closed piece's constant pressure
    bubbles: Array | None = None  # (c, i), to condense
    swap_rows: bool = False  # the slow way, for a K that is far from a definite saddle

    def _factorise(self, shift: csr_array) -> Factors:
        if self.bubbles is None or self.swap_rows:
            return Factors(self.matrix + shift, self.unknowns, self.swap_rows)
        return CondensedFactors(self.matrix + shift, self.unknowns, self.bubbles)

    @cached_property
    def factors(self) -> Factors:
        return self._factorise(self.shift)

    @cached_property
    def _means(self) -> csr_array:
        """The rows that take a pressure's mean over each closed piece."""
        ones = self.constants
        integrals = np.bincount(ones.indices, ones.data, ones.shape[1]) @ self.shift
        totals = np.repeat(ones @ integrals, np.diff(ones.indptr))
        return csr_array((integrals[ones.indices] / totals, ones.indices, ones.indptr), ones.shape)

    # Kept, since scipy takes longer to transpose a small matrix than to multiply by it.
    _means_T = cached_property(lambda self: self._means.T)
    _constants_T = cached_property(lambda self: self.constants.T)

    def balanced(self, b: Array) -> Array:
        """b, with the net flux into each closed piece taken out evenly."""
        return b - self._means_T @ (self.constants @ b)

    def centred(self, x: Array) -> Array:
        """x, with a pressure of mean zero in each closed piece."""
        return x - self._constants_T @ (self._means @ x)

    def shifted_inverse(self, b: Array) -> Array:
        """(K + S)⁻¹ b, among the pressures of mean zero."""
        return self.centred(self.factors.solve(self.balanced(b)))

    def null_vector(self, seed: int = 0) -> Array:
        """What is left of a random vector when all but its part in K's null space has shrunk."""
        x = np.zeros(len(self.scale))
        x[self.unknowns] = np.random.default_rng(seed).normal(size=len(self.unknowns))
        x /= self.scale
        for _ in range(8):
            x = self.shifted_inverse(self.shift @ x)
            if norm(self.scale * x) < 1e-4:
                return 0 * x
        return x

    @cached_property
    def _probe(self) -> Array:
        return self.scale * self.null_vector()

    def nullity(self, block: slice) -> int:
        """How many independent null vectors K has in one field, other than the constants.

        By Sylvester's law of inertia, reversing that field's shift changes the sign of one pivot
        for each eigenvalue below SHIFT.
        """
        if norm(self._probe[block]) < 1e-4:
            return 0
        sign = np.ones(len(self.scale))
        sign[block] = -1
        pivots = self._factorise(diags_array(sign) @ self.shift).lu.U.diagonal()
        rows = self.row_scale[self.factors.unknowns]
        changed = (rows * pivots > 0).sum() - (rows * self.factors.lu.U.diagonal() > 0).sum()
        return abs(int(changed)) - int((self.constants[:, block].sum(axis=1) != 0).sum())

    def inverse(self, b: Array, singular: bool) -> Array:
        """Nearly K⁻¹ b; for a singular K, with the null space filtered out before and after."""
        if not singular:
            return self.shifted_inverse(b)
        x = self.shifted_inverse(b - self.shift @ self.shifted_inverse(b))
        return x - self.shifted_inverse(self.shift @ x)

    def size(self, residual: Array) -> float:
        """The norm of a residual, over the equations of the free unknowns."""
        return float(norm((residual / self.row_scale)[self.unknowns]))

    def with_matrix(self, matrix: csr_array, keep_factors: bool = False) -> "Saddle":
        """The same system with a nearby matrix, for which the old factors may be good enough."""
        new = replace(self, matrix=matrix)
        kept = ["_means", "_means_T", "_constants_T"] + ["factors"] * keep_factors
        vars(new).update({name: vars(self)[name] for name in kept if name in vars(self)})
        return new

    def solvable_part(self, b: Array, singular: bool) -> Array:
        """b, less the part that no K x can produce."""
        b = self.balanced(b)
        for _ in range(2 * singular):  # the second pass removes the round-off of the first
            lost = b
            for _ in range(4):
                lost = self.shift @ self.shifted_inverse(lost)
            b = b - lost
        return b

    def solve(self, b: Array, singular: bool = False, tolerance: float = 1e-14) -> Array:
        """The solution, with no part in the null space, for the part of b that has one."""
        return self.refined(self.solvable_part(b, singular), singular, tolerance)

    def refined(self, b: Array, singular: bool, tolerance: float, patience: int = 0) -> Array:
        """The solution for a b that has one. The true residual is always checked.

        Each correction is made orthogonal to those before and given its best length (the method of
        generalised conjugate residuals), so an eigenvalue near SHIFT costs one step, not many.
        With `patience`, it gives up once that many more steps at the latest rate would not do.
        """
        weight = np.zeros_like(b)
        weight[self.unknowns] = 1 / self.row_scale[self.unknowns]
        x, residual, error = np.zeros_like(b), weight * b, float(self.size(b) > 0)
        earlier: list[tuple[Array, Array]] = []
        while error > tolerance and len(earlier) < 30:
            step = self.inverse(residual * self.row_scale, singular)
            image = weight * (self.matrix @ step)
            for old_step, old_image in earlier:
                overlap = image @ old_image
                step, image = step - overlap * old_step, image - overlap * old_image
            length = norm(image) or 1.0
            earlier.append((step / length, image / length))
            x = x + (image @ residual) / length**2 * step
            residual = weight * self.balanced(b - self.matrix @ x)
            before, error = error, float(norm(residual) / (self.size(b) + norm(self.scale * x)))
            if before / 2 < error < 1e-11:  # only round-off is left
                break
            if patience and len(earlier) > 1 and error * (error / before) ** patience > tolerance:
                break
        if not error <= max(tolerance, 1e-10):
            raise SingularError(
                f"The system is so nearly singular that its residual stays at {error:.0e}. "
                "Check the elements with fl.inf_sup, and look for very thin cells or a wrong sign."
            )
        return x
