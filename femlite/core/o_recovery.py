"""Zhou's post-processing (section 2): one polynomial on each macro-element, from four cells' data.

A polynomial on a macro-element is one of the same kind on each of its cells. So the results are
fields on the same mesh, and can be compared with the raw ones.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..checks import InputError, expect, warn
from ..meshes.macros import find_macros
from ..results.flow import Flow
from .a_cells import QUAD
from .b_quadrature import gauss
from .d_points import Points, in_cells
from .e_elements import Element
from .f_catalogue import Q1DISC, Q2
from .g_spaces import Space
from .h_fields import DiscreteField, Field


def _in_macro(field: Field, x: Array) -> Array:
    """Reference points x[q, d] of each cell, in the reference square of its macro-element."""
    expect(field, Field, "The argument", "flow.velocity or fl.as_field(mesh, f)")
    macros = find_macros(field.mesh)
    # As complex numbers: turn the cell until its outer corner is the macro-element's, then shrink.
    z = (x @ [1, 1j]) * 1j ** (macros.place - macros.turn)[:, None]
    z = (z + (QUAD.vertices @ [1, 1j])[macros.place, None]) / 2
    return np.stack([z.real, z.imag], axis=-1)  # (c, q, d)


def _fit(field: Field, space: Space, functionals: Array, data: Array) -> DiscreteField:
    """On each macro-element, the polynomial of the space's element that reproduces the data.

    functionals[c, q, s] is functional q of cell c applied to the macro-element's basis function s,
    and data[c, q, ...] is that functional applied to the field.
    """
    macros, element = find_macros(field.mesh), space.base
    matrix = functionals[macros.cells].reshape(len(macros.cells), -1, element.size)
    values = data[macros.cells].reshape(*matrix.shape[:2], -1)
    rhs = values[..., space.entries]  # (m, functional, k)
    transposed = matrix.swapaxes(1, 2)  # a vertex that cells share gives the same equation again
    polynomials = np.linalg.solve(transposed @ matrix, transposed @ rhs)  # (m, s, k)
    local = element.basis(_in_macro(field, element.nodes)) @ polynomials[macros.owner]
    coefficients = np.zeros(space.size)
    coefficients[space.dofs] = local.swapaxes(1, 2).reshape(len(local), -1)
    return DiscreteField(space, coefficients, field.name)


def _space(field: Field, element: Element) -> Space:
    return Space(field.mesh, element, ["scalar", "vector", "tensor"][len(field.shape)])


def I_h(field: Field) -> DiscreteField:
    """The biquadratic interpolant of the values at each macro-element's nine vertices."""
    at_vertices = Q2.basis(_in_macro(field, QUAD.vertices))
    return _fit(field, _space(field, Q2), at_vertices, field.at(Points(field.mesh, QUAD.vertices)))


def J_h(field: Field) -> DiscreteField:
    """On each macro-element, the bilinear function with the same four cell means (Zhou 23)."""
    rule = gauss(QUAD, 2)
    basis = Q1DISC.basis(_in_macro(field, rule.points))
    weights = np.concatenate([points.weights for points in in_cells(field.mesh, rule)])
    return _fit(field, _space(field, Q1DISC), weights[:, None] @ basis, field.cell_integrals())


def recover(flow: Flow) -> Flow:
    """I_h u_h, J_h p_h and J_h σ_h: for Zhou's element, one order more accurate (his Theorem)."""
    expect(flow, Flow, "flow", "fl.three_field(mesh, 'Zhou', problem, alpha=0.5)")
    if flow.raw is not None:
        raise InputError("This flow has been recovered already; the one before is flow.raw.")
    u, p = I_h(flow.velocity), J_h(flow.pressure)
    sigma = J_h(flow.stress) if hasattr(flow, "stress") else None
    if flow.velocity.degree > 1:
        warn(
            f"Recovery keeps only vertex values and cell means, so it makes {flow.name} less "
            "accurate. It is meant for a Q1 velocity, as in 'Zhou'."
        )
    return replace(
        flow, name=f"{flow.name} recovered", velocity=u, pressure=p, stress=sigma, raw=flow
    )
