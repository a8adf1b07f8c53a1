"""Problems with round walls, and problems about an axis."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from ..arrays import Array
from ..checks import InputError, check_cells, finite, positive, whole
from ..core.c_mesh import Mesh
from ..core.k_conditions import Problem
from ..meshes.grids import rectangle
from .classical import Inflow, stick_slip
from .symbolic import manufactured


@dataclass(frozen=True)
class circle:
    """A circle's `onto`, for `mesh.curved`: the function that gives its nearest point."""

    radius: float = 1.0
    centre: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        if np.ndim(self.radius) or np.shape(self.centre) != (2,):
            raise InputError(
                "A circle takes a radius and a centre, as in circle(0.5, (2, 1)). For the unit "
                "circle, write circle() with its brackets."
            )
        positive(self.radius, "radius")
        finite(self.centre, "centre")

    def __call__(self, x: Any, y: Any) -> tuple[Any, Any]:
        a, b = self.centre
        scale = self.radius / np.hypot(x - a, y - b)
        return a + scale * (x - a), b + scale * (y - b)


def _joined(blocks: list[Array], cell: str) -> Mesh:
    """One mesh from blocks of complex points [j, i]. Points that coincide become one."""
    cells, count = [], 0
    for block in blocks:
        rows, columns = block.shape
        cells.append(count + rectangle(range(columns), range(rows), cell).cells)
        count += block.size
    z = np.concatenate([block.ravel() for block in blocks])
    _, first, number = np.unique(z.round(9), return_index=True, return_inverse=True)
    return Mesh(np.column_stack([z.real, z.imag])[first], number[np.vstack(cells)])


def _steps(start: float, stop: float, count: int) -> Array:
    return np.linspace(start, stop, count + 1)


def disk_mesh(n: int, cell: str = "tri") -> Mesh:
    """The unit disk, as a polygon of 8n sides called "wall": a square and four blocks round it."""
    check_cells(12 * whole(n, "n") ** 2)
    t, s = _steps(0, 1, n), _steps(-1, 1, 2 * n)[:, None]
    side = (1 - t) * (1 + 1j * s) / 2 + t * np.exp(1j * np.pi * s / 4)
    mesh = _joined([(s.T + 1j * s) / 2, *(side * 1j**k for k in range(4))], cell)
    return mesh.mark("wall", lambda x, y: True)


@cache
def swirling_disk() -> Problem:
    """u = (1 - x² - y²)(-y, x) and p = 0, with no slip on whatever wall the mesh has."""
    import sympy

    x, y = sympy.symbols("x y")
    speed = 1 - x**2 - y**2
    return replace(manufactured((-y * speed, x * speed), 0), elsewhere=0)


def sphere_mesh(n: int, cell: str = "tri") -> Mesh:
    """The half section of a tube, [-6, 6] x [0, 2], less that of a "sphere" of radius 1.

    The sphere is a polygon of 4n sides. The mesh is neither curved nor revolved yet.
    """
    check_cells(6 * whole(n, "n") ** 2)
    t, s = _steps(0, 1, n), _steps(0, 4, 4 * n)[:, None]
    box = np.interp(s, [0, 1, 3, 4], [2, 2 + 2j, -2 + 2j, -2])
    around = (1 - t) * np.exp(1j * np.pi * s / 4) + t * box
    around[-1] = around[-1].real
    ends = [_steps(x, x + 4, n) + 2j * t[:, None] for x in (2, -6)]
    return _joined([around, *ends], cell).mark("sphere", lambda x, y: np.hypot(x, y) < 1)


def sphere_in_tube() -> Problem:
    """A sphere that moves along a tube at speed 1, as seen from the sphere.

    In unbounded fluid, its drag would be Stokes's 6π.
    """
    return Problem(velocity={"sphere": (0, 0)}, elsewhere=(1, 0))


def round_jet() -> Problem:
    """`stick_slip` for a revolved `stick_slip_mesh`: a flow of mean speed 1 leaves a pipe."""
    return Problem(velocity={**stick_slip().velocity, "left": Inflow("round_jet")})
