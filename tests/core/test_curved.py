"""Everything that follows a curved boundary, and what refuses to."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy

import femlite as fl
from femlite import forms, plots
from femlite.forms import div, dot, grad, inner, normal, strain
from femlite.papers import raviart, ruas
from femlite.problems import circle, disk_mesh, swirling_disk
from tests.core.helpers import annulus, shuffled

cells = pytest.mark.parametrize("cell", ["tri", "quad"])
PAIR = {"tri": "P2/P1", "quad": "Q2/Q1"}


def disk(n=2, cell="tri"):
    return disk_mesh(n, cell).curved("wall", circle())


def ring(n, cell):
    return annulus(n, cell).curved("inner", circle(1)).curved("outer", circle(2))


def parabolic_area(sides):
    """Archimedes: a parabola's segment is two thirds of its chord times its height."""
    t = np.pi / sides
    return sides * (np.sin(t) * np.cos(t) + 4 / 3 * np.sin(t) * (1 - np.cos(t)))


@cells
def test_refinement_stays_on_the_curve(cell):
    mesh = shuffled(disk_mesh(1, cell)).curved("wall", circle())
    areas = [mesh.refine(k).volumes.sum() for k in range(3)]
    assert areas == pytest.approx([parabolic_area(8 * 2**k) for k in range(3)], rel=1e-13)
    renamed = mesh.mark("wall", lambda x, y: x > 0)
    assert renamed.refine().volumes.sum() == pytest.approx(areas[1], rel=1e-13)


def test_vertices_go_onto_the_curve_too():
    mesh = disk_mesh(2).refine().curved("wall", circle())
    assert mesh.volumes.sum() == pytest.approx(parabolic_area(32), rel=1e-13)


@cells
def test_moving_and_distorting_keep_the_shape(cell):
    mesh, area = disk(2, cell), parabolic_area(16)
    ellipse = mesh.moved(lambda x, y: (-3 * x, y + 5))
    assert ellipse.volumes.sum() == pytest.approx(3 * area, rel=1e-13)
    assert ellipse.refine().volumes.sum() == pytest.approx(3 * area, rel=1e-13)
    for kind in ("random", "shear"):
        distorted = fl.distort(mesh, 0.5, kind)
        assert distorted.volumes.sum() == pytest.approx(area, rel=1e-13)
        assert distorted.fingerprint != mesh.fingerprint
    marked = mesh.mark("rim", lambda x, y: np.isclose(np.hypot(x, y), 1))
    assert len(marked.part("rim")) == 16 and marked.fingerprint == mesh.fingerprint


def test_a_straight_curve_leaves_a_straight_mesh():
    mesh = fl.unit_square(3)
    assert mesh.curved("top", lambda x, y: (x, 1)).fingerprint == mesh.fingerprint


@cells
def test_points_on_the_true_boundary_are_inside(cell):
    mesh = ring(1, cell)
    position = fl.Space(mesh, PAIR[cell][:2], "vector").interpolate(lambda x, y: (x, y))
    around = np.exp(1j * np.linspace(0, 2 * np.pi, 301))
    for z in (r * around for r in (1, 1.001, 1.5, 1.99, 2)):
        assert position(z.real, z.imag) == pytest.approx(np.array([z.real, z.imag]), abs=1e-12)
    for z in np.exp(1j * np.pi / 8) * np.array([0.97, 2.03, 0, 50]):
        with pytest.raises(fl.InputError, match="outside the mesh"):
            position(z.real, z.imag)


@cells
def test_the_true_boundary_stays_inside_when_only_the_parabolas_are_refined(cell):
    mesh = disk(1, cell).moved(lambda x, y: (2 * x, y)).refine(3).moved(lambda x, y: (x, y + 2))
    height = fl.as_field(pickle.loads(pickle.dumps(mesh.revolved())), lambda x, y: y)
    t = np.linspace(0, 7, 300)
    assert height(2 * np.cos(t), 2 + np.sin(t)) == pytest.approx(2 + np.sin(t), abs=1e-12)
    with pytest.raises(fl.InputError, match="outside the mesh"):
        height(0, 3.02)


