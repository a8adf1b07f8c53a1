"""What the labs of lessons 06, 07 and 09 share: short series of meshes, and their graphs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from femlite import plots

ERRORS = {"velocity_h1": "‖∇(u − uₕ)‖", "stress_l2": "‖σ − σₕ‖", "pressure_l2": "‖p − pₕ‖"}


def sizes(n: int) -> list[int]:
    """2, 4, 8 and so on, and last n."""
    return [2**k for k in range(1, n.bit_length()) if 2**k < n] + [n]


def constant_graph(
    ns: Sequence[int],
    constants: Mapping[str, Sequence[float]],
    title: str,
    bound: float | None = None,
) -> Any:
    """One or two inf-sup constants against n. The scale is linear, so that a zero shows."""
    lines = [
        plots.line(ns, values, name, marker=marker, style=style)
        for (name, values), marker, style in zip(constants.items(), "ox", ["-", "--"])
    ]
    if bound is not None:
        lines.append(plots.line(ns, [bound] * len(ns), "local constant", colour="black", style=":"))
    return plots.curves(
        lines,
        title=title,
        xlabel="cells a side, n",
        ylabel="stress inf-sup constant",
        log="x",
        xticks=list(ns),
        ylim=(-0.02, 0.9),
    )


def error_graph(
    ns: Sequence[int], errors: Sequence[Mapping[str, float]], ylim: tuple[float, float]
) -> Any:
    """The errors of the three fields against 1/n, with the slopes 1 and 2."""
    lines = [
        plots.line(1 / np.array(ns), [row[key] for row in errors], label, marker=True)
        for key, label in ERRORS.items()
    ]
    return plots.curves(
        lines, title="Errors", xlabel="1/n", ylabel="error", log="xy", slopes=[1, 2], ylim=ylim
    )


def orders(ns: Sequence[int], errors: Sequence[Mapping[str, float]]) -> dict[str, float]:
    """The orders between the two finest meshes, for a readout."""
    return {
        f"{key.partition('_')[0]} order": np.log(errors[-2][key] / errors[-1][key])
        / np.log(ns[-1] / ns[-2])
        for key in ERRORS
    }
