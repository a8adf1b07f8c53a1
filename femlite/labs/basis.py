"""Lesson 00: a basis function of any element, on the reference cell and on a mesh."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.core.f_catalogue import ELEMENTS
from femlite.labs import Choice, Slider, View, lab, source

_CELLS = {"triangle": "tri", "quadrilateral": "quad", "tetrahedron": "tet"}
_NAMES = list(dict.fromkeys(name for cell in _CELLS.values() for name in ELEMENTS[cell]))


def _cells(element: Any) -> dict[str, str]:
    """The kinds of cell on which the element is defined."""
    if isinstance(element, str):
        return {label: cell for label, cell in _CELLS.items() if element in ELEMENTS[cell]}
    return {label: cell for label, cell in _CELLS.items() if cell == element.cell.name}


@lru_cache(maxsize=8)
def _space(element: Any, cell: str) -> fl.Space:
    return fl.Space(fl.unit_cube(4) if cell == "tet" else fl.unit_square(4, cell), element)


def _functions(element: Any, cell: str) -> range:
    """The numbers of a cell's basis functions; for a stress element, those of its bubbles."""
    space = _space(element, cell)
    return range(space.bubble_count or space.dofs.shape[1])


@lab(
    "Basis functions",
    element=Choice("Element", _NAMES, default="P1", own=True),
    cell=Choice("Cell", _cells),
    k=Slider("Function", _functions, default=0),
)
def basis(element: Any, cell: str, k: int) -> View:
    """Function k of the reference cell, and the basis function of a mesh that it is a piece of."""
    space, count = _space(element, cell), len(_functions(element, cell))
    mesh = space.mesh
    centres = mesh.points[mesh.cells].mean(axis=1)
    middle = np.linalg.norm(centres - [0.65, 0.58, 0.55][: mesh.dim], axis=1).argmin()
    unknown = int(space.dofs[middle, -count:][k])
    function = fl.DiscreteField(space, np.eye(1, space.size, unknown)[0])
    plane = ("z", float(space.positions[unknown, 2])) if cell == "tet" else None
    where = f"On a mesh, at z = {plane[1]:.2f}" if plane else "On a mesh"
    if space.bubble_count:
        note = f"Bubble {k} is a tensor: on the left is its largest entry, on the right its size."
    else:
        note = f"On the mesh, this function's unknown is the {space.describe(unknown)}."
    build = "fl.unit_cube(4)" if cell == "tet" else f'fl.unit_square(4, "{cell}")'
    raised = cell != "tet" and not space.shape  # a scalar on a plane has a graph to draw
    tent = [plots.surface(function, where)] if raised else []
    options = "signed=True, mesh=True" + f", slice={plane}" * bool(plane)
    return View(
        [
            plots.basis(element, k, "On the reference cell", cell=cell, surface=raised),
            *tent,
            plots.field(
                function, "From above" if raised else where, signed=True, mesh=True, slice=plane
            ),
        ],
        {
            "functions on a cell": space.dofs.shape[1],
            "cells that share this one": int((space.dofs == unknown).any(axis=1).sum()),
            "unknowns on the mesh": space.size,
        },
        note=note,
        code=f"""
            element = {source(element)}
            space = fl.Space({build}, element)
            coefficients = np.zeros(space.size)
            coefficients[{unknown}] = 1
            function = fl.DiscreteField(space, coefficients)
            plots.figure(
                plots.basis(element, {k}, cell="{cell}", surface={raised}),
                {"plots.surface(function), " * raised}plots.field(function, {options}),
            )
        """,
    )
