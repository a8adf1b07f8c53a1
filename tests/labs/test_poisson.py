"""The Poisson lab against theory, and the numbers that lesson 00 quotes."""

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import femlite as fl
from femlite import forms, labs


@pytest.fixture(scope="module")
def opened():
    return labs.poisson()


def errors(lab, **values):
    lab.set(**{"n": 8, "element": "P1", "waves": 2, "walls": True} | values)
    return np.array([lab.readout["‖u − uₕ‖"], lab.readout["‖∇(u − uₕ)‖"]])


@pytest.mark.parametrize(("element", "k"), [("P1", 1), ("P2", 2), ("CR", 1), ("Q1", 1), ("Q2", 2)])
def test_degree_k_has_the_orders_k_plus_one_and_k(opened, element, k):
    orders = np.log2(errors(opened, element=element) / errors(opened, element=element, n=16))
    assert orders == pytest.approx([k + 1, k], abs=0.06)


def test_p2_beats_p1_with_as_many_unknowns(opened):
    assert errors(opened) == pytest.approx([0.046, 1.00], rel=0.01)
    assert errors(opened, n=16) == pytest.approx([0.012, 0.51], rel=0.01)
    assert opened.readout["free unknowns"] == 15**2
    assert errors(opened, element="P2")[1] == pytest.approx(0.12, rel=0.01)
    assert opened.readout["free unknowns"] == 15**2


def test_a_wave_that_vanishes_at_every_node_is_missed(opened):
    assert errors(opened, waves=8)[0] == pytest.approx(0.5, abs=0.005)  # which is ‖u‖
    assert errors(opened, waves=8, n=32)[0] == pytest.approx(0.03, abs=0.005)


@pytest.mark.parametrize(
    ("element", "walls", "words"),
    [("P1", False, "everywhere"), ("P1disc", True, f"each of {2 * 6**2} cells")],
)
def test_a_singular_matrix_is_explained(opened, element, walls, words):
    opened.set(n=8, element=element, walls=walls)
    assert words in opened.explanation and not opened.readout


@pytest.mark.parametrize(("power", "orders"), [(1, [2.2, 1.2]), (2, [3.0, 2.0])])
def test_grading_restores_the_orders_of_p2_for_a_rough_solution(power, orders):
    pi = np.pi
    u = lambda x, y: (x**1.6 - x**2.6) * np.sin(pi * y)
    f = lambda x, y: pi**2 * u(x, y) - (0.96 * x**-0.4 - 4.16 * x**0.6) * np.sin(pi * y)
    slope = lambda x, y: (
        (1.6 * x**0.6 - 2.6 * x**1.6) * np.sin(pi * y),
        pi * (x**1.6 - x**2.6) * np.cos(pi * y),
    )
    found = []
    for n in (32, 64):
        t = np.linspace(0, 1, n + 1)
        V = fl.Space(fl.rectangle(t**power, t, "tri"), "P2")
        A, U = forms.inner(forms.grad(V), forms.grad(V)), np.zeros(V.size)
        free = np.flatnonzero(abs(V.positions - 0.5).max(axis=1) < 0.5 - 1e-12)
        U[free] = spsolve(A[free][:, free], forms.load(V, f)[free])
        u_h = fl.DiscreteField(V, U)
        found.append(np.array([(u_h - u).norm(), (u_h.gradient - slope).norm()]))
    assert np.log2(found[0] / found[1]) == pytest.approx(orders, abs=0.05)


def test_thin_right_angled_triangles_still_interpolate_to_order_one():
    def u(x, y):
        return np.sin(2 * np.pi * x) * np.sin(np.pi * y)

    def gradient(x, y):
        a, b = 2 * np.pi * x, np.pi * y
        return 2 * np.pi * np.cos(a) * np.sin(b), np.pi * np.sin(a) * np.cos(b)

    def error(n):
        thin = fl.rectangle(np.linspace(0, 1, n**2 + 1), np.linspace(0, 1, n + 1), "tri")
        return (fl.Space(thin, "P1").interpolate(u).gradient - gradient).norm()

    assert np.log2(error(8) / error(16)) == pytest.approx(1, abs=0.05)
