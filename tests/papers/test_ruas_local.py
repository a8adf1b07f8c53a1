"""The local constant and the operator of Propositions 1 and 3, against the assembled matrices."""

import numpy as np
import pytest
from scipy.linalg import eigh, null_space

import femlite as fl
from femlite import forms
from femlite.core.b_quadrature import gauss
from femlite.papers import ruas
from tests.core.helpers import shuffled, uneven

CASES = [("T12", True), ("T15", True), ("T15", False)]


def tau(x, y):
    return [[x**3 * y**4, (x - y) ** 5], [(x - y) ** 5, 1 - 9 * x**6]]


def by_eigenvalues(mesh, stress, divergence_free):
    blocks = fl.blocks(mesh, ("Q2", "P1disc", stress))
    own = slice(blocks.stress.first_bubble, None)
    strain = forms.strain(blocks.velocity)  # rational on a general cell, so take a fine rule
    E = forms.inner(strain, strain, gauss(mesh.cell, 21)).toarray()
    C, M = blocks.C.toarray()[own], blocks.M_stress.toarray()[own, own]
    Z = null_space(np.vstack([null_space(E, 1e-11).T, blocks.B.toarray() * divergence_free]))
    return np.sqrt(eigh(Z.T @ C.T @ np.linalg.solve(M, C) @ Z, Z.T @ E @ Z)[0])


@pytest.mark.parametrize(("stress", "free"), CASES)
def test_local_constants_agree_with_an_eigenproblem(stress, free):
    cell = ruas.local(stress, 3, free)
    assert cell.rank == cell.dimension == (12 if free else 15)
    expected = by_eigenvalues(fl.rectangle([0, 6], [0, 2]), stress, free)
    assert cell.cosines[::-1] == pytest.approx(expected)
    general = fl.Mesh([(0, 0), (3, 0.5), (2.5, 2), (0.5, 3)], [[0, 1, 2, 3]])
    expected = by_eigenvalues(general, stress, free)[0]
    assert ruas.local_constants(general, stress, free) == pytest.approx([expected], rel=1e-4)


def test_the_worst_velocity_of_too_few_bubbles_is_felt_by_none():
    for stress, free, rank in [(fl.element("T12").without(5), True, 11), ("T12", False, 12)]:
        cell = ruas.local(stress, 2, free)
        blocks = fl.blocks(cell.worst.mesh, ("Q2", "P1disc", stress))
        assert (cell.rank, cell.constant) == (rank, 0)
        assert cell.worst.strain.norm() == pytest.approx(1)
        assert abs(blocks.C @ cell.worst.coefficients)[12:].max() < 1e-12
    assert ruas.local(fl.element("T12").without(*range(12))).rank == 0
    assert {ruas.local(fl.element("T12").without(k)).rank for k in range(12)} == {11}


@pytest.mark.parametrize(("stress", "free"), CASES)
def test_the_operator_satisfies_7_or_13_for_the_assembled_velocities(stress, free):
    mesh = shuffled(uneven("quad"))
    tau_h, blocks = ruas.fortin(mesh, tau, stress, free), fl.blocks(mesh, stress)
    Z = null_space(blocks.B.toarray()) if free else np.eye(blocks.velocity.size)
    loads = forms.load(forms.strain(blocks.velocity), tau)
    assert tau_h.coefficients @ blocks.C @ Z == pytest.approx(loads @ Z, abs=1e-9)
    assert ruas.check_fortin(tau, tau_h, free).defect < 1e-10


@pytest.mark.parametrize(("stress", "free"), CASES)
def test_8_holds_for_tensors_that_oscillate_with_the_mesh(stress, free):
    bound = 1 + 1 / ruas.local(stress, 1, free).constant
    for n in (1, 3, 9):
        space = fl.Space(fl.unit_square(n), "Q2disc", "tensor")
        rough = fl.DiscreteField(space, np.random.default_rng(n).normal(size=space.size))
        defect, growth = ruas.check_fortin(
            rough, ruas.fortin(space.mesh, rough, stress, free), free
        )
        assert defect < 1e-12 and 0.5 < growth < bound


def test_the_defect_measures_what_is_lost():
    mesh = fl.unit_square(2)
    nothing = fl.as_field(mesh, np.zeros((2, 2)), (2, 2))
    assert ruas.check_fortin([[0, 1], [1, 0]], nothing) == pytest.approx((1, 0))
    assert ruas.check_fortin(np.eye(2), nothing).defect < 1e-12
    assert ruas.check_fortin(np.eye(2), nothing, False).defect == pytest.approx(1)


def test_mistakes_are_explained():
    mesh = fl.unit_square(2)
    with pytest.raises(fl.SingularError, match="miss a strain"):
        ruas.fortin(mesh, tau, "T12", divergence_free=False)
    with pytest.raises(fl.InputError, match="quadrilaterals"):
        ruas.fortin(fl.unit_square(2, "tri"), tau)
    with pytest.raises(fl.InputError, match="tau"):
        ruas.fortin(mesh, lambda x, y: (x, y, x))
    with pytest.raises(fl.InputError, match="tau is zero"):
        ruas.check_fortin(np.zeros((2, 2)), ruas.fortin(mesh, tau))
    for r in (0, -1, np.nan, 1e9, "2"):
        with pytest.raises(fl.InputError, match="aspect ratio"):
            ruas.local("T12", r)
