"""What would be a silent wrong answer gets a message, and what is right gets none."""

import math
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import eigh, null_space

import femlite as fl
from femlite.checks import domain
from femlite.forms import div, grad, inner, strain
from femlite.meshes.bisection import cells_near

SHARED = Path(__file__).parents[3] / "shared" / "meshes"
CHANNEL = fl.Problem(traction={"left": (16, 0), "right": (0, 0)})


def block(*spans, n=3, cell="tri"):
    lines = [np.linspace(*span, n + 1) for span in spans]
    return fl.box(*lines) if len(lines) == 3 else fl.rectangle(*lines, cell)


def joined(a, b):
    return fl.Mesh(np.r_[a.points, b.points], np.r_[a.cells, b.cells + len(a.points)])


def arc(inner, outer, n, *depth, turn=1.5):
    lines = [np.linspace(inner, outer, 3), np.linspace(0, turn, n + 1)]
    grid = fl.box(*lines, *depth) if depth else fl.rectangle(*lines)
    return grid.moved(lambda r, t, *z: (r * np.cos(t), r * np.sin(t), *z))


def askew(mesh):
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=(mesh.dim, mesh.dim)))[0]
    return fl.Mesh(1e-3 * mesh.points @ turn + 5, mesh.cells)


def verdict(mesh):
    return domain.misfit(mesh, mesh.boundary_facets)


ONE, TWO = (0, 1), (1, 2)
MISFITS = {
    "blocks": ("touch", lambda: joined(block(ONE, ONE), block(TWO, ONE, n=4))),
    "a short contact": ("touch", lambda: joined(block(ONE, ONE), block(TWO, (0.95, 2)))),
    "seven digits": (
        "touch",
        lambda: joined(block((0, 10 / 3), ONE, n=20), block((3.333334, 5), ONE, n=15)),
    ),
    "single precision": (
        "touch",
        lambda: joined(block((0, 2.7), ONE, n=30), block((np.float32(2.7).item(), 5), ONE, n=40)),
    ),
    "faces": ("touch", lambda: joined(block(ONE, ONE, ONE), block(TWO, ONE, ONE, n=2))),
    "a ring never closed": ("touch", lambda: arc(1, 2, 12, turn=2 * np.pi)),
    "a curve": ("touch", lambda: joined(arc(1, 2, 5), arc(2, 3, 7))),
    "a curve with gaps only": ("touch", lambda: joined(arc(1, 2, 4), arc(2, 3, 8))),
    "a cylinder with gaps only": (
        "touch",
        lambda: joined(arc(1, 2, 4, [0, 0.5, 1]), arc(2, 3, 8, [0, 0.3, 0.7, 1])),
    ),
    "a cross": ("touch", lambda: joined(block((0, 9), ONE, n=1), block(TWO, (-1, 9), n=1))),
    "in one cell": ("overlap", lambda: joined(block(ONE, ONE), block((0.1, 0.12), (0.2, 0.22)))),
    "twice": ("overlap", lambda: joined(block(ONE, ONE), block(ONE, ONE, n=4))),
    "a solid in a solid": ("overlap", lambda: joined(block(*[(0, 3)] * 3), block(*[TWO] * 3))),
}
FITS = {
    "a narrow gap": lambda: joined(block(ONE, ONE), block((1 + 1e-5, 2), ONE, n=4)),
    "a narrow gap in 3D": lambda: joined(block(ONE, ONE, ONE), block((1.00001, 2), ONE, ONE, n=2)),
    "a narrow curved gap": lambda: joined(arc(1, 2, 8), arc(2.001, 3, 8)),
    "a common corner": lambda: joined(block(ONE, ONE), block(TWO, TWO)),
    "a common edge": lambda: joined(block(ONE, ONE, ONE), block(TWO, TWO, ONE, n=2)),
    "thin layers": lambda: fl.rectangle([0, 1, 2], fl.graded(0, 1, 20, 1e-7), "tri"),
    "thin layers in 3D": lambda: fl.box([0, 1, 2], fl.graded(0, 1, 9, 1e-5), [0, 1, 2]),
}


@pytest.mark.parametrize("name", MISFITS)
def test_a_boundary_against_other_cells_is_found(name):
    word, make = MISFITS[name]
    for mesh in (make(), askew(make()), make().refine()):
        assert "Gmsh" in verdict(mesh)
    assert verdict(make()).startswith(f"Cells {word} at")


@pytest.mark.parametrize("name", FITS)
def test_a_true_boundary_is_left_alone(name):
    mesh = FITS[name]()
    assert verdict(fl.Mesh(mesh.points, mesh.cells)) == verdict(askew(mesh)) == ""


