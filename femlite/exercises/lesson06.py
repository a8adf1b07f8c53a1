"""The checks of lesson 06, twelve bubbles."""

from __future__ import annotations

from itertools import product
from typing import Any

import numpy as np

import femlite as fl
from femlite.core.f_catalogue import T12
from femlite.exercises import expect
from femlite.exercises._bubbles import stress_element
from femlite.papers import ruas


@expect.exercise("06.1")
def _moment(answer: Any) -> str:
    moment = expect.function(answer)
    t, w = np.polynomial.legendre.leggauss(8)
    x, y = np.meshgrid(t, t)
    for i, j in product([0, 2, 4, 6, 1, 3], repeat=2):
        value = expect.number(moment(i, j), "what your function returns")
        integral = w @ ((1 - x**2) * (1 - y**2) / 4 * x**i * y**j) @ w
        if expect.close(value, integral, atol=1e-12):
            continue
        expect.require(
            i % 2 == j % 2 == 0,
            f"moment({i}, {j}) is wrong. What is the integral of an odd function from -1 to 1?",
        )
        expect.require(not expect.close(value, 4 * integral), "Remember the factor 1/4 in φ.")
        raise expect.Hint(
            f"moment({i}, {j}) is not {value:.4g}. Integrate (1 − x²) xⁱ from −1 to 1, do the "
            "same in y, and multiply."
        )
    return "Twice moment(2, 2) is the entry 8/225."


@expect.exercise("06.2")
def _better_bubbles(answer: Any) -> str:
    element = stress_element(answer)
    expect.require(len(element.bubbles) == 12, f"Give 12 bubbles, not {len(element.bubbles)}.")
    on_edges = [b(*point) for b in element.bubbles for point in [(1.0, 0.3), (0.4, -1.0)]]
    cell = ruas.local(element)
    expect.require(
        cell.constant >= 0.5 or np.any(on_edges),
        "Your functions are zero on the edges, so they seem to hold φ already. Leave it out: "
        "femlite multiplies each by φ.",
    )
    expect.require(
        cell.rank == 12,
        f"Your bubbles feel only {cell.rank} of the 12 strains. Compare them with "
        "`ruas.strains()` at r = 1.",
    )
    expect.require(
        cell.constant >= 0.5,
        f"The rank is 12, but the local constant is {cell.constant:.3f}. The angle is small when "
        "the bubbles look like the strains themselves.",
    )
    return f"The local constant is {cell.constant:.3f}. What is it at r = 2?"


@expect.exercise("06.3")
def _three_fewer(answer: Any) -> str:
    numbers = {expect.integer(k, "each bubble's number") for k in expect.entries(answer, 3)}
    expect.require(
        len(numbers) == 3 and numbers <= set(range(12)), "Give three different numbers, 0 to 11."
    )
    mesh = fl.unit_square(16, "quad")

    def without(*dropped: int) -> float:
        return fl.stress_inf_sup(mesh, T12.without(*dropped), modes=1).constant

    if (constant := without(*numbers)) <= 0.28:
        for k in sorted(numbers):
            expect.require(
                (alone := without(k)) > 0.28,
                f"The constant falls to {constant:.3f}. Bubble {k} is missed even when dropped "
                f"alone, which gives {alone:.3f}. Try each in the lab, with its finest mesh at 16.",
            )
        raise expect.Hint(
            f"The constant falls to {constant:.3f}, though each of these can go alone. Bubbles 0 "
            "and 2 stand in for each other, so one of them must stay."
        )
    return f"Nine bubbles give {constant:.4f}."
