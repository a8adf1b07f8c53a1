"""Time and memory as the problem grows, each size in a process of its own."""

import numpy as np
from scipy.spatial import Delaunay

import femlite as fl
from tests.benchmarks.timing import heading, race, row


def structured(n):
    return fl.unit_square(n, "tri")


def unstructured(n):
    """The Delaunay mesh of randomly moved points, turned so that no cut follows a grid line."""
    points = fl.distort(fl.unit_square(n), 1, "random").points
    turned = points @ [[0.8, 0.6], [-0.6, 0.8]]
    return fl.Mesh(turned, Delaunay(points).simplices)


def stirred(make, n, elements):
    solver = fl.three_field if elements == "T12" else fl.stokes
    problem = fl.Problem(force=lambda x, y, *z: (y, 0, *z))
    return lambda: solver(make(n), elements, problem), lambda flow: sum(flow.unknowns.values())


CASES = [  # the last size is near the memory limit
    ("structured triangles", structured, "P2/P1", [52, 166, 380]),
    ("unstructured triangles", unstructured, "P2/P1", [52, 166, 340]),
    ("squares", fl.unit_square, "T12", [26, 84, 118]),
    ("tetrahedra", fl.unit_cube, "P2/P1", [10, 14, 21]),
]


def run():
    heading("Mesh", "Elements", "Unknowns", "s", "Peak MB", "Power")
    for name, make, elements, sizes in CASES:
        runs = [race((stirred, make, n, elements), rounds=1)[0] for n in sizes]
        for time, peak, count in runs:
            growth = np.log([time / runs[0].seconds, count / runs[0].answer])
            power = f"{growth[0] / growth[1]:.2f}" if growth[1] else ""
            row(name, elements, f"{count:,}", f"{time:.2f}", f"{peak:.0f}", power)
