"""Lesson 02: the errors of a pair of elements under refinement (Raviart's Theorem 2)."""

from __future__ import annotations

import warnings
from functools import lru_cache
from typing import Any

import femlite as fl
from femlite import plots
from femlite.labs import Slider, View, cached, lab, source
from femlite.labs._square import DISTORTION, PAIR, SIZE, cell_of, error_graph, square, square_source

_NORMS = {"velocity_h1": "‖∇(u − uₕ)‖", "pressure_l2": "‖p − pₕ‖", "velocity_l2": "‖u − uₕ‖"}


@cached
def _solve(elements: Any, n: int, distortion: float, pressure: int) -> fl.Flow:
    problem = fl.problems.polynomial_cavity(pressure_scale=pressure)
    return fl.stokes(square(n, cell_of(elements), distortion), elements, problem)


@lru_cache(maxsize=64)
def _errors(*settings: Any) -> dict[str, float]:
    with warnings.catch_warnings():  # the lab gives the warning of the mesh that it draws
        warnings.simplefilter("ignore", fl.SpuriousModeWarning)
        return _solve(*settings).errors()


@lab(
    "Errors under refinement",
    elements=PAIR,
    n=SIZE,
    distortion=DISTORTION,
    pressure=Slider("Size of the pressure", [1, 10, 100, 1000, 10000]),
)
def convergence(elements: Any, n: int, distortion: float, pressure: int) -> View:
    """The errors for the polynomial cavity, and their orders from n/2 to n cells a side.

    `pressure` multiplies the exact pressure and leaves the exact velocity as it is. A pair of your
    own is given as `labs.convergence(elements=(my_element, "Q0"))`.
    """
    flow = _solve(elements, n, distortion, pressure)
    sizes = [n // k for k in (8, 4, 2, 1) if n % (2 * k) == 0]
    sizes = sizes if len(sizes) > 1 else [n // 2, n]
    study = fl.convergence(lambda size: _errors(elements, size, distortion, pressure), sizes)
    errors = {label: study.errors[key] for key, label in _NORMS.items()}
    exact = flow.problem.exact
    assert exact is not None
    readout = {label: values[-1] for label, values in errors.items()}
    orders = {
        f"order of {label}": round(study.orders[key], 2) + 0.0 for key, label in _NORMS.items()
    }
    return View(
        [
            error_graph(sizes, errors, flow.name, "error"),
            plots.field(flow.velocity - exact.velocity, "|uₕ − u|"),
            plots.field(flow.pressure - exact.pressure, "pₕ − p", signed=True),
        ],
        readout | orders,
        note=f"The orders are the slopes from n = {n // 2} to n = {n}.",
        formats=dict.fromkeys(orders, ".2f"),
        code=f"""
            problem = fl.problems.polynomial_cavity(pressure_scale={pressure})
            mesh = lambda n: {square_source(cell_of(elements), distortion)}
            solve = lambda n: fl.stokes(mesh(n), {source(elements)}, problem).errors()
            fl.convergence(solve, {sizes}).plot()
        """,
    )
