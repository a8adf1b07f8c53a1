"""The checks of lesson 11, macro-elements."""

from __future__ import annotations

from typing import Any

import numpy as np

from femlite.exercises import expect

_HALVES = np.array([(1, 1, 0, 0), (1, 0, 0, 1), (0, 0, 1, 1)])
_CHECKERBOARD = np.array([1, -1, 1, -1])


@expect.exercise("11.1")
def _macro_coefficients(answer: Any) -> str:
    function = expect.function(answer)

    def lost(*means: float) -> Any:
        return means - expect.array(function(*means), (3,), "the coefficients") @ _HALVES

    for means in [(2.0, 2.0, 2.0, 2.0), (1.0, 3.0, 7.0, 5.0)]:
        expect.require(
            abs(lost(*means)).max() < 1e-9,
            f"The means {means} have no checkerboard, so c₁μ₁ + c₂μ₂ + c₃μ₃ should equal them. "
            "Cell 2 lies in μ₁ alone, cell 3 in μ₃ alone, and cells 1 and 4 in two each.",
        )
    for means in [(1.0, 0.0, 0.0, 0.0), (0.3, -2.0, 4.0, 1.5)]:
        difference = lost(*means) * _CHECKERBOARD
        expect.require(
            np.ptp(difference) < 1e-9,
            f"From the means {means} you should lose a multiple of (1, −1, 1, −1) and nothing "
            "else. Take the checkerboard away first: αₑ is a quarter of m₁ − m₂ + m₃ − m₄, and it "
            "comes off cells 1 and 3 and is added to cells 2 and 4.",
        )
    return "Three numbers for four cells."


@expect.exercise("11.2")
def _bilinear(answer: Any) -> str:
    function = expect.function(answer)
    x, y = np.array([-0.5, 0.5, 0.5, -0.5]), np.array([-0.5, -0.5, 0.5, 0.5])
    for means, hint in [
        (1 + 0 * x, "Equal means should give a constant."),
        (3 * x, "Look at b: the cells' centres are at x = ±1/2."),
        (5 * y, "Look at c: cells 1 and 2 are the lower ones, with centres at y = −1/2."),
        (8 * x * y, "Look at d: at the cells' centres xy = ±1/4."),
        (np.array([0.3, -2.0, 4.0, 1.5]), "Each coefficient is a sum of multiples of the means."),
    ]:
        a, b, c, d = expect.array(function(*means.tolist()), (4,), "the coefficients")
        expect.require(
            expect.close(a + b * x + c * y + d * x * y, means),
            f"Your function does not have the means {tuple(means.tolist())}. {hint}",
        )
    return "Notice that d is four times αₑ: the checkerboard carries the twist xy."
