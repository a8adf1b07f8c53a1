"""Lesson 02: the pressure inf-sup constant of a pair under refinement, and its worst modes."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import femlite as fl
from femlite import plots
from femlite.labs import Slider, View, lab, source
from femlite.labs._square import DISTORTION, PAIR, SIZE, SIZES, cell_of, square, square_source


@lru_cache(maxsize=24)
def _check(elements: Any, n: int, distortion: float, modes: int) -> fl.InfSup:
    return fl.inf_sup(square(n, cell_of(elements), distortion), elements, modes=modes)


@lab(
    "The inf-sup constant of a pair",
    elements=PAIR,
    n=SIZE,
    distortion=DISTORTION,
    mode=Slider("Mode, worst first", 1, 6),
)
def inf_sup(elements: Any, n: int, distortion: float, mode: int) -> View:
    """γ_p on meshes of up to n cells a side, and the pressures that the velocities feel least.

    A pair of your own is given as `labs.inf_sup(elements=(my_element, "Q0"))`.
    """
    sizes = [size for size in SIZES if size <= n]
    checks = [_check(elements, size, distortion, 1) for size in sizes]
    check, shown = checks[-1], _check(elements, n, distortion, mode)
    lines = [plots.line(sizes, [c.constant for c in checks], "γₚ", marker="o")]
    if any(c.spurious for c in checks):
        reduced = [c.reduced for c in checks]
        lines.append(plots.line(sizes, reduced, "least non-zero value", style="--", marker="s"))
    trend = plots.curves(
        lines,
        title=check.name,
        xlabel="cells a side, n",
        ylabel="inf-sup constant",
        log="x",
        xlim=(1.8, 27),
        ylim=(-0.04, 1),
        xticks=SIZES,
    )
    mode = len(shown.modes)  # a small pressure space may have fewer than were asked for
    kind = "Spurious" if mode <= check.spurious else "Pressure"
    readout = {"γₚ": check.constant, "spurious modes": check.spurious}
    readout |= {"least non-zero value": check.reduced, "value of this mode": shown.values[-1]}
    return View(
        [trend, plots.field(shown.modes[-1], f"{kind} mode {mode}", signed=True, mesh=True)],
        readout,
        note="No velocity feels a spurious mode, so γₚ = 0 and the pressure is not unique."
        if check.spurious
        else "A pair is stable if γₚ stays away from zero as n grows: watch the trend.",
        code=f"""
            for n in {sizes}:
                mesh = {square_source(cell_of(elements), distortion)}
                check = fl.inf_sup(mesh, {source(elements)}, modes={mode})
                print(n, check)
            plots.field(check.modes[-1], signed=True, mesh=True)
        """,
    )
