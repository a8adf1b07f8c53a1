"""The checks of lesson 14, your own equations."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite.exercises import expect


def _solved(form: Any, problem: fl.Problem) -> fl.Flow:
    try:
        return fl.solve(fl.unit_square(2), "Q2/Q1", form, problem)
    except fl.InputError as error:
        raise expect.Hint(str(error)) from None


def _uniform(form: Any, force: tuple[float, float] = (0, 0)) -> float:
    """The speed of a uniform flow along slip walls, which feels no viscosity."""
    slip = dict.fromkeys(["left", "right", "bottom", "top"], (None, 0))
    return float(_solved(form, fl.Problem(force, velocity=slip)).velocity(0.5, 0.5)[0])


def _check_viscosity(form: Any, mass: float, old: float = 0) -> None:
    """u = (y², 0) and p = x solve -Δu + mass (u - old) + ∇p = f, for this force."""
    exact = lambda x, y: (y**2, 0)
    force = lambda x, y: (mass * (y**2 - old) - 1, 0)
    flow = _solved(form, fl.Problem(force, elsewhere=exact))
    slope = float(flow.pressure(1, 0.5) - flow.pressure(0, 0.5))
    expect.require(
        abs(slope + 1) > 1e-6,
        "The pressure has the wrong sign, or the viscous term is missing. See `stokes` above.",
    )
    expect.require(
        (flow.velocity - exact).norm() + abs(slope - 1) < 1e-6,
        "The new term is right, but the Stokes part is not: it should be the lesson's, with η = 1.",
    )


@expect.exercise("14.1")
def _brinkman(answer: Any) -> str:
    form = expect.function(answer, "your form")
    try:
        speed = _uniform(form, (1, 0))
    except expect.Hint as hint:
        if "slide" not in str(hint):
            raise
        raise expect.Hint("Nothing resists a uniform flow. Test the term 50 u with v.") from None
    expect.require(speed > 0, "The drag pushes the fluid on. It stands on the left, with a plus.")
    expect.require(
        expect.close(speed, 1 / 50),
        f"The force (1, 0) should drive a uniform flow of speed 1/50, but yours is {speed:.3g}.",
    )
    _check_viscosity(form, 50)
    return "In a channel the profile is now flat, but for layers of width 1/√50 at the walls."


@expect.exercise("14.2")
def _backward_euler(answer: Any) -> str:
    make = expect.function(answer)
    old = fl.Space(fl.unit_square(2), "Q2", "vector").interpolate((3, 0))
    for dt in (1.0, 0.25):
        form = expect.function(make(old, dt), "what your function returns")
        coasting = _uniform(form)
        expect.require(abs(coasting) > 1e-9, "The fluid forgets its velocity: `old` is not used.")
        expect.require(
            expect.close(coasting, 3),
            "With no force, a uniform flow should keep its speed. The rate is (u - old) / dt.",
        )
        expect.require(
            expect.close(_uniform(form, (1, 0)), 3 + dt),
            "A force of 1 should add dt to a uniform speed. Divide u - old by dt, once.",
        )
        _check_viscosity(form, 1 / dt, old=3)
    return "Every term but the rate is taken at the new time, so no step is too long to be stable."


@expect.exercise("14.3")
def _chord(answer: Any) -> str:
    from femlite.forms import div, grad, inner

    def form(u: Any, p: Any, v: Any, q: Any) -> Any:
        stokes = inner(grad(u), grad(v)) - inner(p, div(v)) - inner(div(u), q)
        return stokes + 5 * inner(grad(u) @ u, v)

    matrices = []

    class Counting(fl.System):
        def matrix(self, x: Any = None) -> Any:
            matrices.append(x)
            return super().matrix(x)

    problem = fl.Problem(velocity={"top": (1, 0)}, traction={"right": 0})
    system = Counting(fl.unit_square(3), "Q2/Q1", form, problem)
    start = system.boundary_values
    x = expect.array(
        expect.function(answer)(system, start, 30), start.shape, "the x that you return"
    )
    expect.require(
        np.allclose(np.delete(x, system.free), np.delete(start, system.free)),
        "The boundary values have changed. Update only x[system.free].",
    )
    before, after = (np.linalg.norm(system.residual(y)[system.free]) for y in (start, x))
    expect.require(after <= before, "The residual has grown. The step solves K step = -F.")
    expect.require(after < 1e-9 * before, "The residual stays large. Find it anew at each step.")
    expect.require(len(matrices) == 1, f"You assemble the matrix {len(matrices)} times, not once.")
    return "It converges linearly, not quadratically, but a step needs no new matrix."
