"""Cells cut into small triangles, on whose corners a field is evaluated from inside each cell."""

from __future__ import annotations

import itertools
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from femlite.checks import InputError
from femlite.core.c_mesh import Mesh
from femlite.core.d_points import Points
from femlite.core.h_fields import Field
from femlite.plots._axis import checked_range
from femlite.plots._style import Range

Window = tuple[float, float, float, float]  # left, right, bottom, top
Plane = tuple[str, float]  # ("z", 0.5) is the plane z = 0.5

_TRIANGLES = 4600  # about how many make a picture: each is then a few pixels across


class Patches(NamedTuple):
    points: Points  # (c, q)
    triangles: np.ndarray  # (3, t): corners, as indices into the flattened points
    axes: list[int]  # the two coordinates that are drawn
    outlines: np.ndarray | None = None  # (k, 2, 2): where a plane meets the cells' faces

    def values(self, field: Field) -> np.ndarray:
        """(c q, ...): the field at every point."""
        shape = (*self.points.x.shape[:2], *field.shape)
        return np.broadcast_to(field.at(self.points), shape).reshape(-1, *field.shape)

    @property
    def xy(self) -> np.ndarray:
        """(c q, 2): the points, in the plane of the picture."""
        x = self.points.x
        return x.reshape(-1, x.shape[-1])[:, self.axes]


@lru_cache(maxsize=32)
def _lattice(k: int, square: bool) -> tuple[np.ndarray, np.ndarray]:
    """Points (q, 2) and triangles (3, s) that cut [-1, 1]² or the unit triangle k times a side."""
    nodes = [(i, j) for i in range(k + 1) for j in range(k + 1) if square or i + j <= k]
    index = {node: n for n, node in enumerate(nodes)}
    halves = [((i + d, j + d), (i + 1, j), (i, j + 1)) for i, j in nodes for d in (0, 1)]
    triangles = [[index[node] for node in half] for half in halves if set(half) <= index.keys()]
    points = np.array(nodes) / k
    return 2 * points - 1 if square else points, np.array(triangles).T


def _cuts(field: Field, triangles: int) -> int:
    """How often to cut each side: enough for the degree, and more where the cells are few."""
    needed = min(
        max(field.degree, 1 + 2 * field.mesh.is_curved),
        3 if triangles < 5000 else 2 if triangles < 100_000 else 1,
    )
    cuts = min(max(needed, round((_TRIANGLES / max(triangles, 1)) ** 0.5)), 24)
    return -(-cuts // field.pieces) * field.pieces


def _numbered(triangles: np.ndarray, cells: int, each: int) -> np.ndarray:
    return (triangles[:, None, :] + each * np.arange(cells)[:, None]).reshape(3, -1)


def patches(field: Field, window: Window | None = None, plane: Plane | None = None) -> Patches:
    """Small triangles over the cells in the window, or in 3D over the section by a plane."""
    mesh = field.mesh
    if mesh.dim == 3:
        return _section(field, plane)
    if plane is not None:
        raise InputError("slice is for fields in three dimensions; leave it out in two.")
    cells = None
    if window is not None:
        corners = Points(mesh, mesh.cell.centre).nodes  # (c, node, d)
        meets = (corners.max(axis=1) > window[::2]) & (corners.min(axis=1) < window[1::2])
        cells = np.flatnonzero(meets.all(axis=1))
        if not cells.size:
            raise InputError(
                f"The window {window} misses the mesh: give (left, right, bottom, top)."
            )
    count, square = len(mesh.cells if cells is None else cells), mesh.cell.name == "quad"
    reference, triangles = _lattice(_cuts(field, count * (1 + square)), square)
    points = Points(mesh, reference, cells)
    return Patches(points, _numbered(triangles, count, len(reference)), [0, 1])


def _section(field: Field, plane: Plane | None) -> Patches:
    mesh = field.mesh
    normal, level = _checked_plane(mesh, plane)
    height = mesh.points[mesh.cells, normal] - level  # (c, corner)
    order = np.argsort(height, axis=1)
    height = np.take_along_axis(height, order, axis=1)
    below = (height < 0).sum(axis=1)
    # With the corners sorted by height: the edges that the plane cuts, around the section.
    rings = {
        1: [(0, 1), (0, 2), (0, 3)],
        2: [(0, 2), (0, 3), (1, 3), (1, 2)],
        3: [(0, 3), (1, 3), (2, 3)],
    }
    axes = [d for d in range(3) if d != normal]
    owners, fans, outlines = [], [], []
    for count, ring in rings.items():
        cells, (a, b) = np.flatnonzero(below == count), np.transpose(ring)
        low, high = height[cells][:, a, None], height[cells][:, b, None]
        weights = (np.eye(4)[order[cells][:, a]] * high - np.eye(4)[order[cells][:, b]] * low) / (
            high - low
        )  # (c, cut, corner): barycentric coordinates of the cuts
        xy = (weights @ mesh.points[mesh.cells[cells]])[..., axes]
        outlines.append(np.stack([xy, np.roll(xy, 1, axis=1)], axis=2).reshape(-1, 2, 2))
        for second, third in itertools.pairwise(range(1, len(ring))):
            owners.append(cells)
            fans.append(weights[:, [0, second, third]] @ mesh.cell.vertices)
    cells, fan = np.concatenate(owners), np.concatenate(fans)  # fan: (c, 3, d)
    lattice, triangles = _lattice(_cuts(field, len(cells)), False)
    reference = np.column_stack([1 - lattice.sum(axis=1), lattice]) @ fan
    numbered = _numbered(triangles, len(cells), len(lattice))
    return Patches(Points(mesh, reference, cells), numbered, axes, np.concatenate(outlines))


def _checked_plane(mesh: Mesh, plane: Plane | None) -> tuple[int, float]:
    used = mesh.points[np.unique(mesh.cells)]
    if plane is None:
        plane = ("z", (used[:, 2].min() + used[:, 2].max()) / 2)
    if not (isinstance(plane, tuple | list) and len(plane) == 2 and plane[0] in ("x", "y", "z")):
        raise InputError(f'slice names a plane, as ("z", 0.5) does, not {plane!r}.')
    normal = "xyz".index(plane[0])
    low, high = used[:, normal].min(), used[:, normal].max()
    if not low <= plane[1] <= high:
        raise InputError(f"The slice misses the mesh: take {plane[0]} from {low:g} to {high:g}.")
    return normal, max(plane[1], low + 1e-9 * (high - low))


def view_of(xy: np.ndarray, window: Window | None, margin: float = 0.0) -> tuple[Range, Range]:
    """The ranges of x and y to show: the window, or all the points (n, 2) and a margin."""
    if window is not None:
        return window[:2], window[2:]
    (left, right), (bottom, top) = ((float(v.min()), float(v.max())) for v in xy.T)
    room = margin * min(max(right - left, top - bottom), 3 * min(right - left, top - bottom))
    return (left - room, right + room), (bottom - room, top + room)


def checked_window(window: Window | None) -> Window | None:
    if window is None:
        return None
    if np.shape(window) != (4,):
        raise InputError(f"window is (left, right, bottom, top), not {window!r}.")
    return (*checked_range("window[:2]", window[:2]), *checked_range("window[2:]", window[2:]))


def aspect_of(xlim: Range, ylim: Range, stretch: bool | None) -> float | None:
    """True to shape, unless told otherwise or the picture would be a thin strip."""
    aspect = (ylim[1] - ylim[0]) / (xlim[1] - xlim[0])
    if stretch is None:
        return float(np.clip(aspect, 1 / 12, 12))
    return None if stretch else aspect