def test_points_on_a_wavy_wall_are_inside():
    wave = lambda x: 1 + 0.1 * np.sin(2 * np.pi * x)
    mesh = fl.unit_square(7).moved(lambda x, y: (x, y * wave(x)))
    f = fl.as_field(mesh.curved("top", lambda x, y: (x, wave(x))), lambda x, y: y)
    x = np.linspace(0, 1, 200)
    assert f(x, wave(x)) == pytest.approx(wave(x), abs=1e-12)


@cells
def test_normals_obey_the_divergence_theorem(cell):
    mesh = ring(1, cell)
    w = lambda x, y: (x * y**2, x + y**3)

    def form(u, p, v, q):
        return inner(dot(w, normal), q, on=["inner", "outer"]) + inner(u, v) + 0 * inner(p, q)

    system = fl.System(mesh, PAIR[cell], form, fl.Problem())
    flux = system.residual()[system.slices["pressure"]].sum()
    assert flux == pytest.approx(fl.as_field(mesh, lambda x, y: 4 * y**2).integral(), rel=1e-12)


@cells
def test_archimedes_force(cell):
    mesh = ring(4, cell)
    flow = fl.stokes(mesh, PAIR[cell], fl.Problem(force=(0, -1)))
    assert flow.force("inner") == pytest.approx([0, np.pi], abs=1e-3)


def test_a_slip_wall_converges_on_a_circle():
    """On a polygon the flow would come to rest at the corners. Here the ring turns rigidly."""

    def form(u, p, v, q):
        viscous = 2 * inner(strain(u), strain(v)) - inner(p, div(v)) - inner(div(u), q)
        return viscous + 1e3 * inner(dot(u, normal), dot(v, normal), on="outer")

    problem = fl.Problem(velocity={"inner": lambda x, y: (-y, x)}, traction={"outer": 0})
    assert fl.solve(ring(4, "tri"), "P2/P1", form, problem).velocity(2, 0)[1] == pytest.approx(
        2, abs=1e-3
    )


@pytest.mark.parametrize(
    ("cell", "elements", "order"),
    [("tri", "MINI", 1), ("quad", "Q2/P1disc", 2), ("quad", "T12", 2), ("quad", "Q2/Q1/T15", 2)],
)
def test_other_elements_keep_their_order(cell, elements, order):
    solve = fl.three_field if "T1" in elements else fl.stokes
    errors = [solve(disk(n, cell), elements, swirling_disk()).errors() for n in (4, 8)]
    assert np.log2(errors[0]["velocity_h1"] / errors[1]["velocity_h1"]) > order - 0.1


def test_navier_stokes_and_the_stream_function():
    x, y = sympy.symbols("x y")
    problem = fl.manufactured((-y, x), (x**2 + y**2) / 2, viscosity=0.1)
    flow = fl.navier_stokes(disk(4), "P2/P1", problem)
    assert flow.errors()["velocity_l2"] < 2e-4
    assert flow.stream_function(0, 0) == pytest.approx(0.5, abs=1e-3)
    assert flow.vorticity(0.3, 0.2) == pytest.approx(2, abs=1e-2)


def test_oldroyd_b_between_cylinders():
    """The velocity is Newton's, and the shear rate g makes a tension 2λαη g² along circles."""
    problem = fl.Problem(velocity={"inner": lambda x, y: (-y, x)})
    flow = fl.oldroyd_b(ring(3, "quad"), "MC2", problem, 0.2, 0.5)
    assert flow.stress(1.5, 0)[1, 1] == pytest.approx(0.2 * (8 / 3 / 1.5**2) ** 2, rel=0.03)


def test_matrices_are_not_those_of_the_straight_mesh():
    for mesh, area in [(disk_mesh(1), 2 * np.sqrt(2)), (disk(1), parabolic_area(8))]:
        v = forms.value(fl.Space(mesh, "P2"))
        assert fl.blocks(mesh, "P2/P1").M.sum() == pytest.approx(area) == forms.inner(v, v).sum()
    assert forms.inner(v, v, on="wall").sum() == pytest.approx(2 * np.pi, rel=1e-3)


@cells
def test_saved_and_read_again(cell, tmp_path):
    mesh = disk(1, cell)
    fl.stokes(mesh, PAIR[cell], swirling_disk()).save(tmp_path / "disk.vtu")
    again = fl.read_mesh(tmp_path / "disk.vtu", curved=True)
    assert again.volumes == pytest.approx(mesh.volumes, rel=1e-12)
    with pytest.warns(UserWarning, match="curved=True"):
        assert not fl.read_mesh(tmp_path / "disk.vtu").is_curved


