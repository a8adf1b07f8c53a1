"""The checks of lesson 16, curved cells and axisymmetric flow."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

import femlite as fl
from femlite.exercises import expect


@expect.exercise("16.1")
def _dented(answer: Any) -> str:
    determinant = expect.function(answer)
    points = np.array([(0.2, 0.5), (0.6, 0.1), (0.3, 0.3)])
    triangle = fl.Mesh([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)], {"side": [(1, 2)]})
    for s in (0.0, 0.1, 0.2):
        mesh = triangle.curved("side", lambda x, y, s=s: (x - 4 * s * x * y, y - 4 * s * x * y))
        J = np.broadcast_to(fl.Points(mesh, points).jacobian[0], (3, 2, 2))
        true = np.linalg.det(J)
        found = np.array([expect.number(determinant(*x, s), "det J") for x in points])
        if expect.close(found, true):
            continue
        expect.require(s > 0, "With s = 0 the map is the identity, whose determinant is 1.")
        expect.require(not expect.close(found, 2 - true), "Mind the sign: the node moves inwards.")
        expect.require(
            not expect.close(found, J[:, 0, 0] * J[:, 1, 1]),
            "That is the product of the diagonal. J has entries off its diagonal too.",
        )
        expect.require(
            not expect.close(found - 1, (true - 1) / 4),
            "The node's basis function must be 1 at (1/2, 1/2), so it is 4 x̂ ŷ.",
        )
        raise expect.Hint(
            f"At s = {s} that is not det J. The map is the identity plus the node's move, "
            "(−s, −s), times the node's basis function. Differentiate each of its components."
        )
    return "For which s does it first reach zero, and where?"


@expect.exercise("16.2")
def _radial(answer: Any) -> str:
    function = expect.function(answer)
    points = [(0.3, 0.7), (1.2, 0.4), (0.8, 1.5)]
    radial, hoop = np.array(
        [expect.array(function(*x), (2,), "the pair (u_y, hoop stress)") for x in points]
    ).T
    x, y = np.array(points).T
    slope = 2 * x * y**2  # ∂u_x/∂x
    expect.require(
        not expect.close(radial, -slope * y / 3),
        "That u_y is the plane's. About an axis the divergence has a third term, u_y / y.",
    )
    expect.require(
        not expect.close(radial, slope * y / 4),
        "Mind the sign: where u_x speeds up along x, fluid must come in towards the axis.",
    )
    expect.require(
        expect.close(radial, -slope * y / 4),
        "That velocity is not divergence-free with u_y = 0 on the axis. Write the last two terms "
        "of div u as (1/y) ∂(y u_y)/∂y, and integrate from y = 0.",
    )
    expect.require(
        not expect.close(hoop, radial / y), "u_y is right. The stress is twice the strain."
    )
    expect.require(
        expect.close(hoop, 2 * radial / y),
        "u_y is right. The hoop strain is the ring's rate of growth over its length, u_y / y.",
    )
    return "The hoop stress is finite on the axis, though its formula divides by y."


@cache
def _spheroid_drag(revolved: bool) -> float:
    mesh = fl.problems.sphere_mesh(16 if revolved else 8, "quad")
    mesh = mesh.curved("sphere", fl.problems.circle()).moved(lambda x, y: (2 * x, y))
    flow = fl.stokes(mesh.revolved() if revolved else mesh, "Q2/Q1", fl.problems.sphere_in_tube())
    return float(flow.force("sphere")[0])


@expect.exercise("16.3")
def _spheroid(answer: Any) -> str:
    factor = expect.number(answer)
    drag = _spheroid_drag(True)
    error = factor - drag / (6 * np.pi)
    if abs(error) <= 0.002:
        return "Twice as long as the sphere, it has 1.6 times the drag."
    expect.require(not expect.close(factor, drag, 0.02), "That is the drag. Divide it by 6π.")
    expect.require(
        not expect.close(factor, _spheroid_drag(False) / (6 * np.pi), 0.02),
        "That is a flow in the plane, past half an ellipse. Revolve the mesh.",
    )
    expect.require(
        not -0.15 < error < 0,
        "A little too small, as for a polygon inside the body. Curve the mesh before you "
        "stretch it, while the body is still a circle.",
    )
    expect.require(not 0 < error < 0.3, "A little too large. Refine the mesh until it settles.")
    raise expect.Hint(
        "Stretch only x, by 2, and solve `sphere_in_tube()` on the curved and revolved mesh."
    )
