"""Cook's membrane against the reference rise, and the numbers that lesson 10 quotes."""

import pytest

import femlite as fl
from femlite import labs


def test_refinement_reaches_the_reference_rise_unless_the_element_locks():
    lab = labs.cook()
    lab.run_study()
    assert lab.readout["rise, n = 64"] == pytest.approx(7.77, rel=0.005)
    assert lab.readout["locking rise, n = 64"] < 4.1


def test_the_numbers_of_the_lesson():
    lab = labs.cook(poisson=0.3)
    assert list(lab.readout.values()) == pytest.approx([8.5, 8.8], abs=0.05)
    for alpha, rise in [(0.0, 7.26), (1.0, 7.79)]:
        lab.set(poisson=0.4999, alpha=alpha)
        assert lab.readout["rise beside it"] == pytest.approx(rise, abs=0.005)
    lab.set(poisson=0.5, alpha=0.5)
    assert lab.readout["rise beside it"] == pytest.approx(7.50, abs=0.005)


@pytest.mark.parametrize(("n", "alpha"), [(8, 0.92), (4, 0.85)])
def test_the_alpha_that_hits_the_reference_rise_depends_on_the_mesh(n, alpha):
    problem, beta = fl.problems.cook_membrane()
    flow = fl.three_field(fl.problems.cook_mesh(n), "Zhou", problem, alpha, beta)
    assert flow.velocity(48, 60)[1] == pytest.approx(7.77, abs=0.01)
