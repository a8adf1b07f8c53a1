"""Solutions to the checked exercises of lesson 00, and plausible wrong answers."""

import numpy as np

LOCAL = (np.ones((3, 3)) + np.eye(3)) / 12


def p2_nodes(n):
    return (2 * n + 1) ** 2


def corner_function(x, y):
    return (1 - x - y) * (1 - 2 * x - 2 * y)


def mass_matrix(points, cells, local=LOCAL):
    M = np.zeros((len(points), len(points)))
    for corners in cells:
        area = abs(np.linalg.det(np.column_stack([np.ones(3), points[corners]]))) / 2
        M[np.ix_(corners, corners)] += area * local
    return M


def vandermonde(nodes):
    return np.array([[1, x, y, x * y] for x, y in nodes])


def coefficients(nodes):
    return np.linalg.inv(vandermonde(nodes))


def _misassembled(points, cells, keep, equal):
    M = np.zeros((len(points), len(points)))
    for corners in cells:
        block = np.ix_(corners, corners)
        own = mass_matrix(points, [corners])[block]
        M[block] = keep * M[block] + (LOCAL / len(cells) if equal else own)
    return M


SOLUTIONS = {"00.1": p2_nodes, "00.2": corner_function, "00.3": mass_matrix, "00.6": coefficients}

WRONG = {
    "00.1": [
        (lambda n: (n + 1) ** 2, "Those are the vertices"),
        (lambda n: 12 * n**2, "neighbours share them"),
        (lambda n: (n + 1) ** 2 + 2 * n * (n + 1), "diagonals included"),
    ],
    "00.2": [
        (lambda x, y: 1 - x - y, "At the node (0.5, 0)"),
        (lambda x, y: (1 - x - y) * (0.5 - x - y), "Scale it"),
        (lambda x, y: (1 - x - y) * corner_function(x, y), "not a quadratic"),
    ],
    "00.3": [
        (lambda points, cells: 2 * mass_matrix(points, cells), "half of"),
        (lambda points, cells: mass_matrix(points, cells, np.eye(3) / 6), "is diagonal"),
        (lambda points, cells: mass_matrix(points, cells, LOCAL / 2), "add up to the area"),
        (lambda points, cells: mass_matrix(points, cells, np.ones((3, 3)) / 9), "a twelfth off it"),
        (lambda points, cells: _misassembled(points, cells, keep=1, equal=True), "differ in size"),
        (lambda points, cells: _misassembled(points, cells, keep=0, equal=False), "`+=`"),
    ],
    "00.6": [
        (vandermonde, "one step further"),
        (lambda nodes: coefficients(nodes).T, "transpose"),
        (lambda nodes: coefficients(nodes[:, ::-1]), "in the order"),
    ],
}
