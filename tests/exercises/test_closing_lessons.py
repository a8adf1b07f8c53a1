"""Statements of lessons 12 and 13, and of their worked answers, that no cell prints."""

import numpy as np
import pytest

import femlite as fl
from femlite import labs
from femlite.papers import zhou


@pytest.mark.parametrize(
    ("kind", "order"), [("alternating", 2.0), ("zigzag", 1.3), ("one distortion", 2.0)]
)
def test_only_zigzags_spoil_the_recovered_pressure(kind, order):
    readout = labs.superconvergence(n=32, kind=kind).readout
    assert readout["recovered order"] == pytest.approx(order, abs=0.05)


def test_the_raw_error_that_exercise_12_2_sets_as_its_target():
    flow = fl.three_field(fl.unit_square(64), "Zhou", zhou.vortex(), alpha=0.5)
    assert flow.errors()["velocity_h1"] == pytest.approx(0.247, abs=0.0005)


@pytest.mark.parametrize(("n", "estimate"), [(8, 0.088), (16, 0.045), (32, 0.022)])
def test_the_estimate_falls_in_the_lower_half_of_the_cavity(n, estimate):
    flow = fl.three_field(fl.unit_square(n), "Zhou", fl.problems.lid_driven_cavity(), alpha=0.5)
    indicator = zhou.indicators(flow)["velocity_h1"]
    lower = fl.as_field(flow.mesh, lambda x, y: indicator(x, y) * (y < 0.5), (2, 2))
    assert lower.norm() == pytest.approx(estimate, abs=0.0005)


def test_an_open_end_bends_a_parabolic_profile_for_three_fields_only():
    mesh = fl.rectangle(np.linspace(0, 2, 9), np.linspace(0, 1, 5))
    inflow = {"left": lambda x, y: (4 * y * (1 - y), 0)}
    problem = fl.Problem(velocity=inflow, traction={"right": (0, 0)})
    assert abs(fl.stokes(mesh, "Q2/P1disc", problem).velocity(2, 0.25)[1]) < 1e-10
    assert abs(fl.three_field(mesh, "T12", problem).velocity(2, 0.25)[1]) > 0.05


@pytest.mark.parametrize(("means", "low", "high"), [(True, 0.95, 1.05), (False, 0, 0.6)])
def test_the_unmapped_rotated_element_needs_side_means_on_random_cells(means, low, high):
    polynomials, nodes = lambda x, y: [1, x, y, x**2 - y**2], [(0, -1), (1, 0), (0, 1), (-1, 0)]
    element = fl.Element("Q1rot", "quad", polynomials, nodes, means=means, mapped=False)
    cavity = fl.problems.polynomial_cavity()
    meshes = (fl.distort(fl.unit_square(n), 0.5, "random") for n in (32, 64))
    coarse, fine = (fl.stokes(m, (element, "Q0"), cavity).errors()["velocity_h1"] for m in meshes)
    assert low < np.log2(coarse / fine) < high


def test_the_force_from_the_boundary_traction_is_less_accurate_than_from_the_residual():
    mesh = fl.read_mesh(fl.files.example("cylinder.msh"))
    inflow = {"inlet": lambda x, y: (1.2 * y * (0.41 - y) / 0.41**2, 0)}
    problem = fl.Problem(viscosity=0.001, velocity=inflow, traction={"outlet": (0, 0)})
    flow = fl.navier_stokes(mesh, "P2/P1", problem)
    a, b = mesh.points[mesh.facets[mesh.part("cylinder")]].swapaxes(0, 1)
    normals = (b - a) @ [[0, 1], [-1, 0]]  # as long as their sides
    normals *= np.sign(((a - 0.2) * normals).sum(axis=1))[:, None]
    middles = ((a + b) / 2 + 1e-9 * normals).T  # the traction is linear along a side
    friction = 0.001 * (flow.velocity.gradient(*middles)[0] * normals.T).sum()
    drag = 500 * (friction - flow.pressure(*middles) @ normals[:, 0])
    assert 1 - drag / 5.579535 == pytest.approx(0.016, abs=0.0005)
