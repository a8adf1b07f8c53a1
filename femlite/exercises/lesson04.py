"""The checks of lesson 04, the three-field Stokes system."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite import forms
from femlite.exercises import expect


@expect.exercise("04.1")
def _extra_stress(answer: Any) -> str:
    function = expect.function(answer)

    def stress(G: Any, eta: float) -> Any:
        return expect.array(function(G, eta), (2, 2), "the stress")

    rotation, stretch = np.array([[0.0, -1], [1, 0]]), np.array([[1.5, 0.4], [0.4, -1.5]])
    expect.require(
        abs(stress(rotation, 1.0)) < 1e-12,
        "A rigid rotation should cause no stress. Use the symmetric part of the gradient.",
    )
    for eta in (1.0, 0.3):
        expect.require(
            expect.close(stress(stretch + 0.7 * rotation, eta), 2 * eta * stretch),
            "The size is wrong. The strain is half of G + Gᵀ, and the stress is 2η times that.",
        )
    return "A shear is half a stretch and half a rotation, and only the stretch causes stress."


@expect.exercise("04.2")
def _reduced_matrix(answer: Any) -> str:
    blocks = fl.blocks(fl.unit_square(2, "quad"), "Q2/P1disc/Q2")
    C, size = blocks.C[:, blocks.free].toarray(), len(blocks.free)
    R = expect.function(answer)(blocks.M_stress.toarray(), C)
    R = expect.array(R, (size, size), "your matrix")
    expect.require(expect.close(R, R.T), "R should be symmetric, like the block system.")
    for v in np.random.default_rng(0).normal(size=(3, size)):
        coefficients = np.zeros(blocks.velocity.size)
        coefficients[blocks.free] = v
        strain = fl.DiscreteField(blocks.velocity, coefficients).strain
        ratio = v @ R @ v / (2 * forms.project(blocks.stress, strain).norm() ** 2)
        expect.require(ratio > 0, "Viscosity resists motion: vᵀRv should be positive.")
        expect.require(not expect.close(ratio, 0.5), "The factor 2η is missing.")
        expect.require(
            expect.close(ratio, 1),
            "vᵀRv should be 2‖Πε(v)‖², and is not. Solve the first row for σ, which takes the "
            "inverse of `M_stress`, and put the result into Cᵀσ.",
        )
    return "vᵀRv = 2‖Πε(v)‖²: the resistance that a motion meets comes from its kept strain."


@expect.exercise("04.3")
def _hidden(answer: Any) -> str:
    blocks = fl.blocks(fl.unit_square(2, "quad"), "Q2/P1disc/Q0")
    x, y = blocks.velocity.positions.T
    components = []
    for given in expect.entries(expect.function(answer)(x, y), 2, "what your function returns"):
        values = expect.array(given, None, "each component")
        expect.require(values.shape in ((), x.shape), "Return one value for each point given.")
        components.append(values + 0 * x)
    v = np.concatenate(components)
    expect.require(
        abs(v).max() > 1e-12,
        "Your velocity is zero at every node. The nodes are at the multiples of 1/4.",
    )
    v /= abs(v).max()
    expect.require(abs(np.delete(v, blocks.free)) < 1e-9, "It is not zero on the boundary.")
    strain = fl.DiscreteField(blocks.velocity, v).strain
    share = forms.project(blocks.stress, strain).norm() / strain.norm()
    expect.require(
        share < 1e-8,
        f"The share kept is {share:.3f}, not 0. Try a velocity that is zero along every edge of "
        "the mesh. Which nodes does that leave?",
    )
    return "Its strain has mean zero in every cell, so a Q0 stress offers it no resistance."
