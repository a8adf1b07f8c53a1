"""The checks of lesson 08, the stick-slip problem."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite.exercises import expect
from femlite.papers import ruas


@expect.exercise("08.1")
def _stress_unknowns(answer: Any) -> str:
    count = expect.function(answer)
    for nx, ny in [(1, 1), (3, 2), (4, 7)]:
        mesh = fl.rectangle(range(nx + 1), range(ny + 1), "quad")
        q2, t12 = (expect.integer(n, "each count") for n in expect.entries(count(nx, ny), 2))
        true_q2, true_t12 = (fl.Space(mesh, name, "tensor").size for name in ("Q2", "T12"))
        grid = f"On a {nx} × {ny} grid"
        expect.require(3 * q2 != true_q2, "You counted Q2's nodes. How many unknowns has each?")
        expect.require(
            q2 == true_q2,
            f"{grid} Q2 does not have {q2} unknowns. Its nodes are the vertices, the middles of "
            "the edges and the centres, and neighbouring cells share them.",
        )
        expect.require(
            t12 != true_t12 + 24 * nx * ny,
            "Each of the twelve bubbles is a whole tensor already: it is one unknown, not three.",
        )
        expect.require(
            t12 == true_t12,
            f"{grid} T12 does not have {t12} unknowns. Count a bilinear tensor at the vertices, "
            "which cells share, and then the bubbles, which they do not.",
        )
    return "Try `stress_unknowns(32, 5)` against the paper's counts."


@expect.exercise("08.2")
def _excess_variation(answer: Any) -> str:
    function = expect.function(answer)

    def excess(samples: Any) -> float:
        return expect.number(function(np.array(samples, float)), "what your function returns")

    rising = np.array([1.0, 1.5, 3.0, 3.2, 7.0])
    expect.require(
        abs(excess(rising)) < 1e-9, "A rising curve should give 0. Did you subtract the net change?"
    )
    expect.require(
        abs(excess(-rising)) < 1e-9,
        "A falling curve should give 0 too. The steps and the net change need absolute values.",
    )
    for dips in [(0.5,), (0.3, 1.1), (2.0, 0.25, 0.75)]:
        samples = np.cumsum([4.0, *(step for dip in dips for step in (1.5, 1.5, -dip)), 3.0])
        expect.require(
            expect.close([excess(samples), excess(-samples)], [2 * sum(dips)] * 2),
            "Each dip in a rising curve should add twice its depth: down, and up again. "
            "Add up the sizes of all the steps between neighbouring samples.",
        )
    return "Which methods have no excess variation past the first cell?"


@expect.exercise("08.3")
def _better_mesh(answer: Any) -> str:
    across, down, size = expect.entries(answer, 3)
    nx, ny = expect.integer(across, "nx"), expect.integer(down, "ny")
    first = expect.number(size, "first")
    expect.require(nx >= 4 and ny >= 2, "The mesh needs nx of at least 4 and ny of at least 2.")
    expect.require(nx * ny <= 160, f"That is {nx * ny} cells, and you have only 160.")
    expect.require(1e-4 <= first <= 0.5, "Take a smallest cell, `first`, from 0.0001 to 0.5.")
    expect.require(first * ny <= 1 and first * nx <= 40, "So many cells of that size do not fit.")
    meshes = fl.problems.stick_slip_mesh(), fl.problems.stick_slip_mesh(nx, ny, first)
    start, flow = (fl.three_field(mesh, "T12", fl.problems.stick_slip()) for mesh in meshes)
    oscillation = abs(flow.stress(np.linspace(20.1, 21, 901), 1)[0, 1]).max()
    expect.require(
        oscillation < 0.03,
        f"The oscillation is still {oscillation:.3f}. It is the peak, smeared past the lip: a "
        "smaller first cell keeps it nearer.",
    )
    expect.require(
        bool(np.allclose(flow.velocity([20.1, 21], 1)[0], [0.4205, 0.9445], rtol=0.01)),
        "The stress is calm, but the surface speed is over 1% out. The cells grow too fast: "
        "use more of them, or a larger first one.",
    )
    before, after = ruas.area_errors(start), ruas.area_errors(flow)
    change = {key: f"from {before[key]:.3f} to {after[key]:.3f}" for key in before}
    cure = "Move cells from nx to ny, or take" if ny < 8 else "Take"
    for key in ("stress", "strain"):
        expect.require(
            after[key] <= before[key],
            f"The line y = 1 is calm, but this mesh is worse over the area: the {key}'s error has "
            f"risen {change[key]}. The cells grow too fast. {cure} a larger first cell.",
        )
    return (
        f"The oscillation is {oscillation:.3f}, and the stress's error goes {change['stress']}. "
        "But the cells at the lip were taken from elsewhere. Away from it, the stress's error goes "
        f"{change['stress, away']}, and the strain's {change['strain, away']}."
    )
