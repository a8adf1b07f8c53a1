"""Time and memory as the problem grows, each size in a process of its own."""

import numpy as np
from scipy.spatial import Delaunay

import femlite as fl
from tests.benchmarks.timing import alone


def structured(n):
    return fl.unit_square(n, "tri")


def unstructured(n):
    """The Delaunay mesh of randomly moved points, turned so that no cut follows a grid line."""
    points = fl.distort(fl.unit_square(n), 1, "random").points
    turned = points @ [[0.8, 0.6], [-0.6, 0.8]]
    return fl.Mesh(turned, Delaunay(points).simplices)


def solve(mesh, elements):
    solver = fl.three_field if elements == "T12" else fl.stokes
    return solver(mesh, elements, fl.Problem(force=lambda x, y, *z: (y, 0, *z)))


CASES = [  # about 1, 10 and 100 times a lab's default number of unknowns, and then the limit
    ("structured triangles", structured, "P2/P1", [16, 52, 166, 236]),
    ("unstructured triangles", unstructured, "P2/P1", [16, 52, 166, 236]),
    ("squares", fl.unit_square, "T12", [8, 26, 84]),
    ("tetrahedra", fl.unit_cube, "P2/P1", [4, 9, 15]),
]


def run():
    print("| mesh | elements | unknowns | s | peak MB | exponent |\n" + "| --- " * 6 + "|")
    for name, make, elements, sizes in CASES:
        before = None
        for n in sizes:
            count = sum(space.size for space in fl.blocks(make(n), elements).spaces.values())
            call = f"{'fl.' * (make.__module__ != __name__)}{make.__name__}({n})"
            setup = f"from tests.benchmarks.scaling import *\nmesh = {call}"
            runs = [alone(setup, f"solve(mesh, {elements!r})") for _ in range(3)]
            seconds, memory = np.median(runs, axis=0)
            slope = (
                f"{np.log(seconds / before[1]) / np.log(count / before[0]):.2f}" if before else ""
            )
            print(
                f"| {name} | {elements} | {count:,} | {seconds:.2f} | {memory:.0f} | {slope} |",
                flush=True,
            )
            before = count, seconds
