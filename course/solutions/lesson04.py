"""Solutions to the checked exercises of lesson 04, and plausible wrong answers."""

import numpy as np

from femlite.forms import div, inner, strain


def extra_stress(G, eta):
    return eta * (G + G.T)


def reduced_matrix(M_stress, C):
    return 2 * C.T @ np.linalg.solve(M_stress, C)


def hidden(x, y):
    return np.sin(2 * np.pi * x) * np.sin(2 * np.pi * y), 0


def repaired(u, p, sigma, v, q, tau):
    constitutive = inner(sigma, tau) - 2 * inner(strain(u), tau)
    momentum = 2 * inner(strain(u), strain(v)) - inner(p, div(v))
    return constitutive, momentum, inner(div(u), q)


def slip(kept, whole, pressure=-1):
    """The form, with these factors on the three terms that the momentum line might hold."""

    def form(u, p, sigma, v, q, tau):
        first, _, last = repaired(u, p, sigma, v, q, tau)
        viscous = inner(kept * sigma + whole * strain(u), strain(v))
        return first, viscous + pressure * inner(p, div(v)) if pressure else viscous, last

    return form


SOLUTIONS = {"04.1": extra_stress, "04.2": reduced_matrix, "04.3": hidden, "04.6": repaired}

WRONG = {
    "04.1": [
        (lambda G, eta: 2 * eta * G, "rigid rotation"),
        (lambda G, eta: 2 * eta * (G + G.T), "size is wrong"),
        (lambda G, eta: G + G.T, "η = 1 only"),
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
    "04.6": [
        (slip(1, 0), "only the kept part"),
        (slip(0, 2, pressure=0), "is in no term"),
        (slip(0, 1), "factor 2η"),
        (slip(1, 2), "counted twice"),
        (slip(0, 2, pressure=1), "−(p, div v)"),
    ],
}
