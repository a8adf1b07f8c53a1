"""The macro-element lab against the reference table, and the numbers that lesson 11 quotes."""

import pytest

import femlite as fl
from femlite import labs
from femlite.papers import zhou
from tests.core.helpers import reference


@pytest.mark.parametrize("n", [4, 8, 16])
def test_the_constants_are_the_reference_values(n):
    rows = reference("inf_sup_pressure")
    value = {r["elements"]: float(r["reduced"]) for r in rows if int(r["n"]) == n}
    readout = labs.macro_elements(n=n).readout
    assert readout["γₚ of Q0"] == 0
    assert readout["least non-zero value of Q0"] == pytest.approx(value["Q1/Q0"], rel=1e-4)
    assert readout["γₚ of Q0macro"] == pytest.approx(value["Q1/Q0macro"], rel=1e-4)


def test_the_checkerboard_grows_as_beta_falls_and_distortion_is_no_cure():
    lab = labs.macro_elements()
    for beta in (1e-4, 1e-6):  # the lid's two ends give div u a checkerboard of size h
        lab.set(beta=beta)
        assert lab.readout["‖p‖ of Q0"] == pytest.approx(1 / (8 * beta), rel=1e-4)
        assert lab.readout["‖p‖ of Q0macro"] == pytest.approx(4.7, abs=0.05)
    lab.set(beta=0.0)
    assert "checkerboard" in lab.explanation
    lab.set(distortion=0.02)
    assert not lab.explanation
    assert lab.readout["γₚ of Q0"] == pytest.approx(0.003, abs=0.0005)
    assert lab.readout["‖p‖ of Q0"] == pytest.approx(17_000, abs=500)
    assert lab.readout["‖p‖ of Q0macro"] == pytest.approx(4.7, abs=0.05)


def test_mass_is_conserved_in_half_a_macro_element_but_not_in_a_cell():
    for problem, defect in [(zhou.vortex(), 0.013), (fl.problems.lid_driven_cavity(), 0.48)]:
        divergence = fl.three_field(fl.unit_square(16), "Zhou", problem, 0.5).velocity.divergence
        assert zhou.j_tilde_h(divergence).norm() == pytest.approx(defect, rel=0.01)
        assert zhou.j_h(divergence).norm() < 1e-9
