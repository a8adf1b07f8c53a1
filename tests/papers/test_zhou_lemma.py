"""The steps in the proof of Zhou's Lemma, one by one, and the bound (33) on I_h."""

import numpy as np
import pytest
import sympy
from scipy.linalg import eigvalsh
from scipy.sparse.linalg import spsolve

import femlite as fl
from femlite import forms
from femlite.matrices.operands import symmetric
from femlite.papers import zhou

x, y = sympy.symbols("x y")


def test_7_the_checkerboard_of_a_macro_element():
    """Zero for a linear function, and h² ∂x∂y w / 4 to leading order, for cells of side h."""

    def amplitude(w, h):
        field = fl.as_field(fl.rectangle([-h, 0, h], [-h, 0, h]), w)
        return (zhou.j_tilde_h(field) - zhou.j_h(field))(h / 2, h / 2)

    assert abs(amplitude(lambda x, y: 1 + 2 * x - 3 * y, 1)) < 1e-14
    assert amplitude(lambda x, y: np.exp(x + 2 * y), 0.01) == pytest.approx(0.01**2 / 2, rel=1e-3)


def test_identities_15_and_16_in_exact_arithmetic():
    """On the cell [-2, 2] x [-1, 1], for a general w of degree 4 in each variable."""
    terms = [x**i * y**j for i in range(5) for j in range(5)]
    w = sum(c * term for c, term in zip(sympy.symbols("c:25"), terms, strict=True))
    phi, E, F = 1 + 2 * x + 3 * y + 5 * x * y, (x**2 - 4) / 2, (y**2 - 1) / 2
    corners = [(s, t) for s in (-1, 1) for t in (-1, 1)]
    nodal = sum(w.subs({x: 2 * s, y: t}) * (2 + s * x) * (1 + t * y) / 8 for s, t in corners)

    def integral(f):
        moment = lambda k, a: sympy.Rational(2 * a ** (k + 1), k + 1) * (1 - k % 2)
        return sum(c * moment(i, 2) * moment(j, 1) for (i, j), c in sympy.Poly(f, x, y).terms())

    error, w_xx, w_xyy = (w - nodal).diff(x), w.diff(x, x), w.diff(x, y, y)
    phi_x, phi_y, phi_xy = phi.diff(x), phi.diff(y), phi.diff(x, y)
    on_edges = E * phi_x * w_xx  # a line integral is half the integral over this cell of height 2
    on_edges = (on_edges.subs(y, 1) - on_edges.subs(y, -1)) / 2
    for left, right in [
        (error * y, F * y * w_xyy / 3),
        (error * x, -E * w_xx),
        (error * phi_x, F * w_xyy * (phi_x - 2 * y * phi_xy / 3)),
        (error * phi_y, -on_edges + E * phi_x * w_xx.diff(y) + F * (phi_y - x * phi_xy) * w_xyy),
    ]:
        assert integral(left) != 0
        assert sympy.expand(integral(left) - integral(right)) == 0


def dual_norms(n):
    flow = fl.three_field(fl.unit_square(n), "Zhou", zhou.vortex(), 0.5)
    u, gradient, p, sigma = zhou.exact_fields(flow)
    b, nodal = fl.blocks(flow.mesh, "Zhou"), zhou.i_h(u)
    strain = gradient.map(symmetric) - nodal.strain
    dual = lambda r, gram: np.sqrt(r @ spsolve(gram.tocsc(), r))
    over_v = lambda test, f: dual(forms.load(test(b.velocity), f)[b.free], b.E[b.free][:, b.free])
    return {
        "(12)": dual(forms.load(b.pressure, nodal.divergence), b.M),
        "(13)": dual(forms.load(b.stress, strain), b.M_stress),
        "(14)": over_v(forms.strain, strain),
        "(18)": over_v(forms.div, p - zhou.j_tilde_h(p)),
        "(19)": over_v(forms.strain, sigma - zhou.j_tilde_h(sigma)),
        "(20)": over_v(forms.div, p - zhou.j_h(p)),
        "(21)": abs(forms.load(b.stress, sigma - zhou.j_tilde_h(sigma))).max()
        + abs(forms.load(b.pressure, p - zhou.j_tilde_h(p))).max(),
    }


def test_each_estimate_from_12_to_20_has_order_two_and_21_is_exact():
    coarse, fine = dual_norms(16), dual_norms(32)
    assert fine.pop("(21)") < 1e-10
    for name in fine:
        assert np.log2(coarse[name] / fine[name]) > 1.85, name


def test_33_I_h_enlarges_a_gradient_by_a_bounded_factor():
    """One macro-element decides it for every mesh of squares."""
    space = fl.Space(fl.unit_square(2), "Q1")
    images = [zhou.I_h(fl.DiscreteField(space, e)) for e in np.eye(space.size)[1:]]
    stiffness = lambda V: forms.inner(forms.grad(V), forms.grad(V)).toarray()
    T = np.array([image.coefficients for image in images])
    factors = np.sqrt(eigvalsh(T @ stiffness(images[0].space) @ T.T, stiffness(space)[1:, 1:]))
    assert factors.max() == pytest.approx(1.554, abs=1e-3)
    fine = fl.Space(fl.unit_square(8), "Q1")
    rough = fl.DiscreteField(fine, np.random.default_rng(0).normal(size=fine.size))
    assert zhou.I_h(rough).gradient.norm() < factors.max() * rough.gradient.norm()


@pytest.mark.parametrize("kind", ["alternating", "random widths"])
def test_the_edge_integrals_cancel_on_rectangles_that_are_not_almost_uniform(kind):
    """Summed over the mesh, (16) and the identity before (18) hold without their edge terms."""
    mesh = zhou.macro_mesh(6, kind, 0.8)
    field = lambda f: fl.as_field(mesh, f)
    phi = zhou.i_h(field(lambda x, y: x * (1 - x) * y * (1 - y) * np.sin(40 * x * y))).gradient
    E, F = ((f - zhou.i_h(f)) / 2 for f in (field(lambda x, y: x**2), field(lambda x, y: y**2)))
    p, w = field(lambda x, y: x**2 * y**2), field(lambda x, y: x**3 * y)
    w_x, w_xxy = field(lambda x, y: 3 * x**2 * y), field(lambda x, y: 6 * x)  # and w_xyy = 0
    for left, right in [
        ((p - zhou.j_tilde_h(p)) * phi[0], F * field(lambda x, y: 4 * x * y) * phi[1]),
        ((w_x - zhou.i_h(w).gradient[0]) * phi[1], E * w_xxy * phi[0]),
    ]:
        assert abs(left.integral()) > 1e-6
        assert left.integral() == pytest.approx(right.integral(), rel=1e-9)
