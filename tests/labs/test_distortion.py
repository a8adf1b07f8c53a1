"""The distortion lab, against the reference tables and the answers of lesson 09."""

from pytest import approx

from femlite import labs
from tests.core.helpers import reference


def test_at_strength_zero_every_structured_kind_matches_the_reference():
    wanted = ("Q2/P1disc/T12", "8")
    (row,) = (row for row in reference("inf_sup_stress") if (row["elements"], row["n"]) == wanted)
    lab = labs.distortion(strength=0.0)
    for kind in ("zigzag", "random", "shear"):
        lab.set(kind=kind)
        assert lab.readout["constant"] == approx(float(row["divergence_free"]), rel=1e-4)


def test_the_strength_of_the_zigzag():
    lab = labs.distortion(n=16)
    for strength, *expected in [
        (0, 0.283, 2, 0.07),
        (0.5, 0.252, 1.87, 0.098),
        (1, 0.168, 1.78, 0.173),
    ]:
        lab.set(strength=strength)
        shown = [lab.readout[key] for key in ("constant", "stress order", "stress error")]
        assert shown == approx(expected, rel=0.007)


def test_the_unstructured_mesh():
    lab = labs.distortion(kind="unstructured", elements="Q2")
    assert lab.readout["constant"] == approx(0.177, abs=5e-4)
    for elements, constant, order in [
        ("Q2", 0.094, 1.64),
        ("T12", 0.207, 1.91),
        ("T15", 0.286, 1.93),
    ]:
        lab.set(n=16, elements=elements)
        assert lab.readout["constant"] == approx(constant, abs=5e-4)
        assert lab.readout["velocity order"] == approx(order, abs=0.006)
    lab.set(n=6)
    names = {}
    exec(lab.code, names)
    assert names["flow"].errors()["stress_l2"] == approx(lab.readout["stress error"])
