"""The interpolants lab against integrals done by hand, and the claims of lesson 11."""

import pytest

from femlite import labs

ERROR, CHECKERBOARD = "root mean square error", "checkerboard |αₑ|"


@pytest.mark.parametrize(
    ("function", "operator", "error"),
    [
        ("xy", "i_h", 0),
        ("xy", "I_h", 0),
        ("xy", "J_h", 0),
        ("xy", "j_h", 1 / 3),  # all of xy is lost
        ("xy", "j_tilde_h", (1 / 9 - 1 / 16) ** 0.5),
        ("x² + y²", "I_h", 0),
        ("a step", "j_tilde_h", 0),
        ("a step", "J_h", 12**-0.5),  # the ramp 1/2 + x
    ],
)
def test_the_errors_on_the_reference_square(function, operator, error):
    readout = labs.interpolants(function=function, operator=operator, h=1.0).readout
    assert readout[ERROR] == pytest.approx(error, abs=1e-10)
    assert readout[CHECKERBOARD] == pytest.approx(0.25 * (function == "xy"), abs=1e-10)


def test_the_factors_by_which_the_errors_fall():
    lab = labs.interpolants()
    for operator, factor in {"j_tilde_h": 2, "j_h": 2, "J_h": 4, "i_h": 4, "I_h": 8}.items():
        lab.set(operator=operator, h=0.25)
        before = dict(lab.readout)
        lab.set(h=0.125)
        assert before[ERROR] / lab.readout[ERROR] == pytest.approx(factor, rel=0.1)
        assert before[CHECKERBOARD] / lab.readout[CHECKERBOARD] == pytest.approx(4, rel=0.03)
