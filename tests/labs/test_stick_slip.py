"""The stick-slip lab against the reference table, and the numbers that lesson 08 quotes."""

import csv
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import eigh, null_space

import femlite as fl
from femlite import labs
from femlite.papers import ruas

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


def test_t12_undershoots_less_than_q2(lab):
    lab.set(elements="T12", beside="Q2")
    assert lab.readout["undershoot of Q2"] == pytest.approx(5.1, abs=0.05)
    assert lab.readout["undershoot"] == pytest.approx(0.57, abs=0.005)


def test_smaller_cells_make_the_waves_taller_at_the_lip_and_lower_away_from_it(lab):
    before = lab.readout["undershoot"]
    lab.set(cells=(64, 10), first=0.005, beside="T12")
    keys = [f"{key}{of}" for key in ["stress error", "strain error away"] for of in ["", " of T12"]]
    assert [lab.readout[key] for key in keys] == pytest.approx([0.06, 0.08, 0.063, 0.018], rel=0.02)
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
    assert lab.readout["undershoot"] == pytest.approx(1.2, abs=0.05)
    assert lab.readout["strain error away"] == pytest.approx(0.17, abs=0.005)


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


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "Q2": (0.12, 0.040, 0.098),
        "T12": (0.16, 0.051, 0.069),
        "T15": (0.16, 0.049, 0.052),
        "MC1": (0.125, 0.037, 0.041),
        "MC2": (0.115, 0.035, 0.32),
    }.items(),
)
def test_the_area_errors_are_those_of_an_independent_implementation(lab, name, expected):
    """Its first value feels the quadrature at the singularity, and is given to two places."""
    lab.set(elements=name)
    assert lab.readout["stress error"] == pytest.approx(expected[0], abs=0.005)
    away = lab.readout["stress error away"], lab.readout["strain error away"]
    assert away == pytest.approx(expected[1:], abs=0.002)


def test_the_line_moves_into_the_cells_and_shows_the_sawtooth_that_alpha_removes(lab):
    def misses():
        exec(lab.code, names := {})
        true = 2 * ruas.stick_slip_reference().velocity.strain[0, 0]
        return [abs(line.y - true(line.x, 0.9)).max() for line in names["lines"]]

    lab.set(beside="T12", show="strain_xx", y=0.9)
    q2, t12 = misses()
    assert q2 > 2 * t12
    lab.set(alpha=0)
    assert misses() == pytest.approx([misses()[0]] * 2) and misses()[0] < q2 / 3
    keys = ["strain error away", "stress error", "stress error of T12"]
    assert [lab.readout[key] for key in keys] == pytest.approx([0.040, 0.116, 0.147], abs=5e-4)


def test_what_t12_leaves_of_the_shear_stress_is_monotone(flows):
    shear = flows["T12"].stress(np.linspace(20, 21, 500), 1)[0, 1]
    assert (shear < 0).all() and (np.diff(shear) > 0).all()


def test_the_worst_velocity_of_t12_is_the_lessons_parabola_in_the_long_cells(flows):
    mesh = flows["T12"].mesh
    worst = fl.stress_inf_sup(mesh, "T12", problem=PROBLEM).modes[0]
    length, height = np.ptp(mesh.points[mesh.cells], axis=1).T
    assert (length / height).max() == pytest.approx(500, rel=0.03)
    assert 2 * worst.strain[0, 1].norm() ** 2 > 0.99 * worst.strain.norm() ** 2
    x = np.linspace(-1, 1, 9)
    for field in [worst[0], flows["T12"].velocity[0] - 1]:
        last = field(50 + length.max() * (x - 1) / 2, 0.98)
        assert last / last[-1] == pytest.approx((5 * x**2 - 1) / 4, abs=0.01)


def test_shorter_cells_raise_t12s_constant(flows):
    xs, ys = (np.unique(t) for t in flows["T12"].mesh.points.T)
    mesh = fl.rectangle(np.r_[xs[xs < 21], np.linspace(21, 50, 117)], ys, "quad")
    mesh = mesh.mark("wall", lambda x, y: (y == 1) & (x < 20))
    mesh = mesh.mark("surface", lambda x, y: (y == 1) & (x > 20))
    worst = fl.stress_inf_sup(mesh, "T12", problem=PROBLEM, modes=1)
    assert worst.constant == pytest.approx(0.110, abs=5e-4)


@pytest.mark.parametrize(
    ("element", "r", "least"),
    [(fl.element("T12").without(5), 1, 0.8), (fl.element("T12"), 100, 0.99)],
)
def test_it_is_not_the_q1_tensors_that_keep_the_constant_above_the_local_one(element, r, least):
    """Lessons 06 and 09 credit the walls and the velocity's continuity, so bubbles alone do it."""
    mesh = fl.rectangle(r * np.arange(5), np.arange(5), "quad")
    b = fl.blocks(mesh, element)
    Z, own = null_space(b.B[:, b.free].toarray()), slice(b.stress.first_bubble, None)
    C, E = b.C[own][:, b.free] @ Z, Z.T @ b.E[b.free][:, b.free] @ Z
    s = eigh(C.T @ np.linalg.solve(b.M_stress[own, own].toarray(), C), E, eigvals_only=True)
    assert np.sqrt(s[0]) > least * fl.stress_inf_sup(mesh, element).constant
