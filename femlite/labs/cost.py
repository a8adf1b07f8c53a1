"""Lesson 09: error against cost, for the five methods of Ruas's paper (section 6)."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import femlite as fl
from femlite import plots
from femlite.labs import Choice, LongStudy, Slider, Toggle, View, lab
from femlite.labs._ruas import sizes
from femlite.papers import ruas

_COLOURS = ["Q2", "T12", "T15", "MC1", "MC2"]  # as in lesson 08


@lru_cache(maxsize=128)
def _cost(method: str, n: int) -> dict[str, Any]:
    return ruas.cost(fl.unit_square(n, "quad"), method)


def _view(ns: list[int], count: str, condense: bool, error: str) -> View:
    key = f"condensed {count}" if condense and count != "stress unknowns" else count
    rows = {method: [_cost(method, n) for n in ns] for method in ruas.METHODS}
    last = {method: series[-1][key] for method, series in rows.items()}
    colours = [_COLOURS.index(name) for name in rows]
    lines = []
    for k, (name, series) in zip(colours, rows.items()):
        x, y = [row[key] for row in series], [row[error] for row in series]
        lines.append(plots.line(x, y, name, marker=True, colour=k))
    return View(
        [
            plots.bars(last, "On the finest mesh", label=key, colours=colours),
            plots.curves(lines, title="Error against cost", xlabel=key, ylabel=error, log="xy"),
        ],
        {f"{name} / MC1": last[name] / last["MC1"] for name in ("T12", "T15")}
        | {f"{error} of {name}": rows[name][-1][error] for name in ("T12", "MC1")},
        note=f"The polynomial cavity, for n = {', '.join(map(str, ns))}. Lower and further left "
        "is better. The paper expects 5/16 = 0.3125 and 6/16 = 0.375 of MC1's stress unknowns.",
        code=f"""
            from femlite.papers import ruas

            rows = [ruas.costs(fl.unit_square(n, "quad")) for n in {ns}]
            x, y = (np.array([row[key] for row in rows]).T for key in ["{key}", "{error}"])
            lines = [plots.line(*xy, marker=True) for xy in zip(x, y, ruas.METHODS)]
            plots.curves(lines, xlabel="{key}", ylabel="{error}", log="xy")
        """,
    )


def _refine(
    progress: Callable[[Iterable[Any]], Iterable[Any]], count: str, condense: bool, error: str
) -> View:
    for method, n in progress([(method, n) for n in sizes(24) for method in ruas.METHODS]):
        _cost(method, n)
    return _view(sizes(24), count, condense, error)


@lab(
    "Error against cost",
    count=Choice("Count", ["stress unknowns", "unknowns", "non-zeros"]),
    condense=Toggle("Eliminate the bubbles", enabled=lambda count: count != "stress unknowns"),
    error=Choice("Error", {"stress": "stress error", "velocity": "velocity error"}),
    n=Slider("Finest mesh", 3, 12, default=5),
    study=LongStudy("Refine to n = 24", _refine),
)
def cost(count: str, condense: bool, error: str, n: int) -> View:
    """What each method pays, in unknowns or in non-zeros of its matrix, and what it gets.

    The errors are ‖σ - σ_h‖ and ‖∇(u - u_h)‖ for the polynomial cavity on n × n squares.
    """
    return _view(sizes(n), count, condense, error)
