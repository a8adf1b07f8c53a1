"""The numbers that lesson 15 quotes from its lab."""

import pytest

from femlite import labs

INSIDE = {"show": "stress_xy", "y": 0.995}


@pytest.mark.parametrize(
    ("values", "name", "expected"),
    [
        ({"relaxation": 0.0}, "wiggle", 0.334),
        ({}, "wiggle", 38.4),
        ({"elements": "T15"}, "wiggle", 0),
        ({"elements": "T15", **INSIDE}, "wiggle", 0.881),
        ({"elements": "T15", "relaxation": 0.0, **INSIDE}, "wiggle", 0.163),
        (INSIDE, "wiggle", 2.87),
        ({"scheme": "galerkin"}, "wiggle", 0),
        ({"scheme": "galerkin", "relaxation": 0.3}, "wiggle", 3.99),
        ({"scheme": "su"}, "wiggle", 0),
        ({"alpha": 8 / 9}, "wiggle", 1.82),
        ({"relaxation": 0.2}, "least eigenvalue", 0.156),
        ({"relaxation": 0.25}, "least eigenvalue", -0.200),
        ({"elements": "T15", "relaxation": 0.3}, "least eigenvalue", 0.431),
    ],
    ids=str,
)
def test_the_answers_to_try_this(values, name, expected):
    lab = labs.viscoelastic(**values)
    assert float(f"{lab.readout[name]:.3g}") == expected
    assert ("not positive definite" in lab.note) == (lab.readout["least eigenvalue"] <= 0)


def test_past_newtons_limit_the_lab_says_how_far_it_came_and_goes_on():
    lab = labs.viscoelastic(elements="T12", scheme="galerkin", relaxation=0.3)
    assert "reached λ = 0.2," in lab.explanation and not lab.readout
    lab.set(relaxation=0.1)
    assert lab.readout["least eigenvalue"] > 0
