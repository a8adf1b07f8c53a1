"""How `oldroyd_b` goes up in λ, and what it says when it cannot."""

import pickle
import re

import numpy as np
import pytest

import femlite as fl
from tests.viscoelastic import flows

SQUARE = fl.unit_square(3)
COARSE = fl.problems.stick_slip_mesh(12, 3, 0.1)
THROUGH = fl.Problem(elsewhere=flows.developed(0, 1)[0])


def assert_same(flow, other):
    for name in "velocity", "pressure", "stress":
        expected = getattr(other, name).coefficients
        np.testing.assert_allclose(getattr(flow, name).coefficients, expected, atol=1e-6)


@pytest.mark.parametrize("elements", ["T12", "MC1", "Q2/Q1/Q1"])
def test_no_relaxation_is_three_field_and_a_little_is_nearly_that(elements):
    newtonian = fl.three_field(SQUARE, elements, THROUGH, 0.7)
    assert_same(fl.oldroyd_b(SQUARE, elements, THROUGH, 0, 0.7), newtonian)
    assert_same(fl.oldroyd_b(SQUARE, elements, THROUGH, 1e-10, 0.7, inflow={"left": 0}), newtonian)


def test_a_stride_that_fails_is_halved_and_lost_positivity_is_a_warning():
    flow = flows.stick_slip("Q2", 0.2)
    fractions = list(dict.fromkeys(step.fraction for step in flow.history))
    assert fractions[:2] == [1, 0.5] and flow.history[-1].fraction == 1
    assert flow.history[-1].residual <= 1e-10
    assert flow.least_eigenvalue > 0

    # Further on, the stress is one that no fluid can have. It is returned, with a warning.
    with pytest.warns(fl.ConformationWarning, match=r"eigenvalue -0.2 at \(20") as caught:
        further = flows.stick_slip("Q2", 0.25, start=flow)
    assert [warning.filename for warning in caught] == [flows.__file__]
    assert further.least_eigenvalue == pytest.approx(-0.2, abs=0.01)


def test_any_start_gives_the_same_flow_and_a_near_one_saves_steps():
    cold = flows.stick_slip("T15", 0.3, mesh=COARSE)
    for lam in 0.28, 0.3, 0.32:
        near = flows.stick_slip("T15", lam, mesh=COARSE, start=cold)
        warm = flows.stick_slip("T15", 0.3, mesh=COARSE, start=near)
        assert_same(warm, cold)
        assert len(warm.history) <= 5 < len(cold.history)
    other_mesh = fl.problems.stick_slip_mesh(8, 2, 0.2)
    wild = fl.stokes(COARSE, "Q2/Q1", fl.Problem(force=lambda x, y: (1e3 * y, 0)))
    for start in flows.stick_slip("Q2", 0.1, 0.5, other_mesh, scheme="su"), wild:
        assert_same(flows.stick_slip("T15", 0.3, mesh=COARSE, start=start), cold)


def test_failure_says_how_far_it_came_and_keeps_that_flow():
    with pytest.raises(fl.ConvergenceError, match="but not 5,") as caught:
        flows.stick_slip("T12", 5, mesh=COARSE, scheme="galerkin", progress=False)
    error = caught.value
    reached = float(re.search(r"reached relaxation ([\d.]+)", str(error))[1])
    assert 0 < reached == pytest.approx(error.flow.relaxation, rel=0.01)
    assert f"in {len(error.history)} steps" in str(error) and "max_steps" not in str(error)
    with pytest.raises(fl.ConvergenceError, match=r"reached relaxation 0, .*more max_steps"):
        flows.stick_slip("T12", 0.3, mesh=COARSE, max_steps=2)


def test_the_bar_shows_when_asked_or_when_the_work_is_long(capsys, monkeypatch):
    for long, progress, shown in [(1e9, None, 0), (1e9, True, 1), (1, None, 1), (1, False, 0)]:
        monkeypatch.setattr("femlite.continuation.LONG", long)
        flows.channel(SQUARE, "Q2", 0.25, 1, progress=progress)
        assert ("λ = 0 of 0.25" in capsys.readouterr().err) == shown


def test_the_flow_is_an_ordinary_one(tmp_path):
    flow = flows.channel(SQUARE, "T15", 0.25, 0.5)
    assert isinstance(flow, fl.Flow) and "α = 0.5, λ = 0.25;" in repr(flow)
    flow.save(tmp_path / "flow.vtu")
    assert "stress" in (tmp_path / "flow.vtu").read_text()
    copy = pickle.loads(pickle.dumps(fl.oldroyd_b(SQUARE, "T12", fl.Problem(force=(1, 0)), 0.1)))
    assert (copy.relaxation, copy.least_eigenvalue) == pytest.approx((0.1, 1))
    exact = flow.problem.exact
    assert "stress_l2" not in flow.errors(fl.Exact(exact.velocity, exact.gradient, exact.pressure))


