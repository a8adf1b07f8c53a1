"""Solutions to the checked exercises of lesson 04, and plausible wrong answers."""

import numpy as np


def extra_stress(G, eta):
    return eta * (G + G.T)


def reduced_matrix(M_stress, C):
    return 2 * C.T @ np.linalg.solve(M_stress, C)


def hidden(x, y):
    return np.sin(2 * np.pi * x) * np.sin(2 * np.pi * y), 0


SOLUTIONS = {"04.1": extra_stress, "04.2": reduced_matrix, "04.3": hidden}

WRONG = {
    "04.1": [
        (lambda G, eta: 2 * eta * G, "rigid rotation"),
        (lambda G, eta: 2 * eta * (G + G.T), "size is wrong"),
        (lambda G, eta: G + G.T, "size is wrong"),
    ],
    "04.2": [
        (lambda M, C: reduced_matrix(M, C) / 2, "factor 2η"),
        (lambda M, C: -reduced_matrix(M, C), "should be positive"),
        (lambda M, C: 2 * C.T @ M @ C, "inverse of"),
    ],
    "04.3": [
        (lambda x, y: (-y, x), "not zero on the boundary"),
        (lambda x, y: (x * (1 - x) * y * (1 - y), 0), "along every edge"),
        (lambda x, y: (np.sin(4 * np.pi * x), 0), "zero at every node"),
    ],
}
