"""Benchmark problems with no solution in closed form."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import InputError, number, positive, whole
from ..core.c_mesh import Mesh
from ..core.k_conditions import Problem
from ..meshes.grids import graded, rectangle, unit_square


@dataclass(frozen=True)
class Inflow:
    """The parabolic profile of one of these problems. Unlike a lambda, it can be pickled."""

    problem: str
    floor: float = 0.0

    def __call__(self, x: Any, y: Any) -> tuple[Any, int]:
        if self.problem == "stick_slip":
            return 1.5 * (1 - y**2), 0
        if self.problem == "round_jet":
            return 2 * (1 - y**2), 0
        return 1.2 * (y - self.floor) * (0.41 - y + self.floor) / 0.41**2, 0


def lid_driven_cavity(reynolds: float = 1.0) -> Problem:
    """The top of the unit square moves to the right at speed 1; its two corners are at rest."""
    return Problem(viscosity=1 / positive(reynolds, "reynolds"), velocity={"top": (1, 0)})


def stick_slip_mesh(nx: int = 32, ny: int = 5, first: float = 0.02) -> Mesh:
    """[0, 50] x [0, 1], in cells that grow geometrically from size `first` at the lip (20, 1).

    The top is the "wall" up to the lip and the free "surface" after it (Ruas, section 5).
    """
    before = whole(nx, "nx", 4) // 2
    xs = np.r_[graded(20, 0, before, first), graded(20, 50, nx - before, first)[1:]]
    mesh = rectangle(xs, graded(1, 0, whole(ny, "ny", 2), first), "quad")
    mesh = mesh.mark("wall", lambda x, y: (y == 1) & (x < 20))
    return mesh.mark("surface", lambda x, y: (y == 1) & (x > 20))


def stick_slip() -> Problem:
    """Half of a channel flow, of mean speed 1, that leaves its wall for a flat free surface."""
    slip = (None, 0)
    inflow = Inflow("stick_slip")
    return Problem(
        velocity={"bottom": slip, "right": slip, "surface": slip, "left": inflow, "wall": (0, 0)}
    )


def cylinder(
    reynolds: float = 20.0, inlet: str = "inlet", outlet: str = "outlet", floor: float = 0.0
) -> Problem:
    """Schäfer and Turek's flow past a cylinder of diameter 0.1, at a mean inflow speed of 0.2.

    The channel is 0.41 high, with its floor at y = `floor`. Drag and lift coefficients are 500 F.
    """
    inflow = Inflow("cylinder", floor)
    viscosity = 0.02 / positive(reynolds, "reynolds")
    return Problem(viscosity=viscosity, velocity={inlet: inflow}, traction={outlet: (0, 0)})


def elasticity(young: float, poisson: float) -> tuple[float, float]:
    """The `viscosity` η = μ and the `beta` = 1 / λ that make three_field solve plane strain.

    Poisson's ratio may be 0.5 exactly. At 0, λ = 0 and there is no pressure to solve for.
    """
    young, poisson = positive(young, "young"), number(poisson, "poisson")
    if not 0 < poisson <= 0.5:
        raise InputError(
            f"poisson must be above 0 and at most 0.5, not {poisson:g}. At 0, β = 1/λ is "
            "infinite: use a small ratio, such as 1e-6."
        )
    mu = young / (2 * (1 + poisson))
    return mu, (1 - 2 * poisson) / (2 * poisson * mu)


def cook_mesh(n: int, cell: str = "quad") -> Mesh:
    """Cook's tapered panel, with corners (0, 0), (48, 44), (48, 60) and (0, 44)."""

    def panel(x: Any, y: Any) -> tuple[Any, Any]:
        return 48 * x, 44 * x + y * (44 - 28 * x)

    return unit_square(n, cell).moved(panel)


def cook_membrane(young: float = 250.0, poisson: float = 0.4999) -> tuple[Problem, float]:
    """The problem and its β: the left edge is clamped, and a load of 100 lifts the right edge."""
    mu, beta = elasticity(young, poisson)
    traction = {"right": (0, 100 / 16), "top": (0, 0), "bottom": (0, 0)}
    return Problem(viscosity=mu, velocity={"left": (0, 0)}, traction=traction), beta
