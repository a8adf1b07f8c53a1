"""The checks of lesson 09, distortion and cost."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite.core.f_catalogue import T12
from femlite.exercises import expect


@expect.exercise("09.1")
def _follow(answer: Any) -> str:
    follow = expect.function(answer)
    cells: dict[str, Any] = {
        "On a rectangle along the axes nothing should change. Have the tangents length 1?": [
            (0, 0), (3, 0), (3, 2), (0, 2),
        ],
        "On a turned square the tensor should turn too. The tangents are the columns of T, "
        "not its rows, and the transpose stands on the right.": [(0, 0), (4, 3), (1, 7), (-3, 4)],
        "Squares are right, but a general cell is not. Take the tangents at the centre, not along "
        "two sides, and do not make them orthogonal.": [(0, 0), (3, 0.5), (2.5, 2), (0.5, 3)],
    }  # fmt: skip
    for hint, corners in cells.items():
        points = fl.Points(fl.Mesh(corners, [[0, 1, 2, 3]]), [[0.3, 0.6]])
        references = T12.components(points.reference)[0, :, 0]
        for (xx, yy, xy), wanted in zip(references, T12.values(points)[0, :, 0]):
            hat = np.array([[xx, xy], [xy, yy]])
            got = expect.array(follow(np.array(corners, float), hat), (2, 2), "your tensor")
            expect.require(expect.close(got, wanted), hint)
    return "These are the bubbles that femlite uses."


@expect.exercise("09.2")
def _condense(answer: Any) -> str:
    condense, rng = expect.function(answer), np.random.default_rng(0)
    for size, m in [(5, 2), (7, 4)]:
        root, f = rng.normal(size=(size, size)), rng.normal(size=size)
        K = root @ root.T + np.eye(size)
        first, second = expect.entries(condense(K, f, m), 2, "what your function returns")
        small = expect.array(first, (size - m, size - m), "the matrix")
        load = expect.array(second, (size - m,), "the right-hand side")
        exact = np.linalg.inv(np.linalg.inv(K)[m:, m:])
        expect.require(
            not expect.close(small + exact, 2 * K[m:, m:]),
            "The matrix has its correction with the wrong sign. The eliminated unknowns move to "
            "the other side of their own equations.",
        )
        expect.require(
            expect.close(small, exact),
            "The matrix is wrong. Solve the first m equations for the first m unknowns, and put "
            "the result into the others.",
        )
        wanted = exact @ np.linalg.solve(K, f)[m:]
        for mistake, hint in [
            (f[m:], "the load on the eliminated unknowns must be passed on to the others."),
            (2 * f[m:] - wanted, "you pass the load on with the wrong sign."),
            (wanted - f[m:], "the remaining unknowns must keep their own load too."),
        ]:
            expect.require(not expect.close(load, mistake), f"The matrix is right, but {hint}")
        expect.require(
            expect.close(load, wanted),
            "The matrix is right, but the solution changes. Do to the right-hand side what you "
            "did to the last columns of K.",
        )
    return "The smaller system has the same solution."
