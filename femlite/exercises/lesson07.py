"""The checks of lesson 07, fifteen bubbles."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite.core.f_catalogue import T12, T15
from femlite.exercises import expect
from femlite.exercises._bubbles import stress_element
from femlite.papers import ruas


@expect.exercise("07.1")
def _unfelt_velocity(answer: Any) -> str:
    function = expect.function(answer)

    def values(points: Any) -> Any:
        return np.array([expect.array(function(*p), (2,), "the velocity") for p in points]).T

    blocks = fl.blocks(fl.rectangle([-1, 1], [-1, 1], "quad"), "T12")
    v = fl.DiscreteField(blocks.velocity, values(blocks.velocity.positions).ravel())
    probes = np.random.default_rng(0).uniform(-1, 1, (12, 2))
    expect.require(
        expect.close(v(*probes.T), values(probes)),
        "The velocity must be biquadratic: no power of x or of y above 2.",
    )
    size = v.strain.norm()
    expect.require(size > 1e-9 * v.norm(), "That is a rigid motion, whose strain is zero.")
    expect.require(
        abs(v.divergence.integral()) < 1e-6 * size, "The divergence should have mean zero."
    )
    felt = abs(blocks.C @ v.coefficients)[blocks.stress.first_bubble :] / size
    normal = [k for k, bubble in enumerate(T12.bubbles) if any(bubble(0.3, 0.4)[:2])]
    expect.require(
        felt.max() < 1e-6 or felt[normal].max() >= 1e-6,
        "Only the shear entry is felt. Integrating over x leaves a function of y undetermined, and "
        "over y one of x. Choose it so that the shear entry, with its factor 1/2, matches too.",
    )
    expect.require(
        felt.max() < 1e-6,
        f"Bubble {felt.round(9).argmax()} feels this strain. Differentiate your velocity and "
        "compare its first two entries with those of the missed strains. Use exact fractions.",
    )
    return "Which of the three conditions of P1disc does your velocity break?"


@expect.exercise("07.2")
def _any_aspect_ratio(answer: Any) -> str:
    element = stress_element(answer, T15.bubbles)
    added = len(element.bubbles) - len(T15.bubbles)
    expect.require(added <= 5, f"Add at most five bubbles, not {added}.")
    constants = {r: ruas.local(element, r, False).constant for r in (100, 0.01, 10, 0.1, 3, 0.3, 1)}
    for r, constant in constants.items():
        expect.require(
            constant > 0.5,
            f"At r = {r} the local constant is {constant:.3f}. Keep only the terms "
            f"{'with' if r > 1 else 'without'} r in the six strains that have one. Has T15 each "
            "of those monomials in that component?",
        )
    return f"The local constant is at least {min(constants.values()):.3f} at the ratios tried."
