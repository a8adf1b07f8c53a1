"""The core's one linear solver. It does what `spsolve` would do on the free unknowns, faster, and
it says when the matrix is singular and why."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array, diags_array

from ..arrays import Array, diagonal, norm, placed
from ..checks import SingularError, SpuriousModeWarning, warn
from ..checks.systems import FREE_LEVEL, not_unique, undetermined
from .plan import Plan
from .saddle import Saddle
from .scaling import Units
from .schur import Schur

if TYPE_CHECKING:
    from ..core.l_solve import System


class Solver:
    """Solves with a system's matrices, one after another. The first is examined for null modes."""

    def __init__(self, system: "System", condense: bool = False) -> None:
        self.system, self.plan = system, Plan(system)
        self.units = Units(system)
        stress = system.spaces.get("stress")
        self._bubbles = None
        if condense and stress and stress.bubble_count:
            self._bubbles = system.slices["stress"].start + stress.dofs[:, -stress.bubble_count :]
        self.spurious = 0  # the number of spurious pressure modes
        self._eta = np.zeros(0)
        self._largest = 0.0

    def saddle(self, K: csr_array, eta: Array) -> Saddle:
        """K, ready to be factorised, for a viscosity of about `eta` on each cell."""
        scaling, closed = self.units.scaling(K, eta), self.system._closed
        ones = closed.ones
        if closed.compressible and ones.shape[0]:
            # A uniform β leaves the constant pressure a mode of its own. Any other does not.
            one = ones.sum(axis=0)
            integrals = scaling.shift @ one
            for felt in (K @ one)[self.units.p], (one @ K)[self.units.p]:
                along = integrals[self.units.p] * (felt @ one[self.units.p]) / (integrals @ one)
                if norm(felt - along) > 1e-9 * norm(felt):
                    ones = ones[:0]
        order = self.plan.order
        return Saddle(
            K, scaling.shift, scaling.scale, scaling.row_scale, order, ones, self._bubbles
        )

    def solve(self, K: csr_array, b: Array) -> Array:
        """The x with K x = b in the rows of the free unknowns, and zero at the prescribed ones."""
        eta = self.units.viscosity(K)
        if not self._eta.size:
            self._eta, self._saddle = eta, self.saddle(K, eta)
            x = self._first(b)
            self._reach, self._drift = self.size(self.system.start + x), self.size(x)
            return x

        # Newton's method will mend an error of 1e-7. While its iterate stays near the one at which
        # the matrix was last factorised, a few corrections with those factors are cheaper than new.
        if abs(np.log10(abs(eta / self._eta))).max() > 1:
            self._eta, self._saddle = eta, self.saddle(K, eta)
        elif self._drift < 0.15 * self._reach and not self.spurious and len(b) > 1500:
            self._saddle = self._saddle.with_matrix(K, keep_factors=True)
            with suppress(SingularError):
                x = self._solved(b, 1e-7, patience=12)
                self._drift += self.size(x)
                return x
        self._saddle = self._saddle.with_matrix(K)
        x = self._solved(b, 1e-7)
        self._drift = self.size(x)
        return x

    def _first(self, b: Array) -> Array:
        """Three ways, from the quickest to the surest."""
        with suppress(SingularError):
            return self._through(Schur(self._saddle, self.plan).solve, b)
        self.plan.check_whole()
        self._examine()
        if not self._saddle.swap_rows:
            with suppress(SingularError):
                return self._solved(b, 1e-14)
        self._saddle = saddle = replace(self._saddle, swap_rows=True)
        x = self._solved(b, 1e-14)
        for _ in range(2):  # a residual that is small beside a huge pressure may still lose mass
            x += saddle.inverse(b - self._lost - saddle.matrix @ x, self.spurious > 0)
        return x

    def _solved(self, b: Array, tolerance: float, patience: int = 0) -> Array:
        singular = self.spurious > 0
        return self._through(lambda b: self._saddle.refined(b, singular, tolerance, patience), b)

    def _through(self, solve: Callable[[Array], Array], b: Array) -> Array:
        saddle = self._saddle
        solvable, means = saddle.solvable_part(b, self.spurious > 0), self._means(b)
        # What no x can remove: the mismatch in the flux, and the part that spurious modes feel.
        self._lost = b - solvable - saddle.matrix @ means
        return means + solve(solvable)

    def _examine(self) -> None:
        slices, saddle = self.system.slices, self._saddle
        if "stress" not in slices and saddle.nullity(slices["velocity"]):
            # One term may be 1e8 times another. Look again with a shift that only zero is below.
            smaller = np.where(np.arange(self.system.size) < slices["velocity"].stop, 1e-4, 1)
            self._saddle = replace(saddle, shift=csr_array(diags_array(smaller) @ saddle.shift))
        for field in ("velocity", "stress"):
            if field in slices and self._saddle.nullity(slices[field]):
                raise undetermined(self.system, field)
        if not self.system._closed.compressible:  # β > 0 makes the pressure unique
            self.spurious = self._saddle.nullity(slices["pressure"])
        if self.spurious and "stress" not in slices and np.ptp(self._eta) and self._is_stable():
            # A stiff plug or wall nearly shuts a piece, whose pressure is then large, not free.
            smaller = np.where(np.arange(self.system.size) < slices["velocity"].stop, 1, 1e-12)
            shift = csr_array(diags_array(smaller) @ self._saddle.shift)
            self.spurious, self._saddle = 0, replace(self._saddle, shift=shift, swap_rows=True)
        if self.spurious == 1 and self._is_a_level():
            warn(FREE_LEVEL, SpuriousModeWarning)
        elif self.spurious:
            warn(not_unique(self.system.name, self.spurious), SpuriousModeWarning)

    def _is_stable(self) -> bool:
        """Whether no mode is spurious once a plain Laplacian stands for the velocity's block."""
        K, system = self._saddle.matrix, self.system
        only = diags_array(1.0 * (np.arange(system.size) < self.units.u.stop))
        eta = np.full_like(self._eta, np.median(self._eta))
        plain = placed(diagonal([eta[0] * self.units.A] * system.mesh.dim), 0, system.size)
        return not self.saddle(csr_array(K - only @ K @ only + plain), eta).nullity(self.units.p)

    def _is_a_level(self) -> bool:
        """Whether the domain is closed, and the null vector's pressure is nearly a constant."""
        Q, M, saddle = self.system.spaces["pressure"], self.units.M, self._saddle
        mode, one = (saddle._probe / saddle.scale)[self.units.p], np.zeros(Q.size)
        one[Q.dofs] = Q.base.one
        is_constant = (one @ M @ mode) ** 2 > 0.9 * (one @ M @ one) * (mode @ M @ mode)
        return is_constant and not len(self.system.conditions.open)

    def _means(self, b: Array) -> Array:
        """For β > 0, q = 1 gives a closed piece's mean pressure: β ∫ p = -∫ div u."""
        saddle = self._saddle
        ones = saddle.constants
        if not (self.system._closed.compressible and ones.shape[0]):
            return np.zeros_like(b)
        self._largest = max(self._largest, saddle.size(b))
        flux = ones @ b
        round_off = 1e-13 * self._largest * np.sqrt(abs(ones) @ saddle.row_scale**2)
        flux[abs(flux) < round_off] = 0
        return (flux / (ones @ (saddle.matrix @ ones.sum(axis=0)))) @ ones

    def size(self, x: Array, field: str = "velocity") -> float:
        """The energy norm of one field of x."""
        return float(norm((self._saddle.scale * x)[self.system.slices[field]]))

    def error(self, x: Array, residual: Array) -> float:
        """The residual relative to x, less the part of it that no x can remove."""
        size = self.size(x) + 1e-3 * self.size(x, "pressure")
        return self._saddle.size(residual + self._lost) / (size or 1.0)
