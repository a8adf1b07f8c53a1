"""The checks of lesson 03, the Navier-Stokes equations."""

from __future__ import annotations

from math import factorial
from typing import Any

import numpy as np

import femlite as fl
from femlite import forms
from femlite.exercises import expect
from femlite.papers import raviart


@expect.exercise("03.1")
def _iteration_order(answer: Any) -> str:
    function = expect.function(answer)
    for constant, order in [(1.0, 2.0), (0.3, 1.0), (5.0, 2.0), (0.7, 1.6)]:
        first = 0.01
        second = constant * first**order
        third = constant * second**order
        found = expect.number(function(first, second, third), "what your function returns")
        advice = "Take logarithms." if constant == 1 else "Divide two such relations to remove C."
        expect.require(
            expect.close(found, order),
            f"For C = {constant:g} and m = {order:g} your function gives {found:.4g}. {advice}",
        )
    return "Leave out a last residual that has reached round-off: it spoils the estimate."


@expect.exercise("03.2")
def _six_points(answer: Any) -> str:
    given = expect.entries(answer, 2)
    points = expect.array(given[0], (6, 2), "the list of points")
    weights = expect.array(given[1], (6,), "the list of weights")
    x, y = points.T
    if abs(weights.sum() - 1) < 4e-3:  # all that rounding to three decimals can do
        weights = weights / weights.sum()
    try:
        verdict = raviart.check_rule(fl.Rule("tri", points, weights), "P2+")
    except fl.InputError as error:
        raise expect.Hint(str(error)) from None
    expect.require(verdict.positive, "The weights must be positive. Is there another root?")
    expect.require(verdict.unisolvent, "A quadratic vanishes at all six points: part (i) fails.")
    miss = max(
        abs(weights @ (x**i * y**j) - 2 * factorial(i) * factorial(j) / factorial(i + j + 2))
        for i in range(4)
        for j in range(4 - i)
    )
    expect.require(
        miss < 5e-4,
        f"Your rule is exact to degree {verdict.degree} only. Both xy and xy(1 − x − y) "
        "vanish at the vertices, so dividing one condition by the other gives an equation for a.",
    )
    expect.require(miss < 1e-4, f"Nearly: a mean is off by {miss:.1g}. Give four decimals or more.")
    rounded = "" if verdict.order == 2 else " For the lab, give it unrounded."
    return f"It meets both parts of Hypothesis H.2 with r = 1.{rounded}"


@expect.exercise("03.3")
def _grid_lines(answer: Any) -> str:
    lines = expect.array(answer, (None,), "the list of grid lines")
    expect.require(5 <= len(lines) <= 11, f"Give from 5 to 11 grid lines, not {len(lines)}.")
    expect.require(expect.close(lines[[0, -1]], [0, 1], 1e-12), "The lines must run from 0 to 1.")
    expect.require(np.diff(lines) >= 1e-4, "Each line must lie 0.0001 or more past the one before.")
    lines[[0, -1]] = 0, 1
    mesh, problem = fl.rectangle(lines, lines, "tri"), fl.problems.lid_driven_cavity(400)
    advice = "The velocity changes fastest at the walls, and jumps at the ends of the lid."
    try:
        flow = fl.navier_stokes(mesh, "P2+/P1disc", problem, max_steps=40)
    except (fl.ConvergenceError, fl.SingularError):
        raise expect.Hint(f"The iteration fails on your mesh. {advice}") from None
    distance = raviart.cavity_profile(400, "u").distance(flow)
    expect.require(distance < 0.01, f"The distance is still {distance:.3f}. {advice}")
    return f"The distance is {distance:.4f}, on {len(mesh.cells)} triangles."


@expect.exercise("03.6")
def _newton_terms(answer: Any) -> str:
    function, mesh = expect.function(answer), fl.unit_square(2, "tri")
    w = fl.Space(mesh, "P2", "vector").interpolate(lambda x, y: (x * y + y, x**2 - y))

    def form(u: Any, p: Any, v: Any, q: Any) -> Any:
        return forms.inner(p, q) + function(w, u, v)

    try:
        system = fl.System(mesh, "P2/P1", form, fl.Problem())
    except fl.InputError as error:
        raise expect.Hint(str(error)) from None
    expect.require(system.is_linear, "The terms must be linear in u, so b_s(u, u, v) has to go.")
    free = system.free[system.free < w.space.size]

    def skew(a: fl.DiscreteField, b: fl.DiscreteField) -> Any:  # b_s(a, b, v), for each v
        return (forms.convection(a) @ b.coefficients)[free]

    def yours(u: fl.DiscreteField) -> Any:
        x = np.zeros(system.size)
        x[: w.space.size] = u.coefficients
        return system.residual(x)[free]

    d = w.space.interpolate(lambda x, y: (y**2, x - x * y))
    change = yours(fl.DiscreteField(w.space, w.coefficients + d.coefficients)) - yours(w)
    expect.require(
        not expect.close(change, skew(w, d)),
        "That is Picard's step. Newton keeps b_s(d, w, v) too.",
    )
    expect.require(
        expect.close(change, skew(w, d) + skew(d, w)),
        "When u changes by d, your terms should change by b_s(w, d, v) + b_s(d, w, v). Use the "
        "skew form, with u once in each of its first two places.",
    )
    expect.require(
        expect.close(yours(w), skew(w, w)),
        "For u = w your terms should add up to b_s(w, w, v). Put d = u − w, and collect those "
        "with no u in them.",
    )
    return "Put it in place of `b_s(w, u, v)` in Picard's loop, and count the steps that it needs."
