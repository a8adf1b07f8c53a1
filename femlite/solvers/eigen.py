"""The least eigenvalues of K x = λ N x, where N is a norm on one field and zero on the others.

A diagonal block of K⁻¹ is the inverse of a Schur complement, so solves with K give its modes.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import LinearOperator, eigsh

from ..arrays import Array
from ..checks import SingularError, check_memory, whole
from ..checks.systems import check_anchored
from ..core.h_fields import DiscreteField
from ..matrices.cache import linear_matrix
from ..results.inf_sup import InfSup
from .factors import factorise
from .linear import Solver
from .saddle import SHIFT, Saddle
from .schur import Schur

if TYPE_CHECKING:
    from ..core.l_solve import Form, System

Pairs = list[tuple[float, Array]]  # (λ, vector)


def _dominant(
    inverse: Callable[[Array], Array],
    N: csr_array,
    scale: Array,
    count: int,
    tolerance: float = 1e-5,
) -> Array:
    """The vectors v, as columns, with the largest μ in inverse(N v) = μ v."""
    size = N.shape[0]
    if size <= max(60, 3 * count):
        dense = N.toarray()
        images = np.array([inverse(row) for row in dense]).reshape(size, size).T
        return eigh(dense @ images, dense)[1][:, -count:]

    # Lanczos's method sees one vector of each eigenspace: the start's part in it. So take out the
    # modes that are known and start afresh, until what is left is no larger than the last wanted.
    mu, V = np.zeros(0), np.zeros((size, 0))
    rest = LinearOperator(N.shape, lambda r: inverse(r) - V @ (mu * (r @ V)), dtype=float)
    random, wanted = np.random.default_rng(0), count
    while True:
        start = random.normal(size=size) / scale
        values, vectors = eigsh(N, wanted, N, sigma=0, OPinv=rest, v0=start, tol=tolerance)
        if mu.size and 1 / values[0] <= (1 + tolerance) * mu[-count]:
            break
        mu, V, wanted = np.r_[mu, 1 / values], np.hstack([V, vectors]), 1
        mu, V = np.sort(mu), V[:, mu.argsort()]
        if mu[-1] <= (1 + tolerance) * mu[-count]:  # all alike, so another copy changes nothing
            break
    return V[:, -count:]


def _factorised(saddle: Saddle, free: Array, N: csr_array, count: int, singular: bool) -> Pairs:
    """By solves with K. What has been filtered out or constrained has a huge λ, and is dropped."""

    def inverse(r: Array) -> Array:
        b = np.zeros(len(saddle.scale))
        b[free] = r
        return saddle.inverse(b, singular)[free]

    vectors = _dominant(inverse, N, saddle.scale[free], count).T
    found = [((N @ v) @ inverse(N @ v), v) for v in vectors]
    return [(1 / mu - (3 if singular else 1) * SHIFT, v) for mu, v in found if mu > 0.1]


def _iterated(schur: Schur, N: csr_array, count: int) -> Pairs:
    """By products with the Schur complement S. No λ exceeds 3, so μ = 4 - λ is positive, and is
    largest for the least λ. The constant pressures are given μ = 0, and are dropped."""
    mass, p = factorise(N, "MMD_AT_PLUS_A"), schur.p

    def reflected(r: Array) -> Array:
        x = schur.driven(mass.solve(r))
        x[p] = 4 * x[p] - mass.solve(schur.rows @ x)
        return schur.saddle.centred(x)[p]

    vectors = _dominant(reflected, N, schur.saddle.scale[p], count, 1e-6).T
    found = [((N @ v) @ reflected(N @ v), v) for v in vectors]
    return [(4 - mu, v) for mu, v in found if mu > 0.5]


def least_modes(system: "System", right: "Form", field: str, count: int) -> InfSup:
    """The `count` least √λ and their modes, where K is the system's matrix and N is `right`'s."""
    count, block, space = whole(count, "modes"), system.slices[field], system.spaces[field]
    solver = Solver(system)
    check_anchored(system)
    K, norm = system._K, linear_matrix(right(*system._symbols).terms, system.size)
    saddle = solver.saddle(K, np.full(len(system.mesh.cells), 1 if space.shape else -1))
    if space.shape:  # the threshold for zero is in the norm that the constant is
        others = np.zeros(system.size)
        others[system.slices["pressure"]] = 1
        saddle = replace(saddle, shift=diags_array(others) @ saddle.shift + SHIFT * norm)
    free = system.free[(block.start <= system.free) & (system.free < block.stop)]
    size, N = len(free), norm[free][:, free]
    check_memory(8 * count * (6 * size + 8 * min(count, size)), f"Finding {count:,} modes")
    try:
        spurious, found = 0, _iterated(Schur(saddle, solver.plan).probe(), N, count)
    except SingularError:
        solver.plan.check_whole()
        spurious = saddle.nullity(block)
        found = _factorised(saddle, free, N, max(count - spurious, 1), spurious > 0)
    found.sort(key=lambda pair: pair[0])
    if not found and not spurious:
        raise SingularError(
            f"{system.name} has no inf-sup constant on this mesh: the conditions leave nothing "
            "to test but zero. The mesh is too coarse or the pair locks."
        )
    null: list[Array] = []
    for seed in range(min(spurious, count)):
        v = saddle.null_vector(seed)[free]
        v = v - sum((w @ N @ v) * w for w in null)
        null.append(v / np.sqrt(v @ N @ v))

    worst, modes = ([(0.0, v) for v in null] + found)[:count], []
    for _, v in worst:
        coefficients = np.zeros(space.size)
        coefficients[free - block.start] = v * np.sign(v[(abs(v) > abs(v).max() / 3).argmax()])
        modes.append(DiscreteField(space, coefficients, field))
    values = tuple(float(np.sqrt(max(value, 0))) for value, _ in worst)
    reduced = float(np.sqrt(max(found[0][0], 0))) if found else 0.0
    return InfSup(system.name, reduced, spurious, tuple(modes), values)
