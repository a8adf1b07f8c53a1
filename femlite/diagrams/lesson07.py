"""Lesson 07: how far a pressure's basis function reaches."""

from typing import Any

import femlite as fl
from femlite import plots


def pressure_supports() -> Any:
    """A pressure of P1disc that lives in one cell, beside the tent of Q1, which needs four."""
    mesh = fl.unit_square(4, "quad")
    inside = lambda x, y: (abs(x - 0.375) < 0.125) & (abs(y - 0.375) < 0.125)
    ramp = fl.forms.project(fl.Space(mesh, "P1disc"), lambda x, y: inside(x, y) * (4 * y - 1))
    tent = fl.Space(mesh, "Q1").interpolate(lambda x, y: 1.0 * (x == 0.5) * (y == 0.5))
    return plots.figure(
        plots.surface(
            ramp, "P1disc: one cell", alt="A ramp on one cell of a mesh; zero elsewhere."
        ),
        plots.surface(tent, "Q1: four cells", alt="A tent over the four cells around a vertex."),
    )
