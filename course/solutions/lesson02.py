"""Solutions to the checked exercises of lesson 02, and plausible wrong answers."""

import numpy as np

import femlite as fl


def midpoint_value(a, b, mean):
    return (6 * mean - a - b) / 4


def dimensions(n):
    vertices, edges, triangles = (n - 1) ** 2, 3 * n**2 - 2 * n, 2 * n**2  # off the boundary
    example_1 = 2 * (vertices + edges + triangles) - (3 * triangles - 1)
    example_2 = 2 * edges - (triangles - 1)
    return example_1, example_2


def split(mesh, weights=(1 / 3, 1 / 3, 1 / 3)):
    points = np.vstack([mesh.points, np.array(weights) @ mesh.points[mesh.cells]])
    cells = []
    for centroid, (a, b, c) in enumerate(mesh.cells, start=len(mesh.points)):
        cells += [(a, b, centroid), (b, c, centroid), (c, a, centroid)]
    return fl.Mesh(points, cells)


SOLUTIONS = {"02.1": midpoint_value, "02.2": dimensions, "02.3": split}

WRONG = {
    "02.1": [
        (lambda a, b, mean: mean, "Simpson"),
        (lambda a, b, mean: 3 * mean - a - b, "has the mean 2, not 1"),
    ],
    "02.2": [
        (lambda n: tuple(d - 1 for d in dimensions(n)), "one short"),
        (lambda n: (dimensions(n)[0], 4 * n**2 + 4 * n + 1), "Example 2: Leave out"),
        (lambda n: (dimensions(n)[0], (n - 1) ** 2), "two velocity components"),
        (lambda n: (dimensions(n)[0] + 4 * n**2, dimensions(n)[1]), "three unknowns a triangle"),
    ],
    "02.3": [
        (lambda mesh: mesh.refine(), "should become 24"),
        (lambda mesh: split(mesh, (0.5, 0.25, 0.25)), "equal areas"),
    ],
}
