"""Solutions to the checked exercises of lesson 16, and plausible wrong answers."""

import numpy as np

import femlite as fl
from femlite.problems import circle, sphere_in_tube, sphere_mesh


def determinant(x, y, s):
    return 1 - 4 * s * (x + y)


def radial(x, y):
    return -x * y**3 / 2, -x * y**2


def spheroid(n, curved=True, revolved=True):
    mesh = sphere_mesh(n).curved("sphere", circle()) if curved else sphere_mesh(n)
    mesh = mesh.moved(lambda x, y: (2 * x, y))
    flow = fl.stokes(mesh.revolved() if revolved else mesh, "P2/P1", sphere_in_tube())
    return flow.force("sphere")[0] / (6 * np.pi)


def wider(R, n=16):
    """Exercise 16.5: the wall factor in a tube of radius R."""

    def stretched(t):
        beyond = np.maximum(abs(t) - 1, 0)
        return t + np.sign(t) * (R - 2) * np.minimum(beyond, beyond**2)

    mesh = sphere_mesh(n).moved(lambda x, y: (stretched(x), stretched(y)))
    flow = fl.stokes(mesh.curved("sphere", circle()).revolved(), "P2/P1", sphere_in_tube())
    return flow.force("sphere")[0] / (6 * np.pi)


SOLUTIONS = {"16.1": determinant, "16.2": radial, "16.3": spheroid(12)}

WRONG = {
    "16.1": [
        (lambda x, y, s: 0.5 * determinant(x, y, s), "identity"),
        (lambda x, y, s: determinant(x, y, -s), "sign"),
        (lambda x, y, s: (1 - 4 * s * x) * (1 - 4 * s * y), "off its diagonal"),
        (lambda x, y, s: determinant(x, y, s / 4), "must be 1 at"),
        (lambda x, y, s: 1 - 4 * s * x * y, "Differentiate"),
    ],
    "16.2": [
        (lambda x, y: (-2 * x * y**3 / 3, 0), "the plane's"),
        (lambda x, y: (x * y**3 / 2, x * y**2), "sign"),
        (lambda x, y: (-x * y**2, -2 * x * y), "integrate from"),
        (lambda x, y: (-x * y**3 / 2, -x * y**2 / 2), "twice the strain"),
        (lambda x, y: (-x * y**3 / 2, -3 * x * y**2), "rate of growth"),
    ],
    "16.3": [
        (6 * np.pi * SOLUTIONS["16.3"], "Divide"),
        (spheroid(8, revolved=False), "Revolve"),
        (spheroid(8, curved=False), "polygon"),
        (spheroid(4), "Refine"),
        (5.947, "Stretch only x"),
    ],
}
