"""Solutions to the checked exercises of lesson 03, and plausible wrong answers."""

import numpy as np

from femlite.forms import grad, inner


def iteration_order(first, second, third):
    return np.log(third / second) / np.log(second / first)


def six_points(a):
    inner = 1 / (12 * (2 * a - 3 * a**2))
    points = [(0, 0), (1, 0), (0, 1), (a, a), (1 - 2 * a, a), (a, 1 - 2 * a)]
    return points, [1 / 3 - inner] * 3 + [inner] * 3


def b_s(w, u, v):
    return (inner(grad(u) @ w, v) - inner(grad(v) @ w, u)) / 2


def newton_terms(w, u, v):
    return b_s(w, u, v) + b_s(u, w, v) - b_s(w, w, v)


points, weights = six_points((9 + np.sqrt(21)) / 30)
on_an_ellipse = np.array([(3, 0), (3, 3), (0, 3), (1, 1), (4, 1), (1, 4)]) / 6
lines = (1 - np.cos(np.linspace(0, np.pi, 11))) / 2

SOLUTIONS = {
    "03.1": iteration_order,
    "03.2": (points, weights),
    "03.3": lines,
    "03.6": newton_terms,
}

WRONG = {
    "03.1": [
        (lambda r0, r1, r2: r2 / r1, "Take logarithms"),
        (lambda r0, r1, r2: np.log(r2) / np.log(r1), "remove C"),
    ],
    "03.2": [
        (six_points(0.4), "degree 2 only"),
        (six_points((9 - np.sqrt(21)) / 30), "another root"),
        ((on_an_ellipse, [1 / 30] * 3 + [3 / 10] * 3), "part (i) fails"),
        ((points, np.divide(weights, 2)), "add up to 0.5"),
        ((np.round(points, 3), np.round(weights, 3)), "four decimals"),
    ],
    "03.3": [(np.linspace(0, 1, 11), "distance is still"), (np.linspace(0, 1, 33), "not 33")],
    "03.6": [
        (b_s, "Picard's step"),
        (lambda w, u, v: b_s(u, u, v), "linear in u"),
        (lambda w, u, v: 2 * b_s(w, u, v) - b_s(w, w, v), "once in each"),
        (lambda w, u, v: b_s(w, u, v) + b_s(u, w, v), "no u in them"),
        (lambda w, u, v: 1.0, "Only integrals"),
    ],
}
