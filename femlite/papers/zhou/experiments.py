"""Solutions and meshes on the unit square that meet the hypotheses of Zhou's Theorem, or do not."""

from functools import cache
from typing import Any

import numpy as np

from femlite.arrays import Array
from femlite.checks import InputError, check_cells, choose, number, whole
from femlite.core.c_mesh import Mesh
from femlite.core.k_conditions import Exact, Problem
from femlite.meshes.grids import distort, rectangle, unit_square
from femlite.problems import manufactured

MESHES = ("uniform", "alternating", "random widths", "zigzag", "random corners", "one distortion")


@cache
def vortex() -> Problem:
    """A smooth solution that is zero on the boundary, for every β.

    The velocity is that of the polynomial cavity plus β w, and p = -div w = 2π sin 2πx sin 2πy.
    Unlike the cavity's, this pressure is as large as the stress, and J_h does not reproduce it.
    """
    from sympy import factor, pi, sin, symbols

    x, y, beta = symbols("x y beta")
    stream = -128 * (x * (x - 1) * y * (y - 1)) ** 2
    u_x = factor(stream.diff(y)) - beta * sin(pi * x) ** 2 * sin(2 * pi * y)
    u_y = -factor(stream.diff(x)) - beta * sin(2 * pi * x) * sin(pi * y) ** 2
    return manufactured([u_x, u_y], 2 * pi * sin(2 * pi * x) * sin(2 * pi * y))


def corner_flow(power: float) -> Problem:
    """A Stokes flow (β = 0) with no force, whose speed is like r^power near the corner (0, 0).

    With the harmonic function g = Re (x + iy)^power it is u = (g - x ∂g/∂x, -x ∂g/∂y) and
    p = -2 ∂g/∂x. Unless the power is whole, u has the Theorem's three derivatives only above 2.
    """
    s = number(power, "power", 0.25, 8)

    def derivatives(x: Array, y: Array) -> tuple[Array, Array, Array]:
        z = x + 1j * y + 1e-30  # finite at the corner itself
        return z**s, s * z ** (s - 1), s * (s - 1) * z ** (s - 2)

    def velocity(x: Array, y: Array) -> Any:
        g, slope, _ = derivatives(x, y)
        return g.real - x * slope.real, x * slope.imag

    def gradient(x: Array, y: Array) -> Any:
        _, slope, bend = derivatives(x, y)
        return [
            [-x * bend.real, x * bend.imag - slope.imag],
            [x * bend.imag + slope.imag, x * bend.real],
        ]

    pressure = lambda x, y: -2 * derivatives(x, y)[1].real
    return Problem(elsewhere=velocity, exact=Exact(velocity, gradient, pressure))


def macro_mesh(n: int, kind: str = "uniform", strength: float = 0.5) -> Mesh:
    """n by n cells in macro-elements, uneven by a `strength` from 0 to 0.9. The kinds are:

    uniform         squares
    alternating     rectangles, of widths and heights 1 + strength and 1 - strength in turn
    random widths   rectangles, of widths and heights drawn between those two
    zigzag          trapezoids, as distorted on a fine mesh as on a coarse one
    random corners  every inner corner of a macro-element is moved, on every mesh anew
    one distortion  2 by 2 trapezoids, each cut into an even grid: the cells near parallelograms
    """
    kind, strength = choose(kind, MESHES, "kind of mesh"), number(strength, "strength", 0, 0.9)
    step = 4 if kind == "one distortion" else 2
    if whole(n, "n", step) % step:
        raise InputError(f"n must be a multiple of {step} for this kind of mesh, not {n}.")
    check_cells(n**2)
    m = n // 2
    if kind in ("zigzag", "random corners"):
        return distort(unit_square(m), strength, kind.split()[0]).refine()
    if kind == "one distortion":
        lift = lambda x, y: strength * (0.5 - abs(y - 0.5)) * (1 - 4 * abs(x - 0.5))
        return unit_square(n).moved(lambda x, y: (x, y + lift(x, y)))
    change = np.zeros((2, m))
    if kind == "alternating":
        change += (-1.0) ** np.arange(m)
    if kind == "random widths":
        change += np.random.default_rng(0).uniform(-1, 1, (2, m))
    xs, ys = (np.r_[0, ends / ends[-1]] for ends in (1 + strength * change).cumsum(axis=1))
    return rectangle(xs, ys).refine()