def test_the_errors_of_a_newtonian_manufactured_problem_come_with_a_warning():
    flow = fl.oldroyd_b(SQUARE, "T12", fl.problems.polynomial_cavity(), 0.01)
    with pytest.warns(UserWarning, match="not its errors"):
        flow.errors()


def test_the_later_of_two_overlapping_parts_wins_and_outlets_ignore_theirs():
    mesh = SQUARE.mark("all", lambda x, y: x > -1)
    inflow = {"all": ((9, 0), (0, 9)), "left": flows.developed(0.5, 1)[1]}
    assert flows.channel(mesh, "Q2", 0.5, 1, inflow=inflow).errors()["stress_l2"] < 1e-8


def test_a_turning_polygon_and_a_sliding_lid_need_no_inflow():
    disc = fl.unit_square(4).moved(lambda x, y: (2 * x - 1, 2 * y - 1))
    disc = disc.moved(lambda x, y: (x * np.sqrt(1 - y**2 / 2), y * np.sqrt(1 - x**2 / 2)))
    turning = fl.oldroyd_b(disc, "Q2", fl.Problem(elsewhere=lambda x, y: (-y, x)), 0.5, 0.5)
    assert turning.stress.norm() < 1e-8  # a rigid motion stretches nothing
    assert fl.oldroyd_b(SQUARE, "T12", fl.problems.lid_driven_cavity(), 0.01).least_eigenvalue > 0


def test_round_off_is_no_inflow():
    rest = fl.oldroyd_b(SQUARE, "T15", fl.Problem(force=(0, -1), traction={"top": 0}), 0.5)
    assert rest.pressure(0.5, 0.25) == pytest.approx(0.75)
    tube = fl.problems.sphere_mesh(1, "quad").curved("sphere", fl.problems.circle(1))
    tube = tube.mark("ends", lambda x, y: abs(x) > 5.999).revolved()  # its axis has y = ±1e-17
    flow = fl.oldroyd_b(tube, "T15", fl.problems.sphere_in_tube(), 0.05, 0.5, inflow={"ends": 0})
    assert flow.force("sphere")[0] == pytest.approx(6 * np.pi * 5.947, rel=0.25)


PUSHED = fl.Problem(traction={"right": (-1, 0), "left": (0, 0)})
UNNAMED = fl.Mesh(SQUARE.points, SQUARE.cells)
SPLIT = fl.Mesh(SQUARE.points, SQUARE.cells, {"inside": [[5, 6]]})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"inflow": None}, r"enters through 'left'.*inflow=\{'left': stress\}"),
        ({"inflow": {"right": 0}}, "enters through 'left'"),
        ({"problem": PUSHED}, "enters through 'right'"),
        ({"mesh": UNNAMED, "inflow": {}}, r"enters at \(0, .*mesh.mark"),
        ({"mesh": SPLIT, "inflow": {"inside": 0}}, "boundary only"),
        ({"inflow": {"lft": 0}}, "Did you mean 'left'"),
        ({"inflow": lambda x, y: 0}, r"inflow=\{'left': stress\}"),
        ({"inflow": {"left": (1, 0, 0)}}, r"\(\(xx, xy\), \(xy, yy\)\)"),
        ({"inflow": {"left": lambda x, y: ((1, y), (0, 0))}}, "not symmetric"),
        ({"inflow": {"left": lambda x, y: ((1 / x, 0), (0, 0))}}, "must be finite"),
        ({"elements": "Q2/P1disc/Q2disc"}, "Q2disc is discontinuous.*'T15'"),
        ({"elements": "Zhou"}, "Q0 is discontinuous"),
        ({"elements": "Q2/Q1/Q0macro"}, "Q0macro is discontinuous"),
        ({"mesh": fl.unit_square(2, "tri"), "elements": "P2/P1/CR"}, "discontinuous.*'P2/P1/P2'"),
        ({"elements": "Q2/Q1"}, "velocity/pressure/stress"),
        ({"elements": "Q2/P1disc/Q1"}, "alpha < 1"),
        ({"alpha": 0}, "above 0"),
        ({"alpha": 1.5}, "from 0 to 1"),
        ({"relaxation": -1}, "at least 0"),
        ({"relaxation": np.nan}, "finite"),
        ({"scheme": "upwind"}, "'supg', 'galerkin', 'su'"),
        ({"start": 0.1}, "start must be a Flow"),
        ({"max_steps": 0}, "max_steps"),
    ],
)
def test_mistakes_get_their_cure(changes, words):
    arguments = {"mesh": SQUARE, "elements": "T12", "problem": THROUGH, "relaxation": 0.1}
    with pytest.raises(fl.InputError, match=words):
        fl.oldroyd_b(**arguments | {"inflow": {"left": 0}} | changes)
