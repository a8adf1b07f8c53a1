"""Every row of the independent tables, to five digits."""

import numpy as np
import pytest

import femlite as fl
from tests.core.helpers import reference


def label(row):
    return " ".join(
        v for k, v in row.items() if k == "alpha" or not v[-4:].startswith(("e+", "e-"))
    )


def rows(name):
    return pytest.mark.parametrize("row", reference(name), ids=label)


def assert_errors(flow, row):
    expected = {name: float(row[name]) for name in flow.errors() if row[name]}
    assert len(expected) >= 3
    assert {name: flow.errors()[name] for name in expected} == pytest.approx(expected, rel=1e-5)


@rows("errors_two_field")
def test_two_field_errors(row):
    solver, mesh = getattr(fl, row["equation"]), fl.unit_square(int(row["n"]), "tri")
    problem = fl.problems.polynomial_cavity(float(row["viscosity"]))
    assert_errors(solver(mesh, row["elements"], problem, rule=row["rule"]), row)


@rows("errors_three_field")
def test_three_field_errors(row):
    mesh, problem = fl.unit_square(int(row["n"])), fl.problems.polynomial_cavity()
    flow = fl.three_field(mesh, row["elements"], problem, alpha=float(row["alpha"]))
    assert_errors(fl.recover(flow) if row["recovered"] == "yes" else flow, row)


@rows("inf_sup_pressure")
def test_pressure_constants(row):
    mesh = fl.unit_square(int(row["n"]), "quad" if row["elements"][0] == "Q" else "tri")
    check = fl.inf_sup(mesh, row["elements"])
    assert check.reduced == pytest.approx(float(row["reduced"]), rel=1e-5)
    assert check.spurious == int(row["spurious"])
    assert check.constant == (0.0 if check.spurious else check.reduced)


@rows("inf_sup_stress")
def test_stress_constants(row):
    mesh = fl.unit_square(int(row["n"]))
    for column, divergence_free in [("divergence_free", True), ("all_velocities", False)]:
        check = fl.stress_inf_sup(mesh, row["elements"], divergence_free, modes=1)
        assert check.constant == pytest.approx(float(row[column]), rel=1e-5)


@pytest.mark.parametrize("elements", sorted({row["elements"] for row in reference("stick_slip")}))
def test_stick_slip_on_the_papers_mesh(elements):
    flow = fl.three_field(fl.problems.stick_slip_mesh(), elements, fl.problems.stick_slip())
    table = [[*row.values()][1:] for row in reference("stick_slip") if row["elements"] == elements]
    x, *expected = np.array(table, dtype=float).T
    stress = flow.stress(x, 1)
    found = [flow.velocity(x, 1)[0], stress[0, 0], stress[1, 1], stress[0, 1]]
    np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-12)


@pytest.mark.parametrize(("elements", "count"), [("Q2", 2145), ("T12", 2514), ("T15", 2994)])
def test_the_papers_counts_of_unknowns(elements, count):
    flow = fl.three_field(fl.problems.stick_slip_mesh(), elements, fl.problems.stick_slip())
    assert flow.unknowns == {"velocity": 1430, "pressure": 480, "stress": count}


def test_converged_stick_slip():
    mesh = fl.problems.stick_slip_mesh(80, 18, first=1e-4)
    flow = fl.three_field(mesh, "T12", fl.problems.stick_slip())
    speeds = flow.velocity(20 + np.array([0.1, 0.2, 0.5, 1]), 1)[0]
    assert speeds == pytest.approx([0.4205, 0.5720, 0.8043, 0.9445], rel=5e-3)
    assert flow.pressure(0, 0.5) == pytest.approx(60.8597, rel=5e-3)
    lip = flow.velocity(20.005, 1)[0] / (2 * np.sqrt(0.005))
    assert lip == pytest.approx(np.sqrt(3 / (2 * np.pi)), rel=5e-3)