def test_thin_slanted_cells_are_searched_without_trying_all_pairs():
    comb = fl.rectangle(np.linspace(0, 1, 400), [0, 0.5, 1], "tri")
    mesh = askew(comb)
    centres = mesh.points[mesh.cells].mean(axis=1)
    assert sum(len(n) for n, _ in cells_near(mesh, centres[:, None])) < 10 * len(centres)
    assert fl.locate(mesh, centres).cells.tolist() == list(range(len(centres)))
    assert verdict(mesh) == ""
    assert "overlap" in verdict(askew(joined(comb, block((0.3, 0.31), (0.3, 0.31)))))


def test_a_few_cells_that_dip_across_a_seam_do_not_make_it_an_overlap():
    right = block(TWO, ONE, n=16)
    dipped = right.moved(lambda x, y: (x - 0.2 * (x == 1) * (y == 0.5), y))
    seam = joined(block(ONE, ONE), dipped)
    assert verdict(seam).startswith("Cells touch")
    assert verdict(joined(seam, block((0.2, 0.3), (0.2, 0.3), n=1))).startswith("Cells overlap")


def test_two_solids_with_the_same_nodes_and_other_diagonals():
    cube = fl.unit_cube(1)
    both = joined(cube, cube.moved(lambda x, y, z: (x + 1, 1 - y, z)))
    points, numbers = np.unique(both.points, axis=0, return_inverse=True)
    with pytest.warns(UserWarning, match="do not share their faces"):
        fl.System(
            fl.Mesh(points, numbers.ravel()[both.cells]),
            "P2/P1",
            lambda u, p, v, q: inner(grad(u), grad(v)) - inner(p, div(v)) - inner(div(u), q),
            fl.Problem(),
        )


@pytest.mark.skipif(not SHARED.is_dir(), reason="the shared meshes are absent")
def test_meshes_from_other_projects_fit():
    checked = 0
    for path in sorted(SHARED.glob("*.*")):
        with warnings.catch_warnings(action="ignore"):
            try:
                mesh = fl.read_mesh(path)
            except fl.InputError:
                continue
        assert verdict(mesh) == "", path.name
        checked += 1
    assert checked > 10


def test_grids_are_not_searched(monkeypatch):
    monkeypatch.delattr(domain, "_search")
    assert verdict(fl.distort(fl.unit_square(3), 0.5).refine().mark("a", lambda x, y: x < 1)) == ""


def test_a_hidden_wall_is_blamed_and_not_the_flux():
    mesh = MISFITS["blocks"][1]().mark("in", lambda x, y: x == 0).mark("out", lambda x, y: x == 2)
    problem = fl.Problem(velocity={"in": lambda x, y: (y * (1 - y), 0)}, traction={"out": 0})
    where = r"between \(1.0, 0.0\) and \(1.0, 1.0\)"
    with pytest.warns(UserWarning, match=where), pytest.raises(fl.InputError, match=where):
        fl.stokes(mesh, "P2/P1", problem)


def test_a_name_makes_a_slit_legal_but_not_an_overlap():
    slit = MISFITS["a curve"][1]().mark("slit", lambda x, y: abs(np.hypot(x, y) - 2) < 0.1)
    assert fl.stokes(slit, "Q2/Q1", fl.Problem(velocity={"slit": 0})).velocity.norm() == 0
    twice = MISFITS["in one cell"][1]().mark("all", lambda x, y: x < 9)
    with pytest.warns(UserWarning, match="Cells overlap.*BooleanDifference"):
        fl.stokes(twice, "P2/P1", fl.Problem(velocity={"all": 0}))


@pytest.mark.parametrize(
    ("cell", "leaky", "tight"), [("tri", "P2/P1", "P2+/P1disc"), ("quad", "Q2/Q1", "Q2/P1disc")]
)
def test_a_shut_valve_leaks_unless_the_pressure_can_jump(cell, leaky, tight):
    grid = block((0, 2), ONE, n=4, cell=cell)
    across = grid.facets[(grid.points[grid.facets][..., 0] == 1).all(axis=1)]
    mesh = fl.Mesh(grid.points, grid.cells, dict(grid.boundaries, valve=across))
    shut = fl.Problem(velocity={"valve": 0}, traction=CHANNEL.traction)
    with pytest.warns(UserWarning, match="'valve'.*cannot jump") as caught:
        fl.stokes(mesh, leaky, shut)
    assert tight in str(caught[0].message)
    assert fl.stokes(mesh, tight, shut).velocity.norm() < 1e-12
    assert fl.stokes(mesh, leaky, CHANNEL).velocity(1, 0.5)[0] == pytest.approx(1)


