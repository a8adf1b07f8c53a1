"""Test problems whose solutions are known."""

from dataclasses import replace
from functools import cache, lru_cache
from math import pi, sqrt

from ..checks import number, positive
from ..core.k_conditions import Problem
from .symbolic import manufactured


@lru_cache(maxsize=16)
def _polynomial_cavity(pressure_scale: float) -> Problem:
    import sympy

    x, y, beta = sympy.symbols("x y beta")
    stream = -128 * (x * (x - 1) * y * (y - 1)) ** 2
    p = (x - 0.5) * (y - 0.5)
    # -div w = p, but w is not zero on the boundary; it only takes part when β > 0.
    w = [x * (1 - x) * (y - 0.5) / 4, y * (1 - y) * (x - 0.5) / 4]
    u = [sympy.factor(stream.diff(y)), sympy.factor(-stream.diff(x))]
    return manufactured([a + beta * pressure_scale * b for a, b in zip(u, w)], pressure_scale * p)


def polynomial_cavity(viscosity: float = 1.0, pressure_scale: float = 1.0) -> Problem:
    """Ruas's first test (section 5), on the unit square, for any of the three solvers:

        u_x = -256 x²(x - 1)² y(y - 1)(2y - 1),   u_y(x, y) = -u_x(y, x),
        p = pressure_scale (x - 1/2)(y - 1/2).

    For β > 0 the velocity gains β w, where div w = -p and w is tangent to the boundary.
    """
    return replace(
        _polynomial_cavity(number(pressure_scale, "pressure_scale")), viscosity=viscosity
    )


@lru_cache(maxsize=16)
def kovasznay(reynolds: float = 40.0) -> Problem:
    """Kovasznay's wake, which solves the Navier-Stokes equations with no force, on any domain.

    The usual one is [-0.5, 1] x [-0.5, 1.5].
    """
    import sympy

    x, y = sympy.symbols("x y")
    rate = positive(reynolds, "reynolds") / 2 - sqrt(reynolds**2 / 4 + 4 * pi**2)
    decay, angle = sympy.exp(rate * x), 2 * sympy.pi * y
    u = [1 - decay * sympy.cos(angle), rate / (2 * sympy.pi) * decay * sympy.sin(angle)]
    return manufactured(u, (1 - decay**2) / 2, viscosity=1 / reynolds)


@cache
def _cube_vortex() -> Problem:
    import sympy

    x, y, z = sympy.symbols("x y z")
    sin, cos = sympy.sin, sympy.cos
    u = [sin(2 * z) + cos(2 * y), sin(2 * x) + cos(2 * z), sin(2 * y) + cos(2 * x)]
    return manufactured(u, 4 * sin(x + y + z))


def cube_vortex(viscosity: float = 1.0) -> Problem:
    """A smooth flow in 3D, of Arnold, Beltrami and Childress, with a pressure of its own:

    u = (sin 2z + cos 2y, sin 2x + cos 2z, sin 2y + cos 2x),   p = 4 sin(x + y + z).
    """
    return replace(_cube_vortex(), viscosity=viscosity)
