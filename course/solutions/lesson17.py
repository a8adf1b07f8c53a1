"""Solutions to the checked exercises of lesson 17, and plausible wrong answers."""

from functools import partial

import numpy as np
from scipy.sparse.linalg import splu


def uzawa(A, B, M, F, omega, steps):
    A, M, p = splu(A), splu(M), np.zeros(B.shape[0])
    for _ in range(steps):
        u = A.solve(F + B.T @ p)
        p = p - omega * M.solve(B @ u)
    return p


def conjugate_gradients(S, M_inverse, g, steps):
    p, r = 0 * g, g
    d = z = M_inverse(r)
    for _ in range(steps):
        Sd, last = S(d), r @ z
        t = last / (d @ Sd)
        p, r = p + t * d, r - t * Sd
        z = M_inverse(r)
        d = z + (r @ z) / last * d
    return p


def best_omega(least, greatest):
    return 2 / (least + greatest)


SOLUTIONS = {"17.1": uzawa, "17.2": conjugate_gradients, "17.3": best_omega}


def _feeling(share, A, B, M, F, omega, steps):
    """Uzawa's method, with a velocity that feels this share of the pressure."""
    p = np.zeros(B.shape[0])
    for _ in range(steps):
        p = p + uzawa(A, B, M, F + share * (B.T @ p), omega, 1)
    return p


def _remembering(share, S, M_inverse, g, steps):
    """Each direction is z and this share of the one before."""
    p, r, d = 0 * g, g, 0 * g
    for _ in range(steps):
        d = M_inverse(r) + share * d
        t = (r @ d) / (d @ S(d))
        p, r = p + t * d, r - t * S(d)
    return p


WRONG = {
    "17.1": [
        (lambda A, B, M, F, omega, steps: uzawa(A, B, M, F, omega, steps - 1), "not one less"),
        (lambda A, B, M, F, omega, steps: uzawa(A, B, M, F, -omega, steps), "sign is minus"),
        (lambda A, B, M, F, omega, steps: -B @ splu(A).solve(F), "Solve with M"),
        (lambda A, B, M, F, omega, steps: uzawa(A, B, M, F, 1, steps), "`omega`"),
        (lambda A, B, M, F, omega, steps: uzawa(A, B, M, F, omega, 1), "later ones"),
        (partial(_feeling, 0), "anew"),
        (partial(_feeling, -1), "A u = F + Bᵀ p"),
    ],
    "17.2": [
        (lambda S, M_inverse, g, steps: conjugate_gradients(S, lambda r: r, g, steps), "g itself"),
        (lambda S, M_inverse, g, steps: M_inverse(g), "the length"),
        (partial(_remembering, 0), "steepest descent"),
        (partial(_remembering, 1), "later ones"),
        (
            lambda S, M_inverse, g, steps: conjugate_gradients(
                lambda d: (S(d) + S(d)) / 2, M_inverse, g, steps
            ),
            "12 times",
        ),
    ],
    "17.3": [
        (lambda least, greatest: 1 / greatest, "larger ω"),
        (lambda least, greatest: 1 / least, "never fades"),
        (lambda least, greatest: 1.9 / greatest, "smaller ω"),
    ],
}
