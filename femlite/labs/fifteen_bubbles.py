"""Lesson 07: which stress space goes with which pressure? (Ruas, section 4)"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, View, lab, source
from femlite.labs._ruas import constant_graph, error_graph, orders, sizes


@lru_cache(maxsize=32)
def _on_divergence_free(stress: Any, pressure: Any, n: int) -> fl.InfSup:
    return fl.stress_inf_sup(fl.unit_square(n, "quad"), ("Q2", pressure, stress), modes=1)


@lru_cache(maxsize=64)
def _on_all(stress: Any, n: int) -> float:
    mesh = fl.unit_square(n, "quad")
    return fl.stress_inf_sup(mesh, ("Q2", "Q0", stress), divergence_free=False, modes=1).constant


@lru_cache(maxsize=64)
def _errors(stress: Any, pressure: Any, n: int) -> dict[str, float]:
    cavity = fl.problems.polynomial_cavity()
    return fl.three_field(fl.unit_square(n, "quad"), ("Q2", pressure, stress), cavity).errors()


@lab(
    "Twelve bubbles or fifteen?",
    stress=Choice("Stress", ["T12", "T15"], own=True),
    pressure=Choice("Pressure", ["Q1", "P1disc", "Q0"]),
    n=Slider("Finest mesh", [6, 8, 12, 16, 24], default=8),
)
def fifteen_bubbles(stress: Any, pressure: str, n: int) -> View:
    """The constants of conditions (6) and (12), the worst velocity, and the errors.

    The velocity is Q2, and the errors are those of the polynomial cavity. Pass an
    fl.StressElement as `stress` to try your own bubbles.
    """
    ns = sizes(n)[1:]  # at n = 2 the Q1 pressure happens to be exact
    errors = [_errors(stress, pressure, m) for m in ns]
    constants = {
        "(6): divergence-free": [_on_divergence_free(stress, pressure, m).constant for m in ns],
        "(12): all": [_on_all(stress, m) for m in ns],
    }
    worst = _on_divergence_free(stress, pressure, n).modes[0]
    six, twelve = (values[-1] for values in constants.values())
    return View(
        [
            constant_graph(ns, constants, "Two conditions"),
            plots.field(worst.divergence, "div v, worst v of (6)", signed=True, mesh=True),
            error_graph(ns, errors, (5e-5, 3)),
        ],
        {"constant of (6)": six, "constant of (12)": twelve, **orders(ns, errors)},
        note="The pressure space feels none of the divergence in the middle picture. The orders "
        "are between the two finest meshes.",
        code=f"""
            elements = {source(("Q2", pressure, stress))}
            for n in {ns}:
                mesh = fl.unit_square(n, "quad")
                six = fl.stress_inf_sup(mesh, elements)
                twelve = fl.stress_inf_sup(mesh, elements, divergence_free=False)
                flow = fl.three_field(mesh, elements, fl.problems.polynomial_cavity())
                print(n, six.constant, twelve.constant, flow.errors())
            six.modes[0].divergence.plot(mesh=True)
        """,
    )
