"""Nested dissection: eliminate each half of the mesh first, and the line between them last."""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array

if TYPE_CHECKING:
    from ..core.l_solve import System


def dissect(system: "System") -> tuple[Array, Array]:
    """The free unknowns in their order of elimination, and the key of each."""
    keys = np.zeros(system.size, dtype=np.int64)
    ties = np.zeros_like(keys)  # within a block: its stresses, its velocities, its pressures
    for name, space in system.spaces.items():
        delay = name == "pressure" and not space.base.continuous
        keys[system.slices[name]] = dissection_keys(system.mesh.branches, space.dofs, delay)
        ties[system.slices[name]] = ["stress", "velocity", "pressure"].index(name)
    order = system.free[(3 * keys + ties)[system.free].argsort(kind="stable")]
    return order, keys[order]


def dissection_keys(branches: Array, dofs: Array, delay: bool = False) -> Array:
    """A key for each unknown, such that sorting by it gives the order of elimination.

    `branches[c]` is the path to cell c in the tree of halvings, and `dofs[c, i]` are its unknowns.
    An unknown belongs to the smallest subtree that holds all of its cells. It is eliminated after
    that subtree's last leaf, and after the smaller subtrees that end there.

    A discontinuous pressure's mean over a subtree meets no velocity inside it, and so would give a
    zero pivot. `delay` holds back each cell's first unknown until the next cell has been reached.
    """
    paths = np.repeat(branches, dofs.shape[1])
    first, last = np.full(dofs.max() + 1, branches.max()), np.zeros(dofs.max() + 1, dtype=np.int64)
    np.minimum.at(first, dofs.ravel(), paths)
    np.maximum.at(last, dofs.ravel(), paths)
    if delay:
        order = branches.argsort()
        np.minimum.at(first, dofs[order, 0], np.roll(branches[order], -1))
        np.maximum.at(last, dofs[order, 0], np.roll(branches[order], -1))
    height = np.frexp(first ^ last)[1].astype(np.int64)  # the highest bit in which they differ
    return 64 * (first | (2**height - 1)) + height
