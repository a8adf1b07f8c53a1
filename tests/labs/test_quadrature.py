"""The quadrature lab: its errors against the reference table, and what lesson 03 says of it."""

import numpy as np
import pytest

import femlite as fl
from femlite import labs

H1 = "‖∇(u − uₕ)‖"


@pytest.mark.parametrize(
    ("rule", "weight", "coarse", "fine"),  # from tests/core/reference/errors_two_field.csv
    [("corrected", 3, 0.5547665, 0.1579963), ("printed", 8, 1.256285, 0.6133479)],
)
def test_the_errors_are_the_reference_values(rule, weight, coarse, fine):
    lab = labs.quadrature(rule=rule, equation="navier_stokes", n=16)
    named = lab.readout
    assert named[H1] == pytest.approx(fine, rel=1e-4)
    assert named["order"] == pytest.approx(np.log2(coarse / fine), rel=1e-3)
    lab.set(rule="any weight", weight=weight)
    assert lab.readout == pytest.approx(named)
    exec(lab.code, {})


def test_only_one_weight_keeps_the_order():
    lab, orders = labs.quadrature(rule="any weight"), {}
    for weight in [1, 2, 3, 4, 5, 8, 10]:
        lab.set(weight=weight)
        orders[weight] = round(lab.readout["order"], 2)
        assert ("order 2 promised" in lab.note) == (weight == 3)
    assert (orders.pop(3), orders[8], orders[4]) == (1.81, 1.03, 1.47)
    assert max(orders.values()) == orders[4]


def test_smaller_rules_suit_smaller_elements():
    lab = labs.quadrature(rule="midpoints")
    assert round(lab.readout[H1], 1) == 1.4 and lab.readout["order"] < 0.1
    assert "(i) fails" in lab.note
    lab.set(rule="centroid")
    assert "order" not in lab.readout and "(i) fails" in lab.note
    for rule, elements, order in [("midpoints", "P2/P1", 2), ("centroid", "CR/P0", 1)]:
        lab.set(rule=rule, elements=elements)
        assert lab.readout["order"] == pytest.approx(order, abs=0.05)


def test_a_students_rule_on_either_cell():
    ellipse = np.array([(3, 0), (3, 3), (0, 3), (1, 1), (4, 1), (1, 4)]) / 6
    lab = labs.quadrature(rule=fl.Rule("tri", ellipse, [1 / 30] * 3 + [3 / 10] * 3))
    assert "(i) fails" in lab.note and lab.readout["order"] == pytest.approx(1.8, abs=0.02)
    simpson = np.array([1, 4, 1]) / 6
    nodes = [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)]
    lab.set(rule=fl.Rule("quad", nodes, np.outer(simpson, simpson).ravel()))
    assert lab.values["elements"] == "Q2/Q1" and lab.readout["exact to degree"] == 3
    assert lab.readout["order"] == pytest.approx(2, abs=0.1)
    with pytest.raises(fl.InputError, match="tetrahedra"):
        lab.set(rule=fl.Rule("tet", [(0.25, 0.25, 0.25)], [1]))
