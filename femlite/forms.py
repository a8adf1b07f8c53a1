"""The words of a weak form, for `fl.solve`: `inner(grad(u), grad(v))` is (∇u, ∇v).

The same words give matrices when they are applied to spaces: `inner(grad(V), grad(V))`.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from .arrays import Array
from .checks import InputError, expect
from .core import i_forms, j_assembly, m_equations
from .core.b_quadrature import Rule
from .core.g_spaces import Space
from .core.h_fields import DiscreteField, dot
from .core.i_forms import Symbol, cell_size, normal
from .matrices import operands
from .matrices.operands import Operand, load, project, value

__all__ = [
    "Operand", "cell_size", "convection", "div", "dot", "grad", "inner", "load", "normal",
    "project", "strain", "value",
]  # fmt: skip


def grad(space: Any) -> Any:
    """∇, cell by cell, of an unknown, a test function, a field, or a space's basis functions.

    Entry [k, d] is ∂u_k / ∂x_d, so grad(u) @ w is w·∇u.
    """
    return operands.grad(space) if isinstance(space, Space) else i_forms.grad(space)


def div(space: Any) -> Any:
    """The divergence, of the same things."""
    return operands.div(space) if isinstance(space, Space) else i_forms.div(space)


def strain(space: Any) -> Any:
    """ε = (∇ + ∇ᵀ) / 2, of the same things."""
    return operands.strain(space) if isinstance(space, Space) else i_forms.strain(space)


def inner(
    test: Any, trial: Any, rule: Rule | str | None = None, facets: Any = None, *, on: Any = None
) -> Any:
    """∫ test · trial over the cells, or `on` a boundary part or a list of parts.

    In a weak form, the test function may be on either side, and the result is an integral.

    On spaces the result is a matrix, and the order matters: the first argument gives the rows. So
    the test space comes first, the reverse of how (u, v) is written: B = inner(value(Q), div(V)).

    `facets` is another name for `on`. Either also takes facet numbers, a mask, or rows of vertices.
    A facet inside the mesh counts once, with the mean of its two sides. `rule` is for cells only.
    """
    if on is not None and facets is not None:
        raise InputError("Give either on= or facets=: they are two names for one thing.")
    on = facets if on is None else on
    if any(isinstance(side, Operand | Space) for side in (test, trial)):
        return operands.inner(test, trial, rule, on)
    return i_forms.inner(test, trial, on=on, rule=rule)


def convection(
    w: DiscreteField, skew: bool = True, rule: Rule | None = None, open: Any = None
) -> csr_array:
    """N with N[i, j] = b(w, v_j, v_i), or b_s if `skew` (Raviart 3.1 and 3.6).

    b_s gets the term ∫ (w·n) u·v / 2 on the facets `open`: by default, wherever w crosses the
    boundary. With open=[] it has none, and N is skew-symmetric.
    """
    expect(w, DiscreteField, "w", "flow.velocity")
    u, v = (Symbol(w.space, "v" if test else "u", test, 0, w.space.size) for test in (False, True))
    form = m_equations.convection(w, u, v, skew, rule, _crossed(w) if open is None else open)
    return j_assembly.matrix(form.terms, w.space.size)


def _crossed(w: DiscreteField) -> Array:
    """The boundary facets with a node at which w·n is not zero."""
    V, mesh = w.space, w.mesh
    cells, local = mesh.sides(mesh.boundary_facets)
    nodal = w.coefficients.reshape(mesh.dim, -1)[:, V.nodes[cells]]  # (k, c, s)
    across = np.einsum("kcs,ck->cs", nodal, mesh.normals(cells, local)) * V.base.on_facet[local]
    if mesh.is_curved:  # the normal varies along an edge, so any velocity may cross it
        across = nodal.any(axis=0) * V.base.on_facet[local]
    return mesh.cell_facets[cells, local][across.any(axis=1)]
