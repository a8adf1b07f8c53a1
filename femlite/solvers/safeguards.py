"""When Newton's method stops, and what is done when it does not converge.

A step that overshoots is shortened. If the iteration fails all the same, it is first run on an
easier problem (continuation), in which the part of F that is not linear about rest is scaled by a
fraction. For the Navier-Stokes equations, that is a fraction of the Reynolds number.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Array
from ..checks import ConvergenceError, SingularError, positive, whole
from ..matrices import reference

if TYPE_CHECKING:
    from ..core.l_solve import System
    from .linear import Solver


class Step(NamedTuple):
    """One iterate: the fraction of the nonlinear terms aimed at, and the relative residual."""

    fraction: float
    residual: float


class _Stalled(Exception):
    """The iteration is not going to converge."""


@dataclass(frozen=True)
class _Easier:
    """The equations fraction × F(x) + (1 - fraction) × (K x + F(0)), with K the matrix at rest.

    At fraction 1 they are the system's own, assembled in the quicker way.
    """

    system: "System"
    fraction: float
    K: csr_array
    F: Array

    def residual(self, x: Array) -> Array:
        system = self.system
        F = system._K @ x - system._b + reference.vector(system._nonlinear, system.size, x)
        t = self.fraction
        return F if t == 1 else t * F + (1 - t) * (self.K @ x + self.F)

    def matrix(self, x: Array) -> csr_array:
        system, t = self.system, self.fraction
        K = system._K + reference.matrix(system._nonlinear, system.size, x)
        return K if t == 1 else t * K + (1 - t) * self.K


@dataclass
class Safeguards:
    tolerance: float = 1e-10
    max_steps: int = 200
    continuation: bool = True
    damped: bool = True
    method: str = "newton"
    goal: str = "the nonlinear terms"
    cures: list[str] = field(
        default_factory=lambda: ["start= a nearby flow", "a milder law", "a finer mesh"]
    )
    history: list[Step] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.tolerance = positive(self.tolerance, "tolerance")
        self.max_steps = whole(self.max_steps, "max_steps")

    @classmethod
    def for_navier_stokes(
        cls, tolerance: float, max_steps: int, continuation: bool, method: str, try_plain: bool
    ) -> "Safeguards":
        """Full steps, as in the paper, so that the lessons see each method as it is."""
        may_help = {
            "method='newton'": method != "newton",
            "continuation=True": not continuation,
            "a finer mesh": True,
            "a larger viscosity": True,
            "form='plain'": try_plain,
        }
        cures = [cure for cure, applies in may_help.items() if applies]
        return cls(tolerance, max_steps, continuation, False, method, "the Reynolds number", cures)

    def converged(self, x: Array, F: Array) -> bool:
        errors, moves, self._F = self._errors, self._moves, F
        errors.append(self._solver.error(x, F))
        self.history.append(Step(self._fraction, errors[-1]))
        if errors[-1] <= max(self.tolerance, errors[0] / 100 if self._fraction < 1 else 0):
            return True
        if self.damped:
            stuck = len(errors) > 15 and errors[-1] > min(errors[:-15]) / 2
        else:  # close to a solution, each of Newton's steps is shorter than the one before
            earlier = moves[: -1 if self.method == "newton" else -8]
            stuck = self.continuation and bool(earlier) and moves[-1] > min(earlier)
        exploded = not (np.isfinite(errors[-1]) and self._solver.size(x) <= self._ceiling)
        if stuck or exploded or len(self.history) > self.max_steps:
            raise _Stalled
        return False

    def advance(self, system: "System", x: Array, step: Array) -> tuple[Array, Array]:
        """The next iterate and its residual."""
        self._moves.append(self._solver.size(step))
        if not np.isfinite(step).all():
            raise _Stalled
        if not self.damped:
            return x + step, system.residual(x + step)
        for length in 0.5 ** np.arange(11):
            F = system.residual(x + length * step)
            if self._solver.error(x, F) < (1 - length / 100) * self._solver.error(x, self._F):
                return x + length * step, F
        raise _Stalled

    def _attempt(self, newton: Callable[..., Array], equations: Any, x: Array) -> Array | None:
        self._errors: list[float] = []
        self._moves: list[float] = []
        with np.errstate(all="ignore"), suppress(_Stalled, SingularError):
            return newton(equations, self._solver, x, self)
        return None

    def run(
        self, newton: Callable[..., Array], system: "System", solver: "Solver", x: Array
    ) -> Array:
        """The solution, from the first iterate x."""
        self._solver, self._fraction, reached = solver, 1.0, 0.0
        self._ceiling = (
            np.inf if self.damped else 1e8 * sum(solver.size(x, f) for f in system.spaces)
        )
        K, F = system._first
        if system.start.any():  # the step from there has been taken already, and counts
            self.history.append(Step(1.0, solver.error(x, F)))
        if (result := self._attempt(newton, _Easier(system, 1, K, F), x)) is not None:
            return result
        if system.start.any() and self.continuation:  # begin again, from rest
            with np.errstate(all="ignore"), suppress(SingularError):
                K, F, x = system.matrix(), system.residual(), system.boundary_values
                if not (np.isfinite(F).all() and np.isfinite(K.data).all()):
                    raise self._failure(reached)
                x = x + solver.solve(K, -F - K @ x)
        self._fraction = 1 / 3
        while self.continuation and len(self.history) <= self.max_steps:
            fraction = self._fraction
            result = self._attempt(newton, _Easier(system, fraction, K, F), x)
            if result is None:
                self._fraction = reached + (fraction - reached) / 3
            elif fraction == 1:
                return result
            else:
                x, reached, self._fraction = result, fraction, min(1.0, 3 * fraction - 2 * reached)
            if self._fraction - reached <= 1e-3 and result is None:
                break
        raise self._failure(reached)

    def _failure(self, reached: float) -> ConvergenceError:
        cures = self.cures + ["more max_steps"] * (len(self.history) > self.max_steps)
        progress = f", though it reached {int(100 * reached)}% of {self.goal}" * (reached > 0)
        return ConvergenceError(
            f"{self.method.title()}'s method did not converge in {len(self.history) - 1} "
            f"steps{progress}. Try {', '.join(cures[:-1])} or {cures[-1]}.\n"
            "The residuals are in this error's `history`.",
            tuple(self.history),
        )
