"""The interpolants of Zhou's section 2. Each takes a scalar, vector or symmetric tensor field."""

from dataclasses import replace
from typing import Any

import numpy as np

from femlite.arrays import Array
from femlite.checks import InputError, expect
from femlite.checks.geometry import check_plain
from femlite.core.c_mesh import Mesh
from femlite.core.d_points import Points
from femlite.core.g_spaces import Space
from femlite.core.h_fields import DiscreteField, Field, as_field
from femlite.core.o_recovery import I_h, J_h
from femlite.meshes.macros import find_macros


def _space(field: Field, element: str) -> Space:
    expect(field, Field, "The argument", "flow.pressure or fl.as_field(mesh, f)")
    return Space(field.mesh, element, ["scalar", "vector", "tensor"][len(field.shape)])


def _with_values(space: Space, values: Array, name: str) -> DiscreteField:
    """The function of the space that has values[c, s, ...] at node s of cell c."""
    if (
        space.kind == "tensor"
        and abs(values - values.swapaxes(2, 3)).max() > 1e-9 * abs(values).max()
    ):
        raise InputError("The tensor must be symmetric. Take its entries one by one, as f[0, 1].")
    local = values.reshape(*values.shape[:2], -1)[:, :, space.entries]  # (c, s, k)
    coefficients = np.zeros(space.size)
    coefficients[space.dofs] = local.swapaxes(1, 2).reshape(len(local), -1)
    return DiscreteField(space, coefficients, name)


def _cell_means(field: Field) -> Array:  # (c, ...)
    return (field.cell_integrals().T / field.mesh.volumes).T


def i_h(field: Field) -> DiscreteField:
    """The function that is bilinear on each cell and has the field's values at the vertices."""
    space = _space(field, "Q1")
    return _with_values(space, field.at(Points(field.mesh, space.base.nodes)), field.name)


def j_tilde_h(field: Field) -> DiscreteField:
    """The field's mean on each cell."""
    return _with_values(_space(field, "Q0"), _cell_means(field)[:, None], field.name)


def j_h(field: Field) -> DiscreteField:
    """The cell means less each macro-element's checkerboard: a function of the space (3).

    On rectangles this is the L² projection onto that space.
    """
    space = _space(field, "Q0")
    means, macros = _cell_means(field), find_macros(field.mesh)
    signs = np.array([1, -1, 1, -1])
    amplitude = np.einsum("k,mk...->m...", signs, means[macros.cells]) / 4  # Zhou's α_e
    checkerboard = np.einsum("c,c...->c...", signs[macros.place], amplitude[macros.owner])
    return _with_values(space, (means - checkerboard)[:, None], field.name)


def _derivative(mesh: Mesh, w: Any, directions: str = "") -> Field:
    """A derivative of a sympy expression in x and y, such as "xyy", to be integrated finely."""
    import sympy

    expect(mesh, Mesh, "mesh", "fl.unit_square(8)")
    check_plain(mesh, "Zhou's analysis")
    if not isinstance(w, sympy.Expr) or {str(s) for s in w.free_symbols} - {"x", "y"}:
        raise InputError("Give w as a sympy expression in x and y, such as sympy.exp(x * y).")
    symbols = {name: sympy.Symbol(name, real=True) for name in "xy"}
    w = w.xreplace({s: symbols[str(s)] for s in w.free_symbols})
    for direction in directions:
        w = w.diff(symbols[direction])
    return replace(as_field(mesh, sympy.lambdify(list(symbols.values()), w)), degree=11)


def identities(mesh: Mesh, w: Any) -> tuple[Array, Array]:
    """The left and right sides of (10) and (11) for a sympy expression w, each as (cell, 2):

    ∫ ∂x (w - i_h w) = ∫ F ∂x ∂y² w,    F = ((y - y_K)² - (height / 2)²) / 2,
    ∫ ∂y (w - i_h w) = ∫ E ∂y ∂x² w,    E = ((x - x_K)² - (width / 2)²) / 2.
    """
    slopes = i_h(_derivative(mesh, w)).gradient
    corners = mesh.points[mesh.cells]  # (c, v, d)
    centre, size = corners.mean(axis=1), np.ptp(corners, axis=1)
    if not np.allclose(size.prod(axis=1) / mesh.volumes, 1):
        raise InputError("(10) and (11) are for cells along the axes. Use fl.rectangle(xs, ys).")

    def sides(d: int) -> list[Array]:
        along, across = "xy"[d], "yx"[d]
        third = _derivative(mesh, w, along + 2 * across)

        def weighted(points: Points) -> Array:
            c = points.cells
            E_and_F = ((points.x - centre[c, None]) ** 2 - (size[c, None] / 2) ** 2) / 2
            return E_and_F[..., 1 - d] * third.at(points)

        left = _derivative(mesh, w, along) - slopes[d]
        return [left.cell_integrals(), replace(third, at=weighted).cell_integrals()]

    left, right = np.stack([sides(0), sides(1)], axis=-1)
    return left, right


def operator_errors(mesh: Mesh, w: Any) -> dict[str, float]:
    """For a sympy expression w, the norms that (8) and (25) bound by c h², and that (24) makes 0.

    "(8)"       ‖j_h w - j̃_h w‖
    "(24) I_h"  ‖I_h i_h w - I_h w‖      "(24) J_h"  ‖J_h j̃_h w - J_h w‖
    "(25) I_h"  ‖∇(I_h w - w)‖           "(25) J_h"  ‖J_h w - w‖
    """
    f = _derivative(mesh, w)
    quadratic, linear, means = I_h(f), J_h(f), j_tilde_h(f)
    slopes = [(quadratic.gradient[d] - _derivative(mesh, w, "xy"[d])).norm() for d in range(2)]
    return {
        "(8)": (j_h(f) - means).norm(),
        "(24) I_h": (I_h(i_h(f)) - quadratic).norm(),
        "(24) J_h": (J_h(means) - linear).norm(),
        "(25) I_h": float(np.linalg.norm(slopes)),
        "(25) J_h": (linear - f).norm(),
    }
