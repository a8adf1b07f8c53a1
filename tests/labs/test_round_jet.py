"""The numbers that lesson 16 gives for its jets."""

import pytest

from femlite import labs


@pytest.mark.parametrize(
    ("jet", "stresses", "pressure"),
    [("round", [-1.98, 1.00, 0.98], 161.78), ("plane", [-0.84, 0.84], 60.86)],
)
def test_the_stresses_on_the_axis_and_the_inlet_pressure(jet, stresses, pressure):
    lab, shown = labs.round_jet(jet=jet), {}
    found = [value for name, value in lab.readout.items() if name.endswith("at y = 0")]
    assert found == pytest.approx(stresses, abs=0.005)
    assert lab.readout["inlet pressure"] == pytest.approx(pressure, abs=0.02)
    exec(lab.code, shown)
    assert shown["sigma"](20.2, 0).diagonal() == pytest.approx(found)


@pytest.mark.parametrize(
    ("jet", "expected"),
    [("round", [0.408, 0.192, 0.127, 0.043]), ("plane", [0.337, 0.158, 0.111, 0.037])],
)
def test_the_elements_rank_as_in_the_plane(jet, expected):
    found = [labs.round_jet(jet=jet, elements=e).readout for e in ("Q2", "MC2", "T12", "T15")]
    assert [round(readout["oscillation"], 3) for readout in found] == expected


def test_a_plane_jet_has_no_hoop_stress_to_show():
    lab = labs.round_jet(show="hoop stress")
    lab.set(jet="plane")
    assert lab.values["show"] != "hoop stress" and not lab.explanation
