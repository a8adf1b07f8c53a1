"""Solutions to the checked exercises of lesson 09, and plausible wrong answers."""

import numpy as np


def unit_columns(*vectors):
    return np.column_stack([v / np.linalg.norm(v) for v in vectors])


def tangents(corners):
    a, b, c, d = corners
    return unit_columns(b + c - a - d, c + d - a - b)


def follow(corners, hat):
    T = tangents(corners)
    return T @ hat @ T.T


def condense(K, f, m):
    D, G, H = K[:m, :m], K[:m, m:], K[m:, m:]
    return H - G.T @ np.linalg.solve(D, G), f[m:] - G.T @ np.linalg.solve(D, f[:m])


def along_two_sides(corners, hat):
    T = unit_columns(corners[1] - corners[0], corners[3] - corners[0])
    return T @ hat @ T.T


def with_load(change):
    return lambda K, f, m: (condense(K, f, m)[0], change(f[m:], condense(K, f, m)[1]))


SOLUTIONS = {"09.1": follow, "09.2": condense}

WRONG = {
    "09.1": [
        (lambda corners, hat: hat, "should turn"),
        (lambda corners, hat: tangents(corners).T @ hat @ tangents(corners), "columns of T"),
        (lambda corners, hat: 4 * follow(corners, hat), "length 1"),
        (along_two_sides, "at the centre"),
    ],
    "09.2": [
        (lambda K, f, m: (K[m:, m:], f[m:]), "matrix is wrong"),
        (lambda K, f, m: (condense(K, f, m)[0], f[m:]), "passed on"),
        (
            lambda K, f, m: (2 * K[m:, m:] - condense(K, f, m)[0], f[m:]),
            "correction with the wrong",
        ),
        (with_load(lambda own, right: 2 * own - right), "load on with the wrong sign"),
        (with_load(lambda own, right: right - own), "keep their own load"),
        (with_load(lambda own, right: 2 * right), "the last columns"),
    ],
}
