"""The Reynolds lab: the published values, and what lesson 03 says of it."""

import pytest

from femlite import labs

U, V = "distance in uₓ", "distance in uᵧ"


def test_the_fine_run_meets_the_published_values():
    lab = labs.reynolds()
    lab.run_study()
    assert (round(lab.readout[U], 3), round(lab.readout[V], 3)) == (0.005, 0.009)
    lab.set(reynolds=1000)
    lab.run_study()
    assert max(lab.readout[U], lab.readout[V]) < 0.001


def test_the_vortex_has_ghias_strength():
    assert labs.reynolds().readout["least stream function"] == pytest.approx(-0.1034, abs=1e-3)


def test_method_and_start_change_the_steps_and_not_the_flow():
    lab, steps = labs.reynolds(reynolds=1000), {}
    distance = lab.readout[U]
    for method in ["newton", "picard"]:
        for start in ["a lower Re", "Stokes flow"]:
            lab.set(method=method, start=start)
            steps[method, start] = lab.readout["steps"]
            assert lab.readout[U] == pytest.approx(distance, abs=1e-6)
    assert steps["newton", "a lower Re"] == 6 and steps["newton", "Stokes flow"] > 12
    assert (
        30 < steps["picard", "a lower Re"] == pytest.approx(steps["picard", "Stokes flow"], abs=3)
    )


@pytest.mark.parametrize(
    ("elements", "name", "skew", "plain"),
    [("P2+/P1disc", U, 0.02, 0.02), ("P2+/P1disc", V, 0.03, 0.02), ("P2/P1", U, 0.16, 0.35)],
)
def test_the_two_forms(elements, name, skew, plain):
    lab = labs.reynolds(reynolds=1000, elements=elements)
    assert round(lab.readout[name], 2) == skew
    lab.set(form="plain")
    assert round(lab.readout[name], 2) == plain


def test_example_2_needs_a_fine_mesh_and_its_failure_keeps_the_history():
    lab = labs.reynolds(elements="CR/P0")
    assert round(lab.readout[U], 2) == 0.49
    for form, distance in [("plain", 0.08), ("skew", 0.16)]:
        lab.set(n=16, form=form)
        assert round(lab.readout[U], 2) == distance
    lab.set(n=8, reynolds=1000)
    assert "did not converge" in lab.note and list(lab.readout) == ["steps"]