def test_a_free_component_on_a_slanted_wall():
    square, slip = fl.unit_square(3), {"bottom": (None, 0), "right": (None, 0)}
    problem = fl.Problem(velocity=slip, traction={"left": (1, 0)})
    assert fl.stokes(square, "Q2/Q1", problem).velocity(0.5, 0)[0] == pytest.approx(0.5)
    with pytest.warns(UserWarning, match="'bottom'.*slanted.*lesson 14") as caught:
        fl.stokes(square.moved(lambda x, y: (x, y + 0.1 * x)), "Q2/Q1", problem)
    assert len(caught) == 1


@pytest.mark.parametrize(
    "function",
    [
        lambda x, y: np.isclose(x, np.max(x)),
        lambda x, y: np.isclose(y, np.min(y)),
        lambda x, y: x / (1 + np.max(x)),
        lambda x, y: x - x.mean(),
        lambda x, y: x / len(x),
        lambda x, y: x / max(x),
        lambda x, y: (x - np.min(x)) / np.ptp(x),
        lambda x, y: np.cumsum(x),
        lambda x, y: np.isclose(x, np.max(x)) and y > 0.5,
        lambda x, y: math.sin(y - np.mean(y)),
        lambda x, y: y * (np.max(y) - y) if y > 0 else 0,
        lambda x, y: math.isclose(abs(x - 1), np.max(abs(x - 1))),
        lambda x, y: math.isclose(np.sin(x), np.nanmax(np.sin(x))),
    ],
)
def test_a_function_that_mixes_its_points_is_reported(function):
    with pytest.raises((UserWarning, fl.InputError), match=r"np\.max\(x\).*mesh\.points"):
        fl.Space(fl.unit_square(3), "Q1").interpolate(function)


def test_such_a_function_is_still_read_point_by_point_and_others_in_silence():
    space = fl.Space(fl.unit_square(3), "Q1")
    with pytest.warns(UserWarning, match="read point by point"):
        found = [space.interpolate(lambda x, y: np.linalg.norm([x, y]))]
    found.append(space.interpolate(lambda x, y: np.max([math.hypot(x, y), np.clip(x, 0, y)])))
    found.append(space.interpolate(lambda x, y: np.hypot(x, y) * np.ones(len(x))))
    found.append(space.interpolate(lambda x, y: np.linalg.norm([x, y], axis=0)))
    for field in found:
        assert field.coefficients == pytest.approx(np.hypot(*space.positions.T))


@pytest.mark.parametrize(
    ("function", "meant"),
    [
        (lambda x, y: np.allclose(y, 0.5), lambda x, y: y == 0.5),
        (lambda x, y: np.all([x > 0.7, x < 0.8, y < 0.3]), lambda x, y: (x == 0.75) & (y < 0.3)),
        (
            lambda x, y: max(0, 0.2 - np.linalg.norm([x - 0.5, y - 0.5])),
            lambda x, y: np.maximum(0, 0.2 - np.hypot(x - 0.5, y - 0.5)),
        ),
    ],
)
def test_a_function_for_one_point_that_gives_one_value_for_all(function, meant):
    space = fl.Space(fl.unit_square(4), "Q1")
    with pytest.warns(UserWarning, match="read point by point"):
        found = space.interpolate(function).coefficients
    assert found.any() and found == pytest.approx(1.0 * meant(*space.positions.T))


def test_a_function_that_wants_all_points_gets_them_if_the_last_agrees():
    space = fl.Space(fl.unit_square(3), "Q1")
    with pytest.warns(UserWarning, match="read for all at once"):
        found = space.interpolate(lambda x, y: (1 + x) / np.abs(1 + x).max())
    assert found.coefficients == pytest.approx((1 + space.positions[:, 0]) / 2)


def test_a_callable_that_holds_a_mesh_is_not_taken_for_a_field():
    radius = lambda x, y: np.linalg.norm([x, y])
    radius.mesh = fl.unit_square(2)
    with pytest.warns(UserWarning, match="read point by point"):
        assert fl.Space(radius.mesh, "Q1").interpolate(radius)(1, 1) == pytest.approx(2**0.5)


def test_a_constant_function_is_not_read_point_by_point():
    calls = []
    fl.Space(fl.unit_square(9), "Q1").interpolate(lambda x, y: calls.append(0) or 1)
    assert len(calls) < 10