def test_pickles():
    flow = fl.stokes(disk().moved(lambda x, y: (x, y + 2)).revolved(), "P2/P1", fl.Problem((1, 0)))
    again = pickle.loads(pickle.dumps(flow))
    assert again.mesh.fingerprint == flow.mesh.fingerprint
    assert again.pressure(0.1, 2.994) == pytest.approx(flow.pressure(0.1, 2.994))
    slope = grad(2 * flow.velocity)
    assert pickle.loads(pickle.dumps(slope))(0, 2) == pytest.approx(slope(0, 2))
    assert pickle.loads(pickle.dumps(disk())).refine().fingerprint == disk().refine().fingerprint
    mesh = pickle.loads(pickle.dumps(disk_mesh(2).curved("wall", lambda x, y: circle()(x, y))))
    assert mesh.fingerprint == disk().fingerprint
    with pytest.raises(fl.InputError, match="true curve of 'wall' did not come back"):
        mesh.refine()


@cells
def test_pictures_follow_the_curve(cell):
    mesh = disk(1, cell)
    f = fl.as_field(mesh, lambda x, y: x)
    for figure in (mesh.plot(shade=[4]), f.plot(mesh=True)):
        radii = np.hypot(*np.vstack([p.get_path().vertices for p in figure.axes[0].patches]).T)
        assert (abs(radii - 1) < 1e-3).sum() > 50
        plt.close(figure)
    profile = plots.profile(f, (0, 0), (np.cos(np.pi / 8), np.sin(np.pi / 8)))
    assert np.isfinite(profile.y).all()


def test_a_cell_turned_inside_out_is_named():
    mesh = fl.rectangle([0, 1, 2], [0, 1, 1.1])
    dent = lambda x, y: (x, 1.1 - 0.2 * np.sin(np.pi * x) ** 2 * (x > 1))
    with pytest.raises(fl.InputError, match="Cell 3 is turned inside out by curving"):
        mesh.curved("top", dent)
    with pytest.raises(fl.InputError, match=r"Cells \d+, .*(tangled|inside out)"):
        disk_mesh(2).curved("wall", circle(0.6))


def test_slips_are_reported():
    with pytest.warns(UserWarning, match="not near the curve"):
        disk_mesh(2).curved("wall", circle(2))
    square = fl.unit_square(1)
    points, both = np.vstack([square.points, square.points + np.array([0, 1.1])]), [[0, 1, 3, 2]]
    pair = fl.Mesh(points, [*both, [4, 5, 7, 6]], {"top": [[2, 3]]})
    with pytest.warns(UserWarning, match="Cells overlap at"):
        pair.curved("top", lambda x, y: (x, 1 + x * (1 - x)))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: fl.unit_cube(1).curved("top", circle()), "no curved tetrahedra"),
        (lambda: disk_mesh(1).curved("wall", 1.0), "onto must be a function"),
        (lambda: disk_mesh(1).curved("wall", np.hypot), "onto.* 2 components"),
        (lambda: disk_mesh(1).curved("wall", circle), "with its brackets"),
        (lambda: circle((0, 0), 1), "a radius and a centre"),
        (lambda: circle(-1), "radius"),
        (lambda: disk_mesh(1).curved("rim", circle()), "wall"),
        (lambda: fl.stokes(disk(), "CR", fl.Problem()), "CR cannot be the velocity on a curved"),
        (lambda: fl.three_field(disk(1, "quad").refine(), "Zhou", fl.Problem()), "straight cells"),
        (lambda: fl.recover(fl.stokes(disk(2, "quad"), "Q2/Q1", fl.Problem())), "recover, need"),
        (lambda: fl.stokes(disk(), "P2/P1", fl.Problem(elsewhere=lambda *x: x)), "flow of 6.28"),
        (lambda: raviart.r_h(disk(), "P2+", (1, 0)), "this mesh is curved"),
        (lambda: ruas.quadrilaterals(disk()), "this mesh is curved"),
        (lambda: ruas.local_constants(disk(1, "quad"), "T12"), "this mesh is curved"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(fl.InputError, match=message):
        attempt()
