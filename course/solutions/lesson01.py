"""Solutions to the checked exercises of lesson 01, and plausible wrong answers."""

import numpy as np


def count(n):
    return 2 * (2 * n - 1) ** 2, 2 * n**2 - 1


def spurious_pressure(i, j):
    return (i + j) % 3 - 1


def penalty(A, B, M, F, delta):
    D = np.linalg.solve(M, B) / delta  # p = -D u
    u = np.linalg.solve(A + B.T @ D, F)
    return u, -D @ u


def _unpenalised(A, B, M, F, delta):
    u = np.linalg.solve(A, F)
    return u, -np.linalg.solve(M, B @ u) / delta


SOLUTIONS = {"01.1": count, "01.2": spurious_pressure, "01.3": penalty}

WRONG = {
    "01.1": [
        (lambda n: ((2 * n - 1) ** 2, 2 * n**2 - 1), "two velocity components"),
        (lambda n: (2 * (2 * n + 1) ** 2, 2 * n**2 - 1), "on the boundary"),
        (lambda n: (count(n)[0], 2 * n**2), "one repeats the others"),
        (lambda n: (count(n)[0], n**2 - 1), "How many triangles"),
    ],
    "01.2": [
        (lambda i, j: i - j, "three values"),
        (lambda i, j: (i - j) % 3 - 1, "every triangle gets all three"),
        (lambda i, j: 1 + 0 * i, "constant does not count"),
    ],
    "01.3": [
        (lambda *given: (penalty(*given)[0], -penalty(*given)[1]), "watch the sign"),
        (_unpenalised, "A plus a term"),
    ],
}
