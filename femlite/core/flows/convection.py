"""The convective term of the Navier-Stokes equations, and its derivative.

plain  b(w, u, v) = (w·∇u, v)                                  Raviart (3.1)
skew   b_s(w, u, v) = (b(w, u, v) - b(w, v, u)) / 2            Raviart (3.6)

Integration by parts shows that b_s lacks ∫ (w·n) u·v / 2 over the boundary. That is zero on the
paper's walls; on `open` facets it is put back, or the outflow condition would be wrong.
"""

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Array
from ..discrete.assembly import Operand, inner, value
from ..discrete.fields import DiscreteField
from ..discrete.matrices import by_component
from ..geometry.points import Points
from ..geometry.quadrature import Rule


def convection(
    w: DiscreteField, skew: bool = True, rule: Rule | None = None, open: Array | None = None
) -> csr_array:
    """N with N[i, j] = b(w, v_j, v_i), or b_s if `skew`."""
    V = w.space.scalar

    def along(points: Points) -> Array:  # w·∇φ
        return np.einsum("cqd,csqd->csq", w.at(points), V.gradients(points))

    def across(points: Points) -> Array:  # (w·n) φ / 2
        return np.einsum("cqd,cd->cq", w.at(points), points.normals)[:, None] * V.values(points) / 2

    N = inner(value(V), Operand(V, along, w.degree + V.base.gradient_degree), rule)
    if skew:
        N = (N - N.T) / 2
        if open is not None and open.size:
            N = N + inner(value(V), Operand(V, across, 2 * w.degree), facets=open)
    return by_component(w.space, N)


def convection_derivative(
    u: DiscreteField, skew: bool = True, rule: Rule | None = None, open: Array | None = None
) -> csr_array:
    """D with D[i, j] = b(v_j, u, v_i), or b_s: what Newton's method adds to Picard's matrix."""
    V, gradient = u.space, u.gradient

    def tested(points: Points) -> Array:
        """For v = φ e_k, the vector that v_j is multiplied by: φ ∇u_k, or (φ ∇u_k - u_k ∇φ) / 2."""
        slopes = gradient.at(points).swapaxes(1, 2)[:, :, None]  # (c, k, 1, q, d)
        terms = V.base.values(points)[:, None, :, :, None] * slopes  # (c, k, s, q, d)
        if skew:
            values = u.at(points).swapaxes(1, 2)[:, :, None, :, None]
            terms = (terms - values * V.base.gradients(points)[:, None]) / 2
        return terms.reshape(len(terms), -1, *terms.shape[3:])

    def across(points: Points) -> Array:  # (u·v) n / 2
        dots = np.einsum("cqk,ciqk->ciq", u.at(points), V.values(points))
        return dots[..., None] * points.normals[:, None, None] / 2

    D = inner(Operand(V, tested, u.degree + gradient.degree), value(V), rule)
    if skew and open is not None and open.size:
        D = D + inner(Operand(V, across, 2 * u.degree), value(V), facets=open)
    return D
