"""The checks of lesson 12, superconvergence."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite.exercises import expect
from femlite.papers import zhou


@expect.exercise("12.1")
def _recovered_slope(answer: Any) -> str:
    slope = expect.function(answer)
    for coefficients, h, hint in [
        (
            (2, 3),
            1.0,
            "On a straight line you should get its slope. The outer points are 2h apart.",
        ),
        ((2, 3), 0.25, "On a straight line the slope should not depend on h."),
        (
            (1, -2, 3),
            1.0,
            "A parabola's slope varies with x, at the rate of its second derivative.",
        ),
        ((1, -2, 3), 0.25, "A second difference is divided by h²."),
    ]:
        u = np.polynomial.Polynomial(coefficients)
        for x in (-0.7 * h, 0.0, 0.4 * h):
            value = expect.number(slope(u(-h), u(0), u(h), h, x), "what your function returns")
            slip = value - u.deriv()(x)
            expect.require(
                abs(slip) < 1e-9 or not expect.close(slip, -u.deriv(2)(0) * x / 2),
                "Your slope varies half as fast as it should. The derivative of x² is 2x.",
            )
            expect.require(abs(slip) < 1e-6, hint)
    return "Compare it with the raw slopes at x = ±h/2."


@expect.exercise("12.2")
def _coarsest_mesh(answer: Any) -> str:
    n = expect.integer(answer, "n")
    expect.require(4 <= n <= 64, "The answer lies between 4 and 64.")
    expect.require(n % 2 == 0, "Macro-elements need an even n.")

    def error(cells: int) -> float:
        flow = fl.three_field(fl.unit_square(cells), "Zhou", zhou.vortex(), alpha=0.5)
        return fl.recover(flow).errors()["velocity_h1"]

    found = error(n)
    expect.require(found < 0.247, f"At n = {n} the recovered error is still {found:.3f}.")
    expect.require(
        error(n - 2) >= 0.247, f"The error is {found:.3f}, but a coarser mesh is enough too."
    )
    return f"The error is {found:.3f}, with {(64 / n) ** 2:.0f} times fewer cells."
