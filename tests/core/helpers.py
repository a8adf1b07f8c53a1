import csv
from pathlib import Path

import numpy as np

import femlite as fl


def reference(name):
    with open(Path(__file__).parent / "reference" / f"{name}.csv", encoding="utf-8") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def uneven(cell, n=3):
    """A small mesh of the unit square or cube with no two cells alike."""
    mesh = fl.unit_cube(n) if cell == "tet" else fl.unit_square(n, cell)
    return fl.distort(mesh, 0.6, "random", seed=1)


def shuffled(mesh, seed=0):
    """The same mesh, with points, cells and each cell's corners listed in another order."""
    rng = np.random.default_rng(seed)
    new = rng.permutation(len(mesh.points))
    cells = rng.permutation(new[mesh.cells])
    if mesh.cell.is_simplex:
        cells = rng.permuted(cells, axis=1)
    else:
        cells = [np.roll(cell, rng.integers(4))[:: rng.choice([1, -1])] for cell in cells]
    parts = {name: new[facets] for name, facets in mesh.boundaries.items()}
    return fl.Mesh(mesh.points[new.argsort()], cells, parts)


def probes(dim, count=25):
    """Coordinates of points in general position in the unit square or cube."""
    return np.random.default_rng(7).uniform(0.02, 0.98, (dim, count))


def two_squares(n, cell):
    """Two unit squares that do not touch; the second's parts end in 2."""
    one = fl.unit_square(n, cell)
    count = len(one.points)
    parts = {**one.boundaries, **{f"{k}2": v + count for k, v in one.boundaries.items()}}
    points = np.vstack([one.points, one.points + np.array([2, 0])])
    return fl.Mesh(points, np.vstack([one.cells, one.cells + count]), parts)


def annulus(n, cell):
    """1 ≤ r ≤ 2 in n x 8n straight cells, with the parts "inner" and "outer"."""
    grid = fl.rectangle(np.linspace(1, 2, n + 1), np.linspace(0, 2 * np.pi, 8 * n + 1), cell)
    r, t = grid.points[: -(n + 1)].T
    mesh = fl.Mesh(np.column_stack([r * np.cos(t), r * np.sin(t)]), grid.cells % len(r))
    mesh = mesh.mark("inner", lambda x, y: np.hypot(x, y) < 1.5)
    return mesh.mark("outer", lambda x, y: np.hypot(x, y) > 1.5)
