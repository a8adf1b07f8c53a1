"""The stick-slip lab against the reference table, and the numbers that lesson 08 quotes."""

import csv
from pathlib import Path

import numpy as np
import pytest

import femlite as fl
from femlite import labs

TABLE = Path(__file__).parents[1] / "core" / "reference" / "stick_slip.csv"
PROBLEM = fl.problems.stick_slip()


@pytest.fixture(scope="module")
def opened():
    return labs.stick_slip()


@pytest.fixture
def lab(opened):
    opened.reset()
    return opened


@pytest.fixture(scope="module")
def flows():
    mesh = fl.problems.stick_slip_mesh()
    return {e: fl.three_field(mesh, e, PROBLEM) for e in ["Q2", "T12", "T15", "MC1", "MC2"]}


@pytest.mark.parametrize(
    ("name", "elements", "unknowns"),
    [
        ("Q2", "Q2/P1disc/Q2", 2145),
        ("T12", "Q2/P1disc/T12", 2514),
        ("MC1", "Q2/Q1/Q1x4", 8127),
        ("MC2", "Q2/Q1/Q2", 2145),
    ],
)
def test_the_oscillation_is_the_reference_shear_stress_at_its_nearest_point(
    lab, name, elements, unknowns
):
    rows = csv.DictReader(line for line in TABLE.read_text().splitlines() if line[0] != "#")
    (row,) = (r for r in rows if r["elements"] == elements and float(r["x"]) == 20.1)
    lab.set(elements=name)
    assert lab.readout["oscillation"] == pytest.approx(abs(float(row["stress_xy"])), rel=1e-4)
    assert lab.readout["stress unknowns"] == unknowns


def test_switching_from_q2_to_t12_removes_the_waves(lab):
    lab.set(elements="T12", beside="Q2")
    assert lab.readout["undershoot of Q2"] == pytest.approx(5.1, abs=0.05)
    assert lab.readout["undershoot"] == pytest.approx(0.57, abs=0.005)


def test_smaller_cells_make_the_waves_taller_at_the_lip_and_lower_away_from_it(lab):
    before = lab.readout["undershoot"]
    lab.set(cells=(64, 10), first=0.005)
    assert lab.readout["undershoot"] == pytest.approx(2 * before, rel=0.05)
    assert lab.readout["oscillation"] == pytest.approx(0.05, abs=0.005)


def test_alpha_damps_the_waves_and_at_zero_shows_the_projected_strain(lab):
    lab.set(alpha=0.5)
    assert lab.readout["oscillation"] == pytest.approx(0.19, abs=0.005)
    lab.set(alpha=0)
    flow = fl.three_field(fl.problems.stick_slip_mesh(), "T12", PROBLEM, alpha=0)
    limit = fl.forms.project(fl.Space(flow.mesh, "Q2", "tensor"), 2 * flow.velocity.strain)
    shear = abs(limit(np.linspace(20.1, 21, 1801), 1)[0, 1]).max()
    assert lab.readout["oscillation"] == pytest.approx(shear, rel=1e-3)
    assert round(shear, 2) == 0.09 and round(lab.readout["undershoot"], 1) == 3.7


def test_q1_stress_is_explained_and_alpha_repairs_it(lab):
    lab.set(elements="Q1")
    assert "velocity undetermined" in lab.explanation and not lab.readout
    lab.set(alpha=0.9)
    assert not lab.explanation and lab.readout["stress unknowns"] == 3 * 33 * 6


def test_a_students_stress_element_joins_the_options():
    lab = labs.stick_slip(elements=fl.element("T12", "quad").without(11), alpha=0.5)
    assert lab.readout["stress unknowns"] == 2514 - 160


def test_the_lessons_claims_about_the_curves(flows):
    def variation(name, start, stop, y):
        s = flows[name].stress(np.linspace(start, stop, 2000), y)[0, 0]
        return abs(np.diff(s)).sum() - abs(s[-1] - s[0])

    excess = [round(variation(name, 20.02, 21, 1), 1) for name in flows]
    assert excess == [17.0, 0, 0, 6.6, 10.9]
    inside = {name: variation(name, 19.9, 20.15, 0.99) for name in ["Q2", "T12", "T15"]}
    assert inside["Q2"] < min(inside["T12"], inside["T15"])
    x = np.linspace(20.1, 21, 400)
    speed = {name: flow.velocity(x, 1)[0] for name, flow in flows.items()}
    assert abs(speed["MC2"] - speed["T15"]).max() > 2.5 * abs(speed["Q2"] - speed["T15"]).max()


def test_the_solution_of_the_open_exercise(flows):
    fine = fl.three_field(fl.problems.stick_slip_mesh(80, 14, first=0.001), "T15", PROBLEM)
    x, y = np.meshgrid(19.5 + (np.arange(400) + 0.5) / 400, 0.5 + (np.arange(200) + 0.5) / 400)
    near, coarse = (fl.locate(f.mesh, np.c_[x.ravel(), y.ravel()]) for f in (fine, flows["Q2"]))
    exact, far = fine.stress.at(near), np.hypot(x - 20, y - 1).ravel() > 0.1
    squares = [((f.stress.at(coarse) - exact) ** 2).sum(axis=(1, 2, 3)) for f in flows.values()]
    assert [round(s.sum() ** 0.5 / 400, 2) for s in squares] == [0.10, 0.14, 0.14, 0.10, 0.09]
    away = [s[far].sum() ** 0.5 / 400 for s in squares]
    assert away == pytest.approx([0.039, 0.050, 0.048, 0.036, 0.034], abs=6e-4)


def test_the_worst_velocity_of_t12_lives_in_long_cells_under_the_free_surface():
    mesh = fl.problems.stick_slip_mesh()
    worst = fl.stress_inf_sup(mesh, "T12", problem=PROBLEM).modes[0]
    energy = worst.strain.map(lambda e: (e**2).sum(axis=(2, 3))).cell_integrals()
    corners = mesh.points[mesh.cells]
    (x, y), (length, height) = corners.mean(axis=1).T, np.ptp(corners, axis=1).T
    assert energy[(x > 20) & (y > 0.9) & (length > 30 * height)].sum() > 0.75 * energy.sum()
    assert fl.stress_inf_sup(mesh, "T12").constant == pytest.approx(0.17, abs=0.005)
