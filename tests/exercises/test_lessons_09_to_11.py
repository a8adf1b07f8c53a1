"""Statements of lessons 09 to 11 that no cell prints."""

import numpy as np
import pytest

import femlite as fl
from femlite.papers import ruas


def test_on_random_cells_condensed_t12_and_t15_have_the_same_non_zeros():
    mesh = fl.distort(fl.unit_square(4), 0.5, "random")
    assert ruas.pattern(mesh, "T12", True).nnz == ruas.pattern(mesh, "T15", True).nnz


def test_for_the_same_stress_unknowns_the_bubbles_beat_mc1_and_mc2_beats_them():
    sizes = {"MC1": 4, "T12": 7, "T15": 6, "MC2": 6}
    mc1, t12, t15, mc2 = (ruas.cost(fl.unit_square(n), name) for name, n in sizes.items())
    for bubbles in (t12, t15):
        for key in ("stress unknowns", "stress error"):
            assert mc2[key] < bubbles[key] < mc1[key]
        assert bubbles["velocity error"] < mc1["velocity error"]


def test_the_pressure_at_cooks_upper_clamped_corner_keeps_growing():
    problem, beta = fl.problems.cook_membrane()
    flows = [
        fl.three_field(fl.problems.cook_mesh(n), "Zhou", problem, 0.5, beta) for n in (8, 16, 32)
    ]
    pressures = np.array([flow.pressure(1e-6, 43.999) for flow in flows])
    assert (pressures[1:] / pressures[:-1] > 1.25).all()
    assert flows[-1].pressure(24, 50) > 0 > flows[-1].pressure(24, 24)


def test_a_q2_stress_at_alpha_one_loses_order_two_on_fine_meshes():
    cavity = fl.problems.polynomial_cavity()
    solve = lambda n: fl.three_field(fl.unit_square(n), "Q2", cavity)
    assert fl.convergence(solve, [16, 32]).orders["velocity_h1"] == pytest.approx(1.82, abs=0.01)


def test_the_worst_mode_of_the_macro_space_is_largest_in_the_corners():
    mode = fl.inf_sup(fl.unit_square(8), "Q1/Q0macro").modes[0]
    centres = (np.arange(8) + 0.5) / 8
    values = abs(mode(*np.meshgrid(centres, centres)))
    assert values[::7, ::7].max() == pytest.approx(values.max())
