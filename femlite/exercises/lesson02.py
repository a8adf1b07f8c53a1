"""The checks of lesson 02, elements for the Stokes equations."""

from __future__ import annotations

from typing import Any

import numpy as np

import femlite as fl
from femlite.exercises import expect
from femlite.papers import raviart


@expect.exercise("02.1")
def _midpoint_value(answer: Any) -> str:
    function = expect.function(answer)
    for a, b, mean in [(2.0, 2.0, 2.0), (0.0, 0.0, 1.0), (1.0, 4.0, -2.0), (-3.0, 0.5, 0.7)]:
        middle = expect.number(function(a, b, mean), "what your function returns")
        quadratic = np.polynomial.Polynomial.fit([0, 0.5, 1], [a, middle, b], 2)
        found = quadratic.integ(lbnd=0)(1)
        expect.require(
            expect.close(found, mean),
            f"The quadratic through {a:g}, {middle:.4g} and {b:g} has the mean {found:.4g}, not "
            f"{mean:g}. Simpson's rule weighs the ends and the midpoint as 1, 1 and 4.",
        )
    return "Both triangles beside the edge get this same value, so the interpolant is continuous."


@expect.exercise("02.2")
def _dimensions(answer: Any) -> str:
    function = expect.function(answer)
    for n in (2, 3, 5):
        given = expect.entries(function(n), 2, "what your function returns")
        for k, pair in enumerate(["P2+/P1disc", "CR/P0"]):
            count = expect.integer(given[k], "each dimension")
            true = raviart.divergence_free_dimension(fl.unit_square(n, "tri"), pair)
            expect.require(
                count != true - 1,
                f"Example {k + 1} is one short. Every velocity that vanishes on the boundary has "
                "(div v, 1) = 0 already, so one constraint follows from the others.",
            )
            blocks = fl.blocks(fl.unit_square(n, "tri"), pair)
            for unknowns, slip in [
                (len(blocks.free) // 2, "Each node has two velocity components."),
                (blocks.velocity.size, "Leave out the nodes on the boundary."),
            ]:
                left = unknowns - blocks.pressure.size
                expect.require(count not in (left, left + 1), f"Example {k + 1}: {slip}")
            expect.require(
                count == true,
                f"For n = {n}, Example {k + 1} does not have {count}. Count the inner vertices, "
                "the inner edges and the triangles. P1disc has three unknowns a triangle.",
            )
    return "Example 2 has one for each inner vertex and one for each inner edge."


@expect.exercise("02.3")
def _split(answer: Any) -> str:
    function = expect.function(answer)
    for n in (2, 4):
        mesh = fl.distort(fl.unit_square(n, "tri"), 0.3, "random")
        split = expect.instance(function(mesh), fl.Mesh, "what your function returns")
        expect.require(
            split.cell is mesh.cell and len(split.cells) == 3 * len(mesh.cells),
            f"{len(mesh.cells)} triangles should become {3 * len(mesh.cells)}, but your mesh has "
            f"{len(split.cells)} {split.cell.plural}.",
        )
        expect.require(
            len(split.boundary_facets) == len(mesh.boundary_facets),
            "Your triangles do not join up. Keep the old vertices and their numbers, and number "
            "the centroids after them.",
        )
        expect.require(
            expect.close(np.sort(split.volumes), np.sort(np.repeat(mesh.volumes, 3)) / 3),
            "The three pieces of a triangle should have equal areas. The centroid is the mean of "
            "the three vertices.",
        )
        check = fl.inf_sup(split, "P2/P1disc")
        expect.require(check.constant > 0.1, f"The pair is not repaired on your mesh: {check}.")
    return f"P2/P1disc has γₚ = {check.constant:.2f} there, and div uₕ = 0 at every point."
