"""The checks of lesson 00, the introduction."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite.exercises import expect


@expect.exercise("00.1")
def _p2_nodes(answer: Any) -> str:
    function = expect.function(answer)
    for n in (1, 2, 5, 8):
        mesh = fl.unit_square(n, "tri")
        count = expect.integer(function(n), "the number of nodes")
        expect.require(
            count != len(mesh.points), "Those are the vertices. P2 also has a node on every edge."
        )
        expect.require(
            count != 6 * len(mesh.cells), "Each triangle has six nodes, but neighbours share them."
        )
        expect.require(
            count == fl.Space(mesh, "P2").size,
            f"For n = {n} you return {count}. Draw the vertices and the middles of all "
            "the edges, diagonals included: they form a square grid.",
        )
    return "That is as many as P1 has on a mesh twice as fine."


@expect.exercise("00.2")
def _corner_function(answer: Any) -> str:
    function = expect.function(answer)

    def values(x: Any, y: Any) -> Any:
        return expect.array(function(x, y), x.shape, "what your function returns")

    x, y = np.array([[0, 0], [1, 0], [0, 1], [0.5, 0], [0, 0.5], [0.5, 0.5]]).T
    own, *others = values(x, y)
    for value, *node in zip(others, x[1:], y[1:], strict=True):
        expect.require(
            abs(value) < 1e-9,
            f"At the node ({node[0]:g}, {node[1]:g}) your function is {value:.3g}, and it should "
            "be 0. Each factor should vanish on a line through some of the five nodes.",
        )
    expect.require(
        abs(own - 1) < 1e-9, f"At its own node your function is {own:.3g}. Scale it to be 1."
    )
    t = np.linspace(0, 0.4, 6)
    for line in [(t, 0.1 + t), (0.2 + t, 0.5 - t), (t, 0.3 + 0 * t)]:
        expect.require(
            abs(np.diff(values(*line), 3)) < 1e-9,
            "The values at the nodes are right, but your function is not a quadratic polynomial.",
        )
    return "It is function 0 of P2 in the lab."


@expect.exercise("00.3")
def _mass_matrix(answer: Any) -> str:
    mesh = fl.rectangle([0, 0.5, 2], [0, 1, 1.5, 3], "tri")
    size = len(mesh.points)
    M = expect.array(expect.function(answer)(mesh.points, mesh.cells), (size, size), "your matrix")
    total, area = M.sum(), mesh.volumes.sum()
    expect.require(not expect.close(total, 2 * area), "A triangle's area is half of |det X|.")
    expect.require(
        np.count_nonzero(M) > size,
        "Your matrix is diagonal. A cell adds a twelfth of its area for two different corners.",
    )
    # Points 0 and 1 share one cell, and so do the last two, which is a larger one.
    expect.require(
        not expect.close(M[0, 1], M[-1, -2]),
        "Your cells all count alike, but this mesh's differ in size. Use each one's own area.",
    )
    expect.require(
        not np.isclose(M[4, 4], mesh.volumes / 6).any(),
        "An inner vertex has the share of one cell only. Each cell must add to M, with `+=`.",
    )
    expect.require(
        expect.close(total, area),
        f"The basis functions add up to 1, so all the entries should add up to the area, {area:g}, "
        f"but yours give {total:.4g}. A cell adds a sixth of its area three times, and a twelfth "
        "six times.",
    )
    space = fl.Space(mesh, "P1")
    for U in np.random.default_rng(0).normal(size=(3, size)):
        expect.require(
            expect.close(U @ M @ U, fl.DiscreteField(space, U).norm() ** 2),
            "UᵀMU should be ‖u_h‖², and is not. Use each cell's own area, with a sixth of it on "
            "the diagonal and a twelfth off it.",
        )
    expect.require(expect.close(M, M.T), "(w_j, w_i) equals (w_i, w_j), so M must be symmetric.")
    return "In femlite it is `forms.inner(forms.value(V), forms.value(V))`."


@expect.exercise("00.6")
def _coefficients(answer: Any) -> str:
    nodes = np.array([(0.0, 0.0), (2.0, 0.5), (3.0, 2.0), (0.5, 1.5)])
    found = expect.array(expect.function(answer)(nodes), (4, 4), "your matrix")
    x, y = nodes.T
    values, identity = np.column_stack([x**0, x, y, x * y]), np.eye(4)
    expect.require(
        not (expect.close(found, values) or expect.close(found.T, values)),
        "Those are the polynomials' values at the nodes. The core goes one step further.",
    )
    expect.require(
        not expect.close(values @ found.T, identity),
        "That is the transpose. Before you invert, a row is a node and a column a polynomial.",
    )
    expect.require(
        expect.close(values @ found, identity),
        "Column s should give a function that is 1 at node s and 0 at the others. Keep the "
        "polynomials in the order 1, x, y, xy, and invert with `np.linalg.inv`.",
    )
    return "With the corners of a square as nodes, this is the element Q1."
