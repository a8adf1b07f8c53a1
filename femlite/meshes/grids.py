"""Structured meshes, graded grid lines and distortions."""

from functools import lru_cache
from itertools import permutations
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..checks import InputError, check_cells, choose, expect, finite, number, positive, whole
from ..checks.domain import vouch
from ..core.a_cells import reference_cell
from ..core.c_mesh import Mesh
from .geometry import on_curves

SIDES = [("left", "right"), ("bottom", "top"), ("back", "front")]
# The cells in one box of a grid, each corner as a step from the box's first corner.
PATTERNS = {
    "quad": [[(0, 0), (1, 0), (1, 1), (0, 1)]],
    "tri": [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]],
    "tet": [np.tri(4, 3, -1, dtype=int)[:, axes].tolist() for axes in permutations(range(3))],
}


def _grid(cell: str, **given: ArrayLike) -> Mesh:
    """The mesh on given grid lines, numbered with x running fastest, with its sides named."""
    lines = [finite(values, name) for name, values in given.items()]
    for name, line in zip(given, lines, strict=True):
        if line.ndim != 1 or len(line) < 2 or (np.diff(line) <= 0).any():
            raise InputError(f"{name} must be two or more grid lines, in increasing order.")
    if reference_cell(cell).dim != len(lines):
        raise InputError("A rectangle has 'quad' or 'tri' cells. For tetrahedra, use unit_cube.")
    name = reference_cell(cell).name
    check_cells(count := len(PATTERNS[name]) * prod(len(line) - 1 for line in lines))
    packed = [line.astype(float).tobytes() for line in lines]
    if count >= 1500:
        return _made(name, *packed)
    mesh = Mesh.__new__(Mesh)  # a new object, since its owner may give it attributes
    vars(mesh).update(vars(small_grid(name, *packed)))
    return mesh


def _made(cell: str, *packed: bytes) -> Mesh:
    lines = [np.frombuffer(line) for line in packed]
    pattern = np.array(PATTERNS[cell])  # (cell in a box, v, d)
    points = np.column_stack([x.ravel("F") for x in np.meshgrid(*lines, indexing="ij")])
    strides = np.cumprod([1] + [len(line) for line in lines[:-1]])
    first = np.flatnonzero((points < points[-1]).all(axis=1))
    mesh = Mesh(points, (first[:, None, None] + pattern @ strides).reshape(-1, pattern.shape[1]))
    for d, line in enumerate(lines):
        for name, end in zip(SIDES[d], line[[0, -1]], strict=True):
            mesh = mesh.mark(name, lambda *x, d=d, end=end: x[d] == end)
    return vouch(mesh)


@lru_cache(maxsize=8)
def small_grid(cell: str, *packed: bytes) -> Mesh:
    """A grid with all that a solve asks of it. A lab wants the same ones at every move."""
    mesh = _made(cell, *packed)
    for name in ("branches", "fingerprint", "h", "is_affine", "volumes"):
        getattr(mesh, name)
    return mesh


def rectangle(xs: ArrayLike, ys: ArrayLike, cell: str = "quad") -> Mesh:
    """A mesh on the grid lines xs and ys. Triangles are cut from lower left to upper right."""
    return _grid(cell, xs=xs, ys=ys)


def box(xs: ArrayLike, ys: ArrayLike, zs: ArrayLike) -> Mesh:
    """Tetrahedra on three sets of grid lines, six around the main diagonal of each box."""
    return _grid("tet", xs=xs, ys=ys, zs=zs)


def unit_square(n: int, cell: str = "quad") -> Mesh:
    """n by n squares, or twice as many triangles; parts left, right, bottom and top."""
    check_cells(whole(n, "n") ** 2)
    return rectangle(np.arange(n + 1) / n, np.arange(n + 1) / n, cell)


def unit_cube(n: int) -> Mesh:
    """6n³ tetrahedra; parts left and right in x, bottom and top in y, back and front in z."""
    check_cells(6 * whole(n, "n") ** 3)
    return box(*[np.arange(n + 1) / n] * 3)


def graded(start: float, stop: float, n: int, first: float) -> Array:
    """Grid lines for n cells that grow by a constant ratio from size `first` at `start`.

    They are returned in increasing order, also when `stop` is below `start`.
    """
    length, powers = abs(number(stop, "stop") - number(start, "start")), np.arange(whole(n, "n", 2))
    if positive(first, "first") >= length:
        raise InputError(f"first = {first:g} must be less than the length to fill, {length:g}.")
    low, high = 0.0, (length / first) ** (1 / (n - 1))
    for _ in range(60):  # bisection for the ratio at which the sizes add up to the length
        ratio = (low + high) / 2
        low, high = (ratio, high) if first * (ratio**powers).sum() < length else (low, ratio)
    inner = start + np.sign(stop - start) * first * (ratio**powers).cumsum()[:-1]
    return np.sort(np.r_[start, inner, stop])


def distort(mesh: Mesh, strength: float, kind: str = "zigzag", seed: int = 0) -> Mesh:
    """Distort a mesh, by a `strength` from 0 (not at all) to 1 (nearly flat cells).

    zigzag  the inner grid lines of a rectangle go up and down in turn, which makes trapezoids
    random  every inner vertex moves in a random direction
    shear   x becomes x + strength y, so the domain changes too
    """
    expect(mesh, Mesh, "mesh", "fl.unit_square(8)")
    strength = number(strength, "strength", 0, 1)
    kind = choose(kind, ["zigzag", "random", "shear"], "distortion")
    x, shift = mesh.points, np.zeros_like(mesh.points)
    if kind == "shear" and not mesh.is_plain:
        return mesh.moved(lambda x, y: (x + strength * y, y))
    if kind == "shear":
        shift[:, 0] = x[:, 1]
    elif kind == "zigzag":
        (xs, i), (ys, j) = (np.unique(x[:, d], return_inverse=True) for d in (0, 1))
        if len(xs) * len(ys) != len(x):
            raise InputError("A zigzag needs a mesh made by rectangle. Use kind='random'.")
        room = np.r_[0, np.minimum(np.diff(ys)[1:], np.diff(ys)[:-1]), 0]
        shift[:, 1] = 0.49 * (-1.0) ** (i + j) * room[j]
    else:
        edges, room = mesh.entities(1)[0], np.full(len(x), mesh.h)
        np.minimum.at(room, edges, np.linalg.norm(np.diff(x[edges], axis=1), axis=2))
        room[mesh.facets[mesh.boundary_facets]] = 0
        way = np.random.default_rng(whole(seed, "seed", 0)).normal(size=x.shape)
        shift = 0.35 * way * (room / np.linalg.norm(way, axis=1))[:, None]
    if not mesh.is_plain:
        return on_curves(mesh, x + strength * shift, mesh._curves)
    return vouch(Mesh(x + strength * shift, mesh.cells, mesh.boundaries), like=mesh)
