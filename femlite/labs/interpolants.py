"""Lesson 11: Zhou's five operators on one macro-element."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, View, lab
from femlite.papers import zhou

_OPERATORS = {
    "j̃ₕ: cell means": "j_tilde_h",
    "jₕ: means less checkerboard": "j_h",
    "Jₕ: bilinear, same means": "J_h",
    "iₕ: bilinear on each cell": "i_h",
    "Iₕ: biquadratic": "I_h",
}
# Each function, and the same in the student's code.
_FUNCTIONS: dict[str, tuple[Callable[..., Any], str]] = {
    "exp(x + 2y)": (lambda x, y: np.exp(x + 2 * y), "np.exp(x + 2 * y)"),
    "x + 2y": (lambda x, y: x + 2 * y, "x + 2 * y"),
    "xy": (lambda x, y: x * y, "x * y"),
    "x² + y²": (lambda x, y: x**2 + y**2, "x**2 + y**2"),
    "x³ + y³": (lambda x, y: x**3 + y**3, "x**3 + y**3"),
    "a step": (lambda x, y: 1.0 * (x > 0), "1.0 * (x > 0)"),
}


@lab(
    "Interpolants on one macro-element",
    operator=Choice("Operator", _OPERATORS),
    function=Choice("Function w", list(_FUNCTIONS)),
    h=Slider("Cell side ℓ", [0.0625, 0.125, 0.25, 0.5, 1.0], default=0.5),
)
def interpolants(operator: str, function: str, h: float) -> View:
    """A function on one macro-element, its interpolant, and both along a line.

    The argument `h` is a cell's side ℓ, so the macro-element is [-ℓ, ℓ]².
    """
    mesh = fl.rectangle([-h, 0, h], [-h, 0, h])
    formula, text = _FUNCTIONS[function]
    w = fl.as_field(mesh, formula)
    result = getattr(zhou, operator)(w)
    name = next(label for label in _OPERATORS if _OPERATORS[label] == operator).split(":")[0] + " w"
    samples = formula(*np.meshgrid(*[np.linspace(-h, h, 5)] * 2))
    limits, ends = (samples.min(), samples.max()), ((-h, h / 2), (h, h / 2))
    lines = [
        plots.profile(w, *ends, "w", samples=200, colour="black", style="--"),
        plots.profile(result, *ends, name, samples=200),
    ]
    sizes = {
        "root mean square error": (result - w).norm() / (2 * h),
        "checkerboard |αₑ|": (zhou.j_h(w) - zhou.j_tilde_h(w)).norm() / (2 * h),
    }
    return View(
        [
            plots.field(w, "w", limits=limits, mesh=True),
            plots.field(result, name, limits=limits, mesh=True),
            plots.curves(lines, title="On y = ℓ/2", xlabel="x", ylabel="value"),
        ],
        {label: round(size, 12) for label, size in sizes.items()},  # so that round-off reads 0
        note="Halve ℓ: an error of order k falls by the factor 2ᵏ.",
        code=f"""
            from femlite.papers import zhou

            mesh = fl.rectangle([-{h}, 0, {h}], [-{h}, 0, {h}])
            w = fl.as_field(mesh, lambda x, y: {text})
            plots.figure(plots.field(w, "w"), plots.field(zhou.{operator}(w), "{operator} w"))
        """,
    )
