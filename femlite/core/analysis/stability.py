"""The two inf-sup constants: square roots of the least eigenvalues of Schur complements."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator, eigsh

from ..algebra.saddle import Saddle
from ..arrays import Array
from ..checks import SingularError, check_memory, whole
from ..discrete.fields import DiscreteField
from ..discrete.names import Elements
from ..discrete.spaces import Space
from ..flows.blocks import Blocks
from ..flows.problem import Problem
from ..geometry.mesh import Mesh


@dataclass(frozen=True, eq=False, repr=False)
class InfSup:
    """An inf-sup check on one mesh. Only its trend under refinement shows stability."""

    name: str
    reduced: float  # the smallest value that is not zero
    spurious: int  # the number of modes whose value is zero
    modes: tuple[DiscreteField, ...]  # the worst, of norm 1: spurious ones first
    values: tuple[float, ...]  # the inf-sup quotient of each of those

    @property
    def constant(self) -> float:
        return 0.0 if self.spurious else self.reduced

    def __repr__(self) -> str:
        if not self.spurious:
            return f"<{self.name}: inf-sup constant {self.constant:.4f}, no spurious mode>"
        modes = f"{self.spurious} spurious mode{'s' * (self.spurious > 1)}"
        return f"<{self.name}: inf-sup constant 0, {modes}, reduced constant {self.reduced:.4f}>"

    def plot(self, **options: Any) -> Any:
        """A picture of the worst modes."""
        from femlite.plots import plot_inf_sup

        return plot_inf_sup(self, **options)


def inf_sup(
    mesh: Mesh, elements: Elements, problem: Problem | None = None, *, modes: int = 3
) -> InfSup:
    """inf_q sup_v (div v, q) / (‖∇v‖ ‖q‖), from B A⁻¹ Bᵀ q = λ M q (Ruas 4, Zhou 6).

    The problem says where velocities are prescribed; by default everywhere. The constant pressure
    of a closed domain is left out, and is not counted as spurious.
    """
    problem, modes = Problem() if problem is None else problem, whole(modes, "modes")
    blocks = Blocks(mesh, elements, problem)
    if "stress" in blocks.spaces:
        blocks = Blocks(mesh, (blocks.velocity.element, blocks.pressure.element), problem)
    blocks.conditions.check_anchored(rotations=False)
    system = blocks.two_field_system(1.0)
    return _spectrum(blocks.name, system, blocks.p, -1, blocks.M, blocks.pressure, modes)


def stress_inf_sup(
    mesh: Mesh,
    elements: Elements,
    divergence_free: bool = True,
    problem: Problem | None = None,
    *,
    modes: int = 3,
) -> InfSup:
    """inf_v sup_τ (τ, ε(v)) / (‖τ‖ ‖ε(v)‖), from Cᵀ M_stress⁻¹ C v = λ E v.

    v ranges over the discretely divergence-free velocities (Ruas 6), or over all (Ruas 12). For a
    nonconforming velocity ‖ε(v)‖ need not be a norm, so ‖∇v‖ takes its place.
    """
    blocks = Blocks(mesh, elements, Problem() if problem is None else problem, counts=(3,))
    blocks.conditions.check_anchored(rotations=True)
    norm = blocks.E if blocks.velocity.base.conforming else blocks.A
    system = blocks.three_field_system(eta=0.5, alpha=1, beta=0, norm=norm)
    if not divergence_free:
        unknowns = system.unknowns[system.unknowns < blocks.p.start]
        system = replace(system, unknowns=unknowns, constants=system.constants[:0])
    return _spectrum(blocks.name, system, blocks.u, 1, norm, blocks.velocity, whole(modes, "modes"))


def _spectrum(
    name: str, system: Saddle, block: slice, sign: int, norm: csr_array, space: Space, count: int
) -> InfSup:
    """A diagonal block of K⁻¹ is ± the inverse of a Schur complement, so solves give its modes."""
    free = np.sort(
        system.unknowns[(block.start <= system.unknowns) & (system.unknowns < block.stop)]
    )
    size, N = len(free), norm[free - block.start][:, free - block.start]
    check_memory(8 * count * (6 * size + 8 * min(count, size)), f"Finding {count:,} modes")
    spurious = system.nullity(block)

    def inverse(r: Array) -> Array:
        b = np.zeros(len(system.scale))
        b[free] = r
        return sign * system.inverse(b, singular=spurious > 0)[free]

    wanted = max(count - spurious, 1)
    if size <= max(60, 3 * wanted):
        dense = N.toarray()
        vectors = eigh(
            dense @ np.array([inverse(row) for row in dense]).reshape(size, size).T, dense
        )[1]
        vectors = vectors[:, -wanted:]
    else:  # Lanczos's method, with shift and invert
        operator = LinearOperator(N.shape, inverse, dtype=float)
        start = np.random.default_rng(0).normal(size=size) / system.scale[free]
        vectors = eigsh(N, wanted, N, sigma=0, OPinv=operator, v0=start, tol=1e-5)[1]

    found = []  # pairs (λ, vector); what has been filtered out or constrained has a huge λ
    shift = sign * system.shift[free][:, free]
    for v in vectors.T:
        if (reciprocal := (N @ v) @ inverse(N @ v)) > 0.1:
            found.append((1 / reciprocal - (3 if spurious else 1) * v @ shift @ v, v))
    found.sort(key=lambda pair: pair[0])
    if not found and not spurious:
        raise SingularError(
            f"{name} has no inf-sup constant on this mesh: the conditions leave nothing "
            "to test but zero. The mesh is too coarse or the pair locks."
        )
    null: list[Array] = []
    for seed in range(min(spurious, count)):
        v = system.null_vector(seed)[free]
        v = v - sum((w @ N @ v) * w for w in null)
        null.append(v / np.sqrt(v @ N @ v))

    worst, modes = ([(0.0, v) for v in null] + found)[:count], []
    for _, v in worst:
        coefficients = np.zeros(space.size)
        coefficients[free - block.start] = v * np.sign(v[(abs(v) > abs(v).max() / 3).argmax()])
        modes.append(DiscreteField(space, coefficients, "velocity" if space.shape else "pressure"))
    values = tuple(float(np.sqrt(max(value, 0))) for value, _ in worst)
    reduced = float(np.sqrt(max(found[0][0], 0))) if found else 0.0
    return InfSup(name, reduced, spurious, tuple(modes), values)
