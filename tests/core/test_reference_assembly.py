"""Assembly from tables on the reference cell gives what the core's assembly gives."""

import numpy as np
import pytest

import femlite as fl
from femlite.core import j_assembly
from femlite.forms import cell_size, div, dot, grad, inner, strain
from femlite.matrices import reference


def everything(u, p, sigma, v, q, tau):
    e = strain(u)
    return (
        inner((1 + dot(e, e)) ** -0.2 * e + sigma, strain(v))
        + inner(grad(u) @ u, v)
        - inner(grad(v) @ u, u)
        + inner(sigma + grad(sigma) @ u - 2 * e, tau + cell_size * (grad(tau) @ u))
        - inner(p, div(v))
        + inner(div(u) + (lambda x, y, *z: 1 + x * y) * p, q)
        + inner(grad(p), grad(q))
        + inner(dot(u, u) * u, v, on="top")
    )


def bulge(x, y):
    return x, 1 + 0.2 * x * (1 - x)


MESHES = {
    "triangles": (fl.distort(fl.unit_square(3, "tri"), 0.5, "random"), "P2/P1disc/P1"),
    "nonconforming": (fl.unit_square(3, "tri"), "CR/P0/P1disc"),
    "parallelograms": (fl.distort(fl.unit_square(2), 0.5, "shear"), "Q2/P1disc/Q1"),
    "quadrilaterals": (fl.distort(fl.unit_square(3), 0.5, "random"), "Q2/P1disc/Q2"),
    "bubbles": (fl.unit_square(2), "T12"),
    "curved": (fl.unit_square(3, "tri").curved("top", bulge), "P2/P1/P1"),
    "revolved": (fl.unit_square(2).revolved(), "Q2/Q1/Q1"),
    "tetrahedra": (fl.unit_cube(1), "P2/P1/P1"),
}


@pytest.mark.parametrize("name", MESHES)
def test_every_kind_of_term_and_mesh(name):
    system = fl.System(*MESHES[name], everything, fl.Problem(traction={"top": 0}))
    rng = np.random.default_rng(0)
    for x in None, *rng.normal(size=(2, system.size)):  # the last reuses the matrix's pattern
        for part in "vector", "matrix":
            plain, quick = (
                getattr(way, part)(system._terms, system.size, x) for way in (j_assembly, reference)
            )
            assert abs(quick - plain).max() <= 1e-13 * abs(plain).max()