def test_a_refusal_points_to_a_slit_that_is_among_the_named_walls():
    mesh = joined(block(ONE, ONE), block(TWO, ONE, n=4)).mark("wall", lambda x, y: x * (2 - x) > 0)
    mesh = mesh.mark("in", lambda x, y: x == 0).mark("out", lambda x, y: x == 2)
    problem = fl.Problem(velocity={"in": (1, 0), "wall": 0}, traction={"out": 0})
    with pytest.raises(fl.InputError, match=r"(?s)net inflow.*slit.*Cells touch at \(1.0"):
        fl.stokes(mesh, "P2/P1", problem)


def copies(mesh, count):
    moved = [mesh.points + 2 * k for k in range(count)]
    cells = [mesh.cells + k * len(mesh.points) for k in range(count)]
    return fl.Mesh(np.vstack(moved), np.vstack(cells))


@pytest.mark.parametrize(
    ("mesh", "pair", "pieces"),
    [
        (fl.unit_square(8), "Q2/Q1", 1),
        (fl.unit_square(10), "Q1/Q0", 1),
        (fl.unit_square(6, "tri"), "CR/P0", 1),
        (fl.unit_cube(3), "P2/P1", 1),
        (fl.unit_cube(3), "CR/P0", 1),
        (fl.unit_square(4), "Q2/Q1", 5),
        (fl.unit_square(6), "Q1/Q0", 3),
    ],
    ids=str,
)
def test_inf_sup_values_are_those_of_a_dense_solve(mesh, pair, pieces):
    mesh = copies(mesh, pieces)
    b = fl.blocks(mesh, pair)
    A, B = b.A.toarray()[np.ix_(b.free, b.free)], b.B.toarray()[:, b.free]
    dense = np.sqrt(eigh(B @ np.linalg.solve(A, B.T), b.M.toarray())[0].clip(0))[pieces:]
    for count in (1, 3, 6, 12):
        found = fl.inf_sup(mesh, pair, modes=count)
        assert found.values == pytest.approx(dense[:count], abs=2e-5)
        modes = np.array([mode.coefficients for mode in found.modes])
        assert modes @ b.M @ modes.T == pytest.approx(np.eye(count), abs=1e-3)


@pytest.mark.parametrize("divergence_free", [True, False])
@pytest.mark.parametrize(
    ("mesh", "method"),
    [
        (fl.unit_square(5), "T12"),
        (fl.unit_square(5), "Q2/Q1/Q1"),
        (copies(fl.unit_square(3), 3), "MC2"),
        (fl.unit_cube(2), "P2/P1/P2"),
    ],
    ids=str,
)
def test_stress_inf_sup_values_are_those_of_a_dense_solve(mesh, method, divergence_free):
    def form(u, p, sigma, v, q, tau):
        mixed = inner(strain(u), tau) + inner(div(u), q) + inner(p, div(v))
        return inner(strain(u), strain(v)) + inner(sigma, tau) + mixed

    system = fl.System(mesh, method, form, fl.Problem())
    K, (u, p, s) = system.matrix().toarray(), system.slices.values()
    Z = np.eye(u.stop)[:, system.free[system.free < u.stop]]
    Z = Z @ null_space(K[p, u] @ Z) if divergence_free else Z
    C = K[s, u] @ Z
    dense = np.sqrt(eigh(C.T @ np.linalg.solve(K[s, s], C), Z.T @ K[u, u] @ Z)[0].clip(0))
    for count in (3, 9):
        found = fl.stress_inf_sup(mesh, method, divergence_free, modes=count)
        assert found.values == pytest.approx(dense[:count], abs=2e-5)


@pytest.mark.parametrize("cells", [[[0, 1, 2, 3]], [[0, 1, 2], [0, 2, 3]]])
@pytest.mark.parametrize(("axes", "plane"), [([0, 2, 1], "x-z"), ([2, 0, 1], "y-z")])
def test_a_mesh_in_another_plane(cells, axes, plane):
    with pytest.raises(fl.InputError, match=f"{plane} plane"):
        fl.Mesh(np.array([[0, 0, 5], [1, 0, 5], [1, 1, 5], [0, 1, 5]])[:, axes], cells)


def test_saving_to_a_path_that_backslashes_have_mangled(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flow, table = fl.stokes(fl.unit_square(2), "Q2/Q1", CHANNEL), fl.Table({"a": [1]})
    for save, path in [(table.to_csv, "C:\temp\new.csv"), (flow.save, "out\results/a.vtu")]:
        with pytest.raises(OSError, match="forward slashes"):
            save(path)
    assert not list(tmp_path.iterdir())
