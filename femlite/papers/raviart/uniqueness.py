"""Condition (3.4), under which the Navier-Stokes equations have only one solution."""

from dataclasses import dataclass

import numpy as np

from femlite.arrays import Array
from femlite.checks import InputError, whole
from femlite.checks.names import Elements
from femlite.checks.systems import force, posed
from femlite.core.c_mesh import Mesh
from femlite.core.h_fields import DiscreteField
from femlite.core.k_conditions import Problem
from femlite.forms import convection, grad, load
from femlite.matrices.blocks import Blocks


@dataclass(frozen=True, repr=False)
class UniquenessEstimate:
    """The suprema (3.5) over the discretely divergence-free velocities, in the norm ‖∇v‖.

    It is an estimate and proves nothing: the mesh is finite, and N is the best value that a search
    has found. The paper writes β for N, and divides by the full H¹ norm.
    """

    N: float  # sup b_s(w, u, v) / (‖∇w‖ ‖∇u‖ ‖∇v‖)
    force_norm: float  # ‖f‖* = sup (f, v) / ‖∇v‖
    viscosity: float

    @property
    def quantity(self) -> float:
        """N ‖f‖* / η². Below 1 the solution is unique, and Picard's method converges to it."""
        return self.N * self.force_norm / self.viscosity**2

    def __repr__(self) -> str:
        return (
            f"<Estimate: N ≈ {self.N:.2g}, ‖f‖* ≈ {self.force_norm:.3g}, "
            f"N ‖f‖* / η² ≈ {self.quantity:.2g}>"
        )


def estimate_uniqueness(
    mesh: Mesh, elements: Elements, problem: Problem, *, starts: int = 3
) -> UniquenessEstimate:
    """Estimate the left side of (3.4), for a flow that a force drives between walls at rest.

    b_s is linear in each of its three arguments, so with two of them fixed, one Stokes solve gives
    the best third. Taking the three in turn climbs to a local maximum; `starts` climbs are made.
    """
    elements, problem = posed(mesh, elements, problem, "navier_stokes")
    blocks = Blocks(mesh, elements, problem)
    if blocks.conditions.values.any() or blocks.conditions.open.size:
        raise InputError(
            "Condition (3.4) is for a velocity of zero on the whole boundary. Drive the flow by a "
            "force, as in fl.Problem(force=lambda x, y: (y, 0)), with no velocity or traction."
        )
    system, V = blocks.two_field_system(1.0), blocks.velocity
    singular = system.nullity(blocks.p) > 0

    def best(functional: Array) -> tuple[Array, float]:
        """The v in Z_h with ‖∇v‖ = 1 at which a linear functional is largest, and that value."""
        rhs = np.r_[functional, np.zeros(blocks.pressure.size)]
        v = system.solve(rhs, singular, tolerance=1e-10)[blocks.u]
        size = float(np.sqrt(max(v @ blocks.A @ v, 0)))
        return (v / size, size) if size > 1e-8 * system.size(rhs) else (0 * v, 0.0)

    def climb(seed: int) -> float:
        w, u = (best(g)[0] for g in np.random.default_rng(seed).normal(size=(2, V.size)))
        value = 0.0
        for _ in range(100):
            before, along_w = value, convection(DiscreteField(V, w))
            v, _ = best(along_w @ u)
            u, _ = best(along_w.T @ v)
            u_h, v_h = DiscreteField(V, u), DiscreteField(V, v)
            w, value = best(load(V, (v_h @ grad(u_h) - u_h @ grad(v_h)) / 2))
            if value <= before * (1 + 1e-4):
                break
        return value

    N = max(climb(seed) for seed in range(whole(starts, "starts")))
    return UniquenessEstimate(N, best(load(V, force(problem.on(mesh), mesh)))[1], problem.viscosity)
