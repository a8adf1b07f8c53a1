"""The checks of lesson 13."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite.exercises import expect


@expect.exercise("13.2")
def _half_channel(answer: Any) -> str:
    problem = expect.instance(answer, fl.Problem)
    expect.require(problem.viscosity == 1, "Leave the viscosity at 1.")
    try:
        flow = fl.stokes(fl.rectangle(np.linspace(0, 4, 9), [0, 0.5, 1], "quad"), "Q2/Q1", problem)
    except fl.InputError as error:
        raise expect.Hint(f"The solver refuses it: {str(error).splitlines()[0]}") from error
    y, weights = np.array([0, 0.5, 1]), np.array([1, 4, 1]) / 6  # Simpson's rule
    inlet, middle, outlet = (flow.velocity(x, y) for x in (0, 2, 4))  # (d, y)
    expect.require(
        abs(middle[:, -1]) < 1e-9, "The fluid moves at the top, which should be a no-slip wall."
    )
    expect.require(
        abs(middle[0, 0]) > 1e-9,
        "The fluid is at rest on the bottom. That is a line of symmetry, not a wall: leave the "
        "component along it free.",
    )
    expect.require(abs(middle[1, 0]) < 1e-9, "Fluid crosses the line of symmetry y = 0.")
    flux = weights @ inlet[0]
    expect.require(expect.close(flux, 1), f"The flux through the inlet is {flux:.3g}, not 1.")
    expect.require(
        expect.close(inlet, middle),
        "The profile changes along the channel, so the inflow is not the developed one. It should "
        "be a parabola that is zero at y = 1 and level at y = 0.",
    )
    expect.require(
        expect.close(outlet, middle) and abs(flow.pressure(4, 0.5)) < 1e-6,
        "The outlet should be open: give it zero traction and no velocity.",
    )
    return "The solution is quadratic, so Q2/Q1 finds it exactly."


@expect.exercise("13.3")
def _serendipity(answer: Any) -> str:
    element = expect.instance(answer, fl.Element)
    expect.require(element.cell.name == "quad", 'The element should live on the cell "quad".')
    expect.require(
        element.size == 8, f"It has {element.size} nodes; four corners and four edges make 8."
    )
    expect.require(
        element.on_facet.sum(axis=1) == 3,
        "Each edge should have three shared nodes: its two ends and its midpoint.",
    )
    x = np.random.default_rng(0).uniform(-1, 1, (20, 2))  # (q, d)
    for name, i, j in [
        ("1", 0, 0),
        ("x", 1, 0),
        ("y", 0, 1),
        ("x²", 2, 0),
        ("xy", 1, 1),
        ("y²", 0, 2),
    ]:
        basis, monomial = element.basis(x), x[:, 0] ** i * x[:, 1] ** j
        nearest = basis @ np.linalg.lstsq(basis, monomial, rcond=None)[0]
        expect.require(expect.close(nearest, monomial), f"Its space does not hold {name}.")
    expect.require(
        element.mapped,
        "With `mapped=False` its functions can jump between cells that are not parallelograms. "
        "Leave `mapped` at its default.",
    )
    expect.require(
        element.conforming,
        "Its functions can jump between cells. Along an edge, each polynomial must be of degree 2 "
        "at most, so that the three nodes there fix it.",
    )
    return 'Now give `(serendipity, "P1disc")` to the inf-sup lab.'
