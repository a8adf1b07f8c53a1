"""Lesson 09: the bubble elements on cells that are not rectangles (Ruas, section 6)."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, View, lab, source
from femlite.labs._ruas import constant_graph, error_graph, orders, sizes
from femlite.papers import ruas


@lru_cache(maxsize=16)
def _mesh(kind: str, strength: float, n: int) -> fl.Mesh:
    if kind == "unstructured":
        return ruas.quadrilaterals(fl.distort(fl.unit_square(n // 2, "tri"), strength, "random"))
    return fl.distort(fl.unit_square(n, "quad"), strength, kind)


@lru_cache(maxsize=128)
def _measure(elements: Any, kind: str, strength: float, n: int) -> tuple[float, dict[str, float]]:
    mesh = _mesh(kind, strength, n)
    flow = fl.three_field(mesh, elements, fl.problems.polynomial_cavity())
    return fl.stress_inf_sup(mesh, elements, modes=1).constant, flow.errors()


@lru_cache(maxsize=64)
def _on_squares(elements: Any, n: int) -> float:
    return fl.stress_inf_sup(fl.unit_square(n, "quad"), elements, modes=1).constant


@lab(
    "Distorted cells",
    strength=Slider("Strength", 0.0, 1.0, step=0.1, default=0.5),
    kind=Choice("Distortion", ["zigzag", "random", "shear", "unstructured"]),
    elements=Choice("Elements", ["T12", "T15", "Q2", "MC2"], own=True),
    n=Slider("Finest mesh", [6, 8, 12, 16], default=8),
)
def distortion(strength: float, kind: str, elements: Any, n: int) -> View:
    """A distorted mesh, the constant of condition (6), and the errors of the polynomial cavity.

    Every mesh of the series is distorted afresh, so the cells keep their shapes as they shrink.
    An unstructured mesh is n/2 × n/2 pairs of randomly distorted triangles, each cut into three.
    """
    ns = sizes(n)[1:]
    values, errors = zip(*(_measure(elements, kind, strength, m) for m in ns))
    constants = {kind: values, "squares": [_on_squares(elements, m) for m in ns]}
    mesh = f'fl.distort(fl.unit_square(n, "quad"), {strength}, "{kind}")'
    if kind == "unstructured":
        mesh = f'quadrilaterals(fl.distort(fl.unit_square(n // 2, "tri"), {strength}, "random"))'
    return View(
        [
            plots.mesh(_mesh(kind, strength, n), "The finest mesh", parts=False),
            constant_graph(ns, constants, "Condition (6)"),
            error_graph(ns, errors, (2e-3, 30)),
        ],
        {"constant": values[-1], "stress error": errors[-1]["stress_l2"], **orders(ns, errors)},
        note="The orders are between the two finest meshes."
        + " Shear changes the domain, and with it the size of the errors." * (kind == "shear"),
        code=f"""
            {"from femlite.papers.ruas import quadrilaterals" * (kind == "unstructured")}

            for n in {ns}:
                mesh = {mesh}
                flow = fl.three_field(mesh, {source(elements)}, fl.problems.polynomial_cavity())
                print(n, fl.stress_inf_sup(mesh, {source(elements)}).constant, flow.errors())
            mesh.plot()
        """,
    )
