"""The basis functions of an element, on its reference cell."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from femlite.checks import InputError, choose, whole
from femlite.checks.names import element as find_element
from femlite.core.c_mesh import Mesh
from femlite.core.d_points import Points
from femlite.core.e_elements import AnyElement, MacroElement, StressElement
from femlite.core.h_fields import Field
from femlite.meshes.grids import rectangle
from femlite.plots import _surface
from femlite.plots._curves import Curve, points
from femlite.plots._fields import field
from femlite.plots._slot import Panel

COMPONENTS = ["xx", "yy", "xy"]


def any_element(element: str | AnyElement, cell: str | None = None) -> AnyElement:
    """The element itself, or the one of that name: on triangles, if there is one."""
    if not isinstance(element, str):
        return find_element(element, cell or getattr(element, "cell", "quad"))
    return find_element(element, cell or ("quad" if element.upper()[:1] in "QT" else "tri"))


def count(element: AnyElement) -> int:
    """How many functions `basis` can draw: for a stress element, its bubbles."""
    return len(element.bubbles) if isinstance(element, StressElement) else element.size


def basis(
    element: str | AnyElement,
    k: int,
    title: str | None = None,
    *,
    cell: str | None = None,
    component: str | None = None,
    surface: bool = False,
    width: float = 1.0,
    alt: str = "",
) -> Panel:
    """Basis function k, counted from 0, with the element's nodes and a ring round its own.

    For a stress element it is bubble k: its `component` "xx", "yy" or "xy", or else its largest.
    On a tetrahedron it is a slice through the node. surface: show its graph above the cell.
    """
    found = any_element(element, cell)
    if whole(k, "The number of a basis function", 0) >= count(found):
        raise InputError(f"{found.name} has the functions 0 to {count(found) - 1}, not {k}.")
    corners = found.cell.vertices

    def shown(f: Field, over: Sequence[Curve] = (), **flat: Any) -> Panel:
        if surface:
            return _surface.surface(f, title, over=over, width=width, alt=alt)
        return field(f, title, signed=True, over=over, width=width, alt=alt, **flat)

    grid = Mesh(corners, [range(len(corners))])
    if isinstance(found, StressElement):
        return shown(_bubble(found, k, grid, component))
    if isinstance(found, MacroElement):
        grid = rectangle([-1, 0, 1], [-1, 0, 1], "quad")

    def at(where: Points) -> np.ndarray:  # from just inside each cell, where the function jumps
        return found.basis(where.x + 1e-9 * (where.centres.x - where.x))[..., k]

    function = Field(grid, at, (), found.degree, found.pieces, name=f"{found.name}: function {k}")
    if isinstance(found, MacroElement):
        return shown(function, mesh=True)
    nodes, own, plane = found.nodes, found.nodes[[k]], None
    margin = 0.08 * float(np.ptp(corners))
    window = (corners.min() - margin, 1 + margin) * 2
    if found.cell.dim == 3:
        normal = 2 - int(own[0, ::-1].argmin())
        plane = ("xyz"[normal], float(own[0, normal]))
        function.name += f", {plane[0]} = {plane[1]:.2g}"
        nodes = np.delete(nodes[np.isclose(nodes[:, normal], plane[1])], normal, axis=1)
        own = np.delete(own, normal, axis=1)
    marks = [
        points(nodes[:, 0], nodes[:, 1], colour="black", marker="o"),
        points(own[:, 0], own[:, 1], colour=0, marker="o", hollow=True),
    ]
    return shown(function, marks, mesh=True, window=window, slice=plane)


def _bubble(element: StressElement, k: int, grid: Mesh, part: str | None) -> Field:
    sizes = np.abs(element.components(np.array([[0.3, 0.4], [-0.6, 0.7]]))[k]).sum(axis=0)
    part = COMPONENTS[sizes.argmax()] if part is None else choose(part, COMPONENTS, "component")
    index, name = COMPONENTS.index(part), f"{element.name}: bubble {k}, {part}"
    at = lambda where: element.components(where.x)[:, k, :, index]
    return Field(grid, at, (), element.degree, name=name)
