"""Solutions to the checked exercises of lesson 01, and plausible wrong answers."""

import numpy as np

from femlite.forms import div, grad, inner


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


def _wrong_sign(A, B, M, F, delta):
    u, p = penalty(A, B, M, F, -delta)
    return u, -p


def penalised(u, p, v, q, delta=0.01):
    return inner(grad(u), grad(v)) - inner(p, div(v)) - inner(div(u), q) - delta * inner(p, q)


SOLUTIONS = {"01.1": count, "01.2": spurious_pressure, "01.3": penalty, "01.6": penalised}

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
        (lambda A, B, M, F, delta: penalty(A, B, np.eye(len(M)), F, delta), "M is missing"),
        (lambda A, B, M, F, delta: penalty(A, B, np.linalg.inv(M), F, delta), "inverse of M"),
        (lambda A, B, M, F, delta: penalty(A, B, M, F, 1), "δ is missing"),
        (lambda A, B, M, F, delta: penalty(A, B, M, F, 1 / delta), "Divide by δ"),
        (_wrong_sign, "minus signs cancel"),
    ],
    "01.6": [
        (lambda u, p, v, q: penalised(u, p, v, q, 0), "Which integral"),
        (lambda u, p, v, q: penalised(u, p, v, q, -0.01), "the same sign"),
        (lambda u, p, v, q: penalised(u, p, v, q, 1), "Your δ is 1,"),
        (lambda u, p, v, q: penalised(u, p, v, q) + inner(u, v), "terms with v"),
        (lambda u, p, v, q: penalised(u, p, v, q, 0) - inner(grad(p), grad(q)), "no derivative"),
    ],
}
