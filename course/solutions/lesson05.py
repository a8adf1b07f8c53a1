"""Solutions to the checked exercises of lesson 05, and plausible wrong answers."""

import numpy as np
from scipy.linalg import eigh


def best_score(A, B, M, q):
    w = np.linalg.solve(A, B.T @ q)
    return np.sqrt((w @ A @ w) / (q @ M @ q))


def hidden_velocity(i, j, n):
    return (-1) ** (i + j) * np.sin(np.pi * i / n) * np.sin(np.pi * j / n)


SOLUTIONS = {"05.1": best_score, "05.2": hidden_velocity, "05.3": "Q1/Q0macro/Q2"}

WRONG = {
    "05.1": [
        (lambda A, B, M, q: best_score(A, B, M, q) ** 2, "square of the score"),
        (lambda A, B, M, q: np.sqrt(q @ B @ np.linalg.solve(A, B.T @ q)), "Divide by"),
        (lambda A, B, M, q: best_score(A, B, np.eye(len(q)), q), "norms come from A and M"),
        (lambda A, B, M, q: eigh(B @ np.linalg.solve(A, B.T), M)[0][1] ** 0.5, "worst mode only"),
    ],
    "05.2": [
        (lambda i, j, n: (-1) ** (i + j), "not zero on the boundary"),
        (lambda i, j, n: (-1) ** (i + j) * (i % n > 0) * (j % n > 0), "fade smoothly"),
        (lambda i, j, n: i * (n - i) * j * (n - j), "right corners"),
        (lambda i, j, n: 0 * i, "zero velocity"),
    ],
    "05.3": [
        ("Q1/Q0/Q2", "smaller pressure space"),
        ("Q1/Q0macro/Q1", "larger stress space"),
        ("Q1/Q0macro/Q1disc", "not continuous"),
        ("Q2/Q1/T15", "must be Q1"),
    ],
}
