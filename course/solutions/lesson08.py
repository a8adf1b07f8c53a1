"""Solutions to the checked exercises of lesson 08, and plausible wrong answers."""

import numpy as np


def stress_unknowns(nx, ny):
    q2 = 3 * (2 * nx + 1) * (2 * ny + 1)
    t12 = 3 * (nx + 1) * (ny + 1) + 12 * nx * ny
    return q2, t12


def excess_variation(samples):
    return np.abs(np.diff(samples)).sum() - abs(samples[-1] - samples[0])


SOLUTIONS = {"08.1": stress_unknowns, "08.2": excess_variation, "08.3": (20, 8, 0.003)}

WRONG = {
    "08.1": [
        (lambda nx, ny: ((2 * nx + 1) * (2 * ny + 1), 0), "Q2's nodes"),
        (lambda nx, ny: (27 * nx * ny, 24 * nx * ny), "share them"),
        (
            lambda nx, ny: (stress_unknowns(nx, ny)[0], 3 * ((nx + 1) * (ny + 1) + 12 * nx * ny)),
            "one unknown, not three",
        ),
    ],
    "08.2": [
        (lambda s: np.abs(np.diff(s)).sum(), "subtract the net change"),
        (lambda s: np.abs(np.diff(s)).sum() - (s[-1] - s[0]), "absolute values"),
        (lambda s: np.ptp(s) - abs(s[-1] - s[0]), "twice its depth"),
    ],
    "08.3": [
        ((32, 5, 0.02), "still 0.111"),
        ((64, 10, 0.005), "only 160"),
        ((4, 2, 0.0001), "surface speed"),
        ((53, 3, 0.003), "stress's error has risen from 0.165 to 0.358"),
        ((32, 5, 0.0001), "stress's error has risen"),
        ((32, 5, 0.002), "strain's error has risen"),
    ],
}
