"""What a system will cost in time and memory, foreseen before anything is assembled.

The unknowns that nested dissection eliminates together make a dense block of the factors. Memory
goes with the squares of those blocks' sizes, and time with their cubes. The multiples here are
fitted to measurements.
"""

from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..checks import LimitError
from ..checks.systems import check_matrix_size
from ..core import j_assembly as assembly
from .ordering import dissect

if TYPE_CHECKING:
    from ..core.l_solve import System

WORTH_TRYING = {2: 46, 3: 115}  # by dimension: with fewer `steps`, the factorisation is the faster


class Plan:
    """A system that no method can solve within the memory limit is refused.

    order  the free unknowns, in the order of elimination
    steps  how many steps of `Schur` cost as much as the factorisation; 0 if it is not worth trying
    """

    def __init__(self, system: "System") -> None:
        self.system = system
        self.order, self._keys = dissect(system)
        steps = 1.5 * np.sqrt((_runs(self._keys) ** 3).sum() / len(self.order))
        self.steps = steps * (steps > WORTH_TRYING[system.mesh.dim] and len(system.spaces) == 2)
        try:
            self.check_whole()
        except LimitError:
            if not (self.steps and system.is_linear) or _couples_components(system):
                raise
            self.steps = max(self.steps, 1000)  # there is no other way
            self.check_scalar(1)

    def _bytes(self, keys: Array) -> float:
        return {2: 83, 3: 60}[self.system.mesh.dim] * float((_runs(keys) ** 2).sum())

    def check_whole(self) -> None:
        """Refuse to factorise the whole matrix, if that would take too much memory."""
        per_entry = 40 if self.system.is_linear else 50  # Newton's method holds more matrices
        check_matrix_size(self.system, self._bytes(self._keys), per_entry)

    def check_scalar(self, count: int) -> None:
        """The same for the blocks of `count` components of the velocity."""
        first = self._keys[self.order < self.system.spaces["velocity"].node_count]
        check_matrix_size(self.system, count * self._bytes(first), per_entry=22)


def _runs(keys: Array) -> Array:
    """The lengths of the runs of equal keys."""
    ends = np.flatnonzero(keys[1:] != keys[:-1])
    return np.diff(ends, prepend=-1.0, append=len(keys) - 1)


def _couples_components(system: "System") -> bool:
    """Whether one component of the velocity meets another, in the first cells of some term."""
    nodes, dim = system.spaces["velocity"].node_count, system.mesh.dim
    return any(
        min(pair := (i[0, 0] // nodes, j[0, 0] // nodes)) < max(pair) < dim
        for term in system._terms
        for batch in islice(assembly.batches([term], None), 1)
        for i, j, _ in assembly.local_matrices(batch)
    )
