"""Conjugate gradients on the Schur complement (lesson 17), for a K of the form

    [ A     Bᵀ ]
    [ ρ B   C  ]

whose A is symmetric and keeps the velocity's components apart. Then only a scalar matrix is
factorised, often one for all components. The pressure's mass matrix preconditions, so the number
of steps depends on the inf-sup constant and not on the size of the mesh.

Whatever is doubtful raises `Unsuited`, and is left to the factorisation of the whole matrix.
"""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import SuperLU

from ..arrays import Array, dot, norm
from ..checks import SingularError
from .factors import factorise
from .plan import Plan
from .saddle import SHIFT, Saddle


class Unsuited(SingularError):
    """The matrix has another form, or is nearly singular, or would take too many steps."""


def _require(condition: object) -> None:
    if not condition:
        raise Unsuited


def _components(saddle: Saddle, dim: int, nodes: int) -> list[Array]:
    """The free unknowns (k, i) of each group of components that have the same block of A."""
    groups: dict[bytes, list[Array]] = {}
    noise = np.random.default_rng(0).normal(size=nodes)
    for k in range(dim):
        free = saddle.unknowns[saddle.unknowns // nodes == k]
        x = np.zeros(len(saddle.scale))
        x[free] = noise[free % nodes]
        image = saddle.matrix @ x
        groups.setdefault(image[free].tobytes(), []).append(free)
        image[free] = image[dim * nodes :] = 0
        _require(len(free) and not saddle.size(image))  # it pushes on no other component
    return [np.array(group) for group in groups.values()]


def _factors(K: csr_array, unknowns: Array) -> tuple[SuperLU, Array]:
    """The factors of a group's block, and the group's unknowns in their order."""
    A = K[unknowns[0]][:, unknowns[0]]
    A.data[abs(A.data) < 1e-13 * np.repeat(abs(A.diagonal()), np.diff(A.indptr))] = 0
    if np.count_nonzero(A.data) > 2 / 3 * A.nnz:
        return factorise(A.T), unknowns
    # Right angles uncouple many neighbours. An order made from the mesh cannot gain by that.
    A.eliminate_zeros()
    order = unknowns[0].argsort()
    return factorise(A[order][:, order].T, "MMD_AT_PLUS_A"), unknowns[:, order]


class Schur:
    """The iteration, for a K that has that form."""

    def __init__(self, saddle: Saddle, plan: Plan) -> None:
        _require(plan.steps)
        K, system, p = saddle.matrix, plan.system, plan.system.slices["pressure"]
        self.saddle, self.p, self.steps = saddle, p, plan.steps
        groups = _components(saddle, system.mesh.dim, system.spaces["velocity"].node_count)
        self._noise = noise = np.zeros(system.size)
        noise[saddle.unknowns] = np.random.default_rng(0).normal(size=len(saddle.unknowns))
        x, factors = noise / saddle.scale, saddle.row_scale / saddle.scale
        _require(saddle.size(K @ x - factors * ((x / factors) @ K)) < 1e-13 * norm(noise))
        plan.check_scalar(len(groups))

        self.rows, self._rho = K[p], factors[-1]
        self._columns = self.rows.T
        self._mass = factorise(saddle.shift[p, p] / SHIFT + self.rows[:, p], "MMD_AT_PLUS_A")
        self._blocks = [_factors(K, unknowns) for unknowns in groups]
        _require(norm(saddle.scale * self._velocity(saddle.shift @ x)) < 1e-3)  # or A is singular

    def _velocity(self, load: Array) -> Array:
        """A⁻¹ load, with no pressure."""
        x = np.zeros_like(load)
        for lu, unknowns in self._blocks:
            x[unknowns] = lu.solve(load[unknowns].T).T
        return x

    def driven(self, pressure: Array) -> Array:
        """A pressure with the velocity that it drives. `rows` times this is -ρ S pressure."""
        x = self._velocity(self._columns @ (pressure / -self._rho))
        x[self.p] = pressure
        return x

    def _iterate(self, b: Array, goal: Callable[[Array], float], steps: float) -> Array:
        """Every iterate x meets the momentum equation. r is the residual of the mass equation."""
        x = self._velocity(b)
        r = b[self.p] - self.rows @ x
        direction, before, sizes = 0 * r, 1.0, []
        while True:
            z = self._mass.solve(r, "T")  # it is symmetric, and this way is the faster
            rz = dot(r, z)
            sizes.append(np.sqrt(abs(rz / self._rho)))
            if sizes[-1] <= (end := goal(x)):
                return x
            _require(sizes[-1] < 10 * sizes[0] * (end / sizes[0]) ** (len(sizes) / steps))
            direction, before = z + rz / before * direction, rz
            step = self.driven(direction)
            image = self.rows @ step
            length = rz / dot(direction, image)
            _require(0 < length < 1e6)  # about 1 / λ, for some eigenvalue λ of S
            x, r = x + length * step, r - length * image

    def probe(self) -> "Schur":
        """Show that K has no null vector but the constant pressures.

        A random load has a part of about 1 in each mode. No step reduces that in a spurious one.
        """
        saddle, load = self.saddle, self._noise * self.saddle.row_scale
        load[: self.p.start] = 0
        x = self._iterate(saddle.balanced(load), lambda x: 1e-4, self.steps / 2)
        _require(norm((saddle.scale * x)[self.p]) < 1e6)
        return self

    def solve(self, b: Array) -> Array:
        """The solution for a b that has one, with the probe on a second thread beside it."""
        saddle, load = self.saddle, self.saddle.size(b)

        def goal(x: Array) -> float:
            _require(not (probe.done() and probe.exception()))
            return 1e-14 * (load + norm(saddle.scale * x))

        with ThreadPoolExecutor(1) as thread:
            try:
                probe = thread.submit(self.probe)
            except RuntimeError:  # no thread can start, as when the main one has ended
                probe = Future()
                probe.set_result(self.probe())
            x = self._iterate(b, goal, 2 * self.steps)
            probe.result()
        _require(saddle.size(saddle.balanced(b - saddle.matrix @ x)) <= 100 * goal(x))  # in truth
        return saddle.centred(x)
