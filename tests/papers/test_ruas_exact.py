"""The strains and the matrices A and A', against the paper's legible entries."""

import numpy as np
import pytest
import sympy

import femlite as fl
from femlite.papers import ruas

x, y, r = ruas.symbols()
T12, T15 = fl.element("T12"), fl.element("T15")


def entries(matrix):
    return {sympy.expand(entry) for entry in matrix} - {0}


def printed(text):
    return entries(sympy.sympify(text))


def coefficients(tensors, ratio):
    """A row for each tensor, with its polynomials' coefficients."""
    powers = [x**i * y**j for i in range(3) for j in range(3)]
    polys = [[sympy.Poly(sympy.sympify(c).subs(r, ratio), x, y) for c in t] for t in tensors]
    return np.array([[p.coeff_monomial(m) for p in t for m in powers] for t in polys], float)


@pytest.mark.parametrize("ratio", [1, 3])
def test_the_strains_span_those_of_q2(ratio):
    monomials = [x**i * y**j for i in range(3) for j in range(3)]
    velocities = [(m, 0 * m) for m in monomials] + [(0 * m, m) for m in monomials]
    true = [(f.diff(x), r * g.diff(y), (r * f.diff(y) + g.diff(x)) / 2) for f, g in velocities]
    true, rank = coefficients(true, ratio), np.linalg.matrix_rank
    assert rank(true) == 15
    for free, dimension in [(True, 12), (False, 15)]:
        ours = coefficients(ruas.strains(free), ratio)
        assert len(ours) == rank(ours) == dimension
        assert rank(np.vstack([true, ours])) == 15


def test_the_twelve_strains_have_a_trace_orthogonal_to_p1():
    for xx, yy, _ in ruas.strains():
        for q in (1, x, y):
            terms = sympy.Poly(q * (xx + yy), x, y).terms()
            mean = sum(c / ((i + 1) * (j + 1)) for (i, j), c in terms if i % 2 == j % 2 == 0)
            assert sympy.expand(mean) == 0


def test_a_has_the_printed_entries_and_determinant():
    legible = "[8/45, 8/225, 4*r/45, 16*r/225, 8*(r**2-1)/135, 8*(4-r**2)/135, 8*(1-r**2)/945]"
    assert printed(legible) <= entries(ruas.matrix("T12"))
    assert ruas.determinant("T12") == r**3 * (r**2 + 1) * sympy.Rational(2**37, 3**24 * 5**16 * 7)


def test_the_scanned_minus_sign_would_spoil_the_printed_determinant():
    A = ruas.matrix("T12").as_mutable()
    assert sympy.expand(A[9, 2] - 8 * (r**2 + 8) / 945) == 0
    assert A.subs(r, sympy.I).det() == 0
    A[9, 2] = 8 * (r**2 - 8) / 945
    assert A.subs(r, sympy.I).det() != 0


def test_a_prime_has_the_printed_entries_and_determinant():
    bubbles = list(T15.bubbles)
    bubbles[4], bubbles[9] = (lambda x, y: (y**2 - 0.2, 0, 0)), (lambda x, y: (0, x**2 - 0.2, 0))
    shifted = fl.StressElement("shifted", T15.base, bubbles)
    legible = "[4/9, 8/9, 4/45, 8/45, 8/225, 32/1575, 4*r/45, 8*r/225, 8*r/525, 32*r/1575]"
    assert entries(ruas.matrix(shifted, False)) == printed(legible) | printed("[8/525]")
    determinant = ruas.determinant("T15", False)
    assert (determinant / r**3).is_Rational and determinant != 0
    assert ruas.determinant(shifted, False) == determinant


def test_the_exact_matrix_agrees_with_quadrature():
    t, w = np.polynomial.legendre.leggauss(6)
    points = np.stack(np.meshgrid(t, t), axis=-1).reshape(-1, 2)
    at = sympy.lambdify((x, y, r), ruas.strains(False))
    strains = np.array([at(*point, 2.5) for point in points], float)  # (q, i, 3)
    weights = np.outer(w, w).ravel()
    A = np.einsum("q,qik,jqk,k->ij", weights, strains, T12.components(points), [1, 1, 2])
    assert np.array(ruas.matrix("T12", False, r=2.5), float) == pytest.approx(A, abs=1e-14)


@pytest.mark.parametrize(
    ("bubble", "factor", "ranks"),
    [
        (lambda x, y: (y**2, 0, 0), 7 * r**2 + 17, [12, 12]),
        (lambda x, y: (y**2, x**2, 0), r**2 - 1, [11, 12]),
        (lambda x, y: (x**2, -(y**2), 0), 0, [11, 11]),
    ],
)
def test_a_swapped_bubble_has_the_same_rank_exactly_and_numerically(bubble, factor, ranks):
    mine = fl.StressElement("mine", T12.base, [*T12.without(2).bubbles, bubble])
    assert (
        sympy.expand(ruas.determinant(mine)).as_poly(r).monic()
        == sympy.Poly(r**3 * factor, r).monic()
    )
    assert [ruas.local(mine, ratio).rank for ratio in (1, 2)] == ranks
    assert [ruas.matrix(mine, r=ratio).rank() for ratio in (1, 2)] == ranks


def test_mistakes_are_explained():
    with pytest.raises(fl.InputError, match="15 strains and 12 bubbles"):
        ruas.determinant("T12", divergence_free=False)
    with pytest.raises(fl.InputError, match="no bubble tensors"):
        ruas.matrix("Q2")
    with pytest.raises(fl.InputError, match="aspect ratio"):
        ruas.matrix("T12", r=-1)
    numeric = fl.StressElement(
        "mine", T12.base, [lambda x, y: (np.asarray(x).astype(complex), 0, 0)]
    )
    with pytest.raises(fl.InputError, match="no numpy function"):
        ruas.matrix(numeric)
