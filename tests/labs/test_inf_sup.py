"""The inf-sup lab: its constants against the reference table, and what lesson 02 says of it."""

import numpy as np
import pytest

import femlite as fl
from femlite import labs
from femlite.labs.inf_sup import _corners_first


@pytest.mark.parametrize(
    ("elements", "reduced", "spurious"),  # from tests/core/reference/inf_sup_pressure.csv
    [("P2+/P1disc", 0.3872983, 0), ("CR/P0", 0.5855438, 0), ("Q1/Q0", 0.2159004, 1)],
)
def test_the_constants_are_the_reference_values(elements, reduced, spurious):
    readout = labs.inf_sup(elements=elements, n=8).readout
    assert readout["least non-zero value"] == pytest.approx(reduced, rel=1e-4)
    assert readout["spurious modes"] == spurious
    assert readout["γₚ"] == pytest.approx(0 if spurious else reduced, rel=1e-4)


def test_the_trends_that_the_lesson_quotes():
    lab = labs.inf_sup(n=24)
    assert round(lab.readout["γₚ"], 3) == 0.387
    lab.set(elements="CR/P0")
    assert round(lab.readout["γₚ"], 2) == 0.51
    lab.set(elements="P1/P0")
    fine = lab.readout
    lab.set(n=12)
    assert fine["spurious modes"] == 93
    ratio = lab.readout["least non-zero value"] / fine["least non-zero value"]
    assert ratio == pytest.approx(2, abs=0.1)


def test_crowding_breaks_example_1_and_not_example_2():
    lab = labs.inf_sup(n=24, crowding=2.0)
    assert lab.readout["smallest angle, in degrees"] == pytest.approx(np.degrees(np.arctan(1 / 24)))
    assert round(lab.readout["γₚ"], 3) == 0.033
    exec(lab.code, names := {})
    assert names["check"].constant == pytest.approx(lab.readout["γₚ"], rel=1e-4)
    mode = names["check"].modes[0]
    assert mode.space.positions[abs(mode.coefficients).argmax(), 0] > 0.95
    assert mode.space.positions[abs(mode.coefficients).argmax(), 1] < 0.002
    lab.set(elements="CR/P0")
    assert round(lab.readout["γₚ"], 2) == 0.50


def test_the_corner_modes_come_first_and_the_patterns_have_no_spike():
    mesh = fl.unit_square(8, "tri")
    blocks = fl.blocks(mesh, "P2/P1disc")
    modes = _corners_first(fl.inf_sup(mesh, "P2/P1disc", modes=5).modes)
    q = np.array([mode.coefficients for mode in modes])
    assert abs(q @ blocks.B[:, blocks.free]).max() < 1e-6
    assert q @ blocks.M @ q.T == pytest.approx(np.eye(5), abs=1e-6)
    corners = blocks.pressure.dofs[[14, 113]].ravel()  # the cells at (1, 0) and (0, 1)
    elsewhere = np.delete(q, corners, axis=1)
    assert np.ptp(elsewhere[:2], axis=1).max() < 1e-6
    assert (abs(q[2:, corners]).max(axis=1) < 2 * abs(elsewhere[2:]).max(axis=1)).all()


def test_distortion_leaves_two_spurious_modes_in_the_corners():
    lab = labs.inf_sup(elements="P2/P1disc", mode=5)
    assert (lab.readout["spurious modes"], lab.readout["value of this mode"]) == (5, 0)
    lab.set(distortion=0.4)
    assert lab.readout["spurious modes"] == 2 and lab.readout["value of this mode"] > 0.01
    exec(lab.code, names := {})
    mesh = names["mesh"]
    in_a_corner = np.isin(mesh.cell_facets, mesh.boundary_facets).sum(axis=1) == 2
    for mode in names["check"].modes[:2]:
        assert np.ptp(mode.coefficients[mode.space.dofs[~in_a_corner]]) < 1e-5


@pytest.mark.parametrize(
    ("cell", "polynomials", "nodes", "pressure", "twin"),
    [
        ("tri", lambda x, y: [1, x, y], [(0.5, 0), (0.5, 0.5), (0, 0.5)], "P0", "CR/P0"),
        (
            "quad",
            lambda x, y: [1, x, y, x * y],
            [(-1, -1), (1, -1), (1, 1), (-1, 1)],
            "Q0",
            "Q1/Q0",
        ),
    ],
)
@pytest.mark.parametrize("name", ["inf_sup", "convergence"])
def test_a_students_element_chooses_its_own_cell(name, cell, polynomials, nodes, pressure, twin):
    lab = labs.ALL[name](elements=(fl.Element("mine", cell, polynomials, nodes), pressure), n=4)
    mine = lab.readout
    lab.set(elements=twin)
    assert mine == pytest.approx(lab.readout, rel=1e-5)


@pytest.mark.parametrize(
    ("elements", "words"),
    [
        ((fl.element("P2", "tet"), "P1"), "unit_cube"),
        ((fl.element("P2", "tri"), "Q0"), "Q0 is an element on quadrilaterals"),
        (fl.element("P2", "tri"), "velocity/pressure"),
    ],
)
def test_what_is_not_a_pair_in_2d_is_explained(elements, words):
    with pytest.raises(fl.InputError, match=words):
        labs.inf_sup(elements=elements)
