"""The stick-slip problem over an area: what stability buys, and what it does not."""

import numpy as np
import pytest

import femlite as fl
from femlite.papers import ruas

PROBLEM = fl.problems.stick_slip()
BY_STABILITY = ["MC1", "T15", "T12", "Q2", "MC2"]


def solve(elements, *mesh, problem=PROBLEM, alpha=1):
    return fl.three_field(fl.problems.stick_slip_mesh(*mesh), elements, problem, alpha=alpha)


def test_the_reference_has_the_converged_speeds():
    speeds = ruas.stick_slip_reference().velocity([20.1, 20.2, 20.5, 21], 1)[0]
    assert speeds == pytest.approx([0.4205, 0.5720, 0.8043, 0.9445], abs=2e-4)


def test_the_rule_integrates_cubics_and_jumps_at_the_edges_of_cells():
    mesh = fl.problems.stick_slip_mesh()
    x, y, w = ruas.lip_rule(mesh)
    assert w @ ((x - 19.5) ** 3 * y**3) == pytest.approx(15 / 256)
    assert w @ ((x > 20.02) & (y > 0.98)) == pytest.approx(0.48 * 0.02)


@pytest.mark.parametrize("mesh", [(), (20, 3), (45, 7), (64, 10), (32, 5, 0.002)])
def test_stability_ranks_the_strains_and_mc1_beats_the_bubbles(mesh):
    errors = {name: ruas.area_errors(solve(name, *mesh)) for name in BY_STABILITY}
    ranked = lambda key: sorted(errors, key=lambda name: errors[name][key])
    assert ranked("strain, away") == BY_STABILITY
    assert ranked("stress")[-2:] == ["T15", "T12"]


def test_stability_bounds_the_strains_error_and_does_not_rank_it():
    away = lambda *case, **options: ruas.area_errors(solve(*case, **options))["strain, away"]
    firsts = [0.1, 0.05, 0.03, 0.02, 0.01, 0.005]
    q2, t12, sound = (
        np.array([away(name, 32, 5, first, alpha=alpha) for first in firsts])
        for name, alpha in [("Q2", 1), ("T12", 1), ("T12", 1e-9)]
    )
    assert list(q2 < t12) == [True, True, False, False, False, False]
    assert [q2[1], t12[1]] == pytest.approx([0.077, 0.082], abs=5e-4)
    assert [q2[-1], t12[-1]] == pytest.approx([0.33, 0.12], abs=5e-3)
    assert (t12 / sound).max() < 2.5
    assert 4.7 < q2[-1] / sound[-1] < 5


@pytest.mark.parametrize("mesh", [(), (45, 7)])
def test_mc1_has_the_smaller_waves_where_the_paper_compares_them(mesh):
    wave = lambda name: abs(solve(name, *mesh).stress(np.linspace(19.6, 19.8, 201), 1)[0, 0]).max()
    assert wave("MC1") < min(wave("T12"), wave("T15"))


def test_on_the_finer_mesh_the_undershoot_grows_and_t12s_shear_is_a_tail():
    finer = fl.problems.stick_slip_mesh(45, 7)
    for name, undershoot in ("T15", 0.94), ("T12", 0.78):
        stress = fl.three_field(finer, name, fl.problems.stick_slip()).stress
        lowest = stress(np.linspace(19.8, 19.9995, 400), 1)[0, 0].min()
        assert -lowest == pytest.approx(undershoot, abs=0.005)
    shear = stress(np.linspace(20.1, 21, 901), 1)[0, 1]
    assert abs(np.diff(shear)).sum() == pytest.approx(abs(shear[-1] - shear[0]), abs=1e-3)


def test_the_ranking_stands_with_the_outlet_prescribed():
    plug = fl.Problem(velocity=PROBLEM.velocity | {"right": (1, 0)})
    errors = [ruas.area_errors(solve(name, problem=plug))["strain, away"] for name in BY_STABILITY]
    assert errors == sorted(errors)


def test_q2s_stress_keeps_under_a_third_of_what_spoils_its_velocity():
    flow, sound = solve("Q2"), solve("Q2", alpha=0)
    extra = (flow.velocity - sound.velocity).strain
    assert fl.forms.project(flow.stress.space, extra).norm() < extra.norm() / 3


def test_the_worked_solutions():
    better = ruas.area_errors(solve("T12", 20, 8, 0.003))
    assert list(better.values()) == pytest.approx([0.085, 0.054, 0.136, 0.104], abs=5e-4)
    assert ruas.area_errors(solve("Q2/Q1/T15"))["strain, away"] == pytest.approx(0.106, abs=5e-4)
    steep = [ruas.area_errors(solve(name, 32, 5, 0.002))["strain, away"] for name in BY_STABILITY]
    assert steep == pytest.approx([0.102, 0.115, 0.172, 0.694, 0.730], abs=5e-4)


def test_q2_slips_on_the_smooth_problem_too():
    cavity = fl.problems.polynomial_cavity()
    a, b = (fl.three_field(fl.unit_square(n), "Q2", cavity).errors() for n in (32, 64))
    assert np.log2(a["velocity_h1"] / b["velocity_h1"]) == pytest.approx(1.5, abs=0.05)


def test_mistakes_are_explained():
    with pytest.raises(fl.InputError, match="alpha=1e-9"):
        ruas.area_errors(solve("T12", alpha=0))
    for mesh in [fl.unit_square(2), fl.distort(fl.problems.stick_slip_mesh(), 0.1)]:
        with pytest.raises(fl.InputError, match="grid of rectangles"):
            ruas.lip_rule(mesh)
