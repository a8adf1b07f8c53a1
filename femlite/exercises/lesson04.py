"""The checks of lesson 04, the three-field Stokes system."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite import forms
from femlite.core.i_forms import Integral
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
    G = stretch + 0.7 * rotation
    expect.require(
        expect.close(stress(G, 1.0), 2 * stretch),
        "The size is wrong. The strain is half of G + Gᵀ, and the stress is 2η times that.",
    )
    expect.require(
        expect.close(stress(G, 0.3), 0.6 * stretch),
        "That is right for η = 1 only. The stress is proportional to `eta`.",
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


@expect.exercise("04.6")
def _whole_strain(answer: Any) -> str:
    function = expect.function(answer)

    def form(u: Any, p: Any, sigma: Any, v: Any, q: Any, tau: Any) -> Any:
        lines = expect.entries(function(u, p, sigma, v, q, tau), 3, "what your function returns")
        first, second, third = (expect.instance(line, Integral, "each line") for line in lines)
        return first + second + third

    mesh, problem = fl.unit_square(3, "quad"), fl.Problem(force=lambda x, y: (y**2, x * y))
    try:
        flow = fl.solve(mesh, "Q2/P1disc/Q1", form, problem)
    except fl.SingularError:
        raise expect.Hint(
            "The system is singular. The momentum line needs a term that "
            "holds `strain(u)` itself: `sigma` is only the kept part."
        ) from None
    except (fl.InputError, fl.ConvergenceError) as error:
        raise expect.Hint(str(error)) from None
    lossless = fl.three_field(mesh, "Q2/P1disc/Q2disc", problem)

    def same(a: fl.Field, b: fl.Field) -> bool:
        return (a - b).norm() < 1e-6 * b.norm()

    expect.require(not same(flow.velocity, 2 * lossless.velocity), "The factor 2η is missing.")
    expect.require(
        same(flow.velocity, lossless.velocity),
        "The velocity should be that of a stress space that loses nothing. Viscosity must act on "
        "2ε(u) exactly once: if `sigma` stays in the line, its kept part is counted twice.",
    )
    expect.require(same(flow.pressure, lossless.pressure), "The pressure's term is −(p, div v).")
    expect.require(
        same(flow.stress, forms.project(fl.Space(mesh, "Q1", "tensor"), 2 * flow.velocity.strain)),
        "The stress is no longer the projection of 2ε(u). Leave the first line as it was.",
    )
    return (
        "The stress no longer acts on the flow. With memory it must, and lesson 10 mixes the two."
    )
