"""Zhou's macro-elements and operators, against values worked out by hand."""

import meshio
import numpy as np
import pytest
import sympy
from scipy.spatial import Delaunay

import femlite as fl
from femlite.meshes.macros import find_macros
from femlite.papers import zhou
from tests.core.helpers import probes, shuffled

X, Y = sympy.symbols("x y")
UNEVEN = fl.rectangle([0, 0.2, 0.7, 1], [0, 0.6, 1]).refine()


def unstructured():
    """Random triangles of the unit square, each cut into three quadrilaterals."""
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)]
    points = np.vstack([corners, np.random.default_rng(3).uniform(0.2, 0.8, (3, 2))])
    quads = [
        [t[k], (t[k] + t[k - 2]) / 2, t.mean(axis=0), (t[k] + t[k - 1]) / 2]
        for t in points[Delaunay(points).simplices]
        for k in range(3)
    ]
    points, cells = np.unique(np.reshape(quads, (-1, 2)), axis=0, return_inverse=True)
    return fl.Mesh(points, cells.reshape(-1, 4))


def smooth(x, y):
    return np.exp(x + 2 * y)


def test_the_interpolants_of_x_squared_y_on_one_macro_element():
    w = fl.as_field(fl.rectangle([0, 1, 2], [0, 1, 2]), lambda x, y: x**2 * y)
    centres = [0.5, 1.5, 1.5, 0.5], [0.5, 0.5, 1.5, 1.5]
    means = np.array([1, 7, 21, 3]) / 6
    assert zhou.j_tilde_h(w)(*centres) == pytest.approx(means)
    assert zhou.j_h(w)(*centres) == pytest.approx(means - 0.5 * np.array([1, -1, 1, -1]))
    assert zhou.i_h(w)(1.5, 0.3) == pytest.approx(2.5 * 0.3)
    assert zhou.I_h(w)(1.5, 0.3) == pytest.approx(2.25 * 0.3)
    assert zhou.J_h(w)(1.2, 0.3) == pytest.approx((2 * 1.2 - 2 / 3) * 0.3)


def test_j_h_is_the_projection_onto_the_macro_space_on_rectangles():
    mesh = shuffled(UNEVEN)
    projection = fl.forms.project(fl.Space(mesh, "Q0macro"), smooth)
    assert (zhou.j_h(fl.as_field(mesh, smooth)) - projection).norm() < 1e-12


@pytest.mark.parametrize("name", ["i_h", "j_tilde_h", "j_h", "I_h", "J_h"])
def test_vectors_and_tensors_go_entry_by_entry(name):
    operator = getattr(zhou, name)
    vector = fl.as_field(UNEVEN, lambda x, y: (x**3, smooth(x, y)), (2,))
    tensor = fl.as_field(UNEVEN, lambda x, y: [[x**3, x * y**2], [x * y**2, y]], (2, 2))
    for field in (vector, tensor):
        for index in np.ndindex(field.shape):
            assert (operator(field)[index] - operator(field[index])).norm() < 1e-12


def test_identities_10_and_11():
    left, right = zhou.identities(shuffled(UNEVEN), sympy.exp(X + 2 * Y) + sympy.sin(3 * X * Y))
    assert abs(left).min() > 1e-5
    assert left == pytest.approx(right, rel=1e-8)
    for side in zhou.identities(fl.rectangle([0, 3], [0, 3]), X * Y**2):
        assert side[0] == pytest.approx([-(3**4) / 6, 0], abs=1e-11)


def test_8_and_25_have_order_two_and_24_is_exact():
    w = sympy.exp(X + 2 * Y)
    coarse, fine = (zhou.operator_errors(UNEVEN.refine(k), w) for k in (1, 2))
    for name in ["(8)", "(25) I_h", "(25) J_h"]:
        assert np.log2(coarse[name] / fine[name]) == pytest.approx(2, abs=0.1)
    assert max(fine["(24) I_h"], fine["(24) J_h"]) < 1e-11
    assert zhou.operator_errors(fl.unit_square(4), X * Y)["(8)"] == pytest.approx(1 / 64)


def test_J_h_enlarges_a_norm_by_at_most_four_thirds():
    """(32) and (34): the checkerboard is the worst case."""
    space = fl.Space(fl.rectangle([0, 1, 2], [0, 3, 6]), "Q0")
    images = [zhou.J_h(fl.DiscreteField(space, e)).coefficients for e in np.eye(4)]
    value = fl.forms.value(fl.Space(space.mesh, "Q1disc"))
    gram = images @ fl.forms.inner(value, value).toarray() @ np.transpose(images) / 3
    assert np.linalg.eigvalsh(gram) == pytest.approx([1, 4 / 3, 4 / 3, 16 / 9])


@pytest.mark.parametrize("times", [1, 2])
def test_macro_elements_of_a_renumbered_unstructured_mesh_are_its_parent_cells(times):
    parent = unstructured().refine(times - 1)
    mesh = shuffled(parent.refine(), seed=times)
    centres = mesh.points[mesh.cells].mean(axis=1)
    owners = fl.locate(parent, centres).cells[find_macros(mesh).cells]
    assert (owners == owners[:, :1]).all() and len(owners) == len(parent.cells)
    assert fl.inf_sup(mesh, "Q1/Q0macro").constant > 0.3


def test_recovery_on_an_unstructured_mesh_keeps_linear_functions_and_its_own_data():
    mesh = shuffled(unstructured().refine())
    linear, w = fl.as_field(mesh, lambda x, y: 1 + 2 * x - 3 * y), fl.as_field(mesh, smooth)
    assert (zhou.J_h(zhou.j_tilde_h(linear)) - linear).norm() < 1e-11
    assert zhou.J_h(w).cell_integrals() == pytest.approx(w.cell_integrals())
    quadratic = fl.as_field(mesh, lambda x, y: x**2 - 3 * x * y + y)
    assert (zhou.I_h(zhou.i_h(quadratic)) - quadratic).norm() < 1e-11
    assert (zhou.j_h(w) - fl.forms.project(fl.Space(mesh, "Q0macro"), zhou.j_h(w))).norm() < 1e-11


def test_recovery_does_not_depend_on_the_numbering():
    mesh = unstructured().refine()
    one, other = (
        fl.recover(fl.three_field(m, "Zhou", zhou.vortex(), 0.5, 0.01))
        for m in (mesh, shuffled(mesh))
    )
    for name in ["velocity", "pressure", "stress"]:
        values = [getattr(flow, name)(*probes(2)) for flow in (one, other)]
        assert values[0] == pytest.approx(values[1], abs=1e-7)


def test_recovery_has_order_two_on_a_refined_unstructured_mesh():
    def solve(times):
        mesh = shuffled(unstructured().refine(times))
        errors = fl.recover(fl.three_field(mesh, "Zhou", zhou.vortex(), 0.5)).errors()
        return errors | {"h": 0.5**times}

    assert min(fl.convergence(solve, [2, 3]).orders.values()) > 1.8


def test_a_recovered_flow_plots_and_saves(tmp_path):
    flow = fl.recover(fl.three_field(fl.unit_square(4), "Zhou", zhou.vortex(), 0.5))
    flow.plot().savefig(tmp_path / "flow.png")
    flow.save(tmp_path / "flow.vtu")
    saved = meshio.read(tmp_path / "flow.vtu")
    velocity = flow.velocity(*saved.points[:, :2].T).T
    assert saved.point_data["velocity"][:, :2] == pytest.approx(velocity, abs=1e-9)


@pytest.mark.parametrize(
    "mesh",
    [
        fl.unit_square(3),
        fl.rectangle(range(5), range(4)),
        fl.rectangle([0, 1, 3], [0, 1, 2]),
        fl.distort(fl.unit_square(4), 0.3, "random"),
        unstructured(),
    ],
    ids=["odd", "odd one way", "off-centre", "distorted", "unstructured"],
)
def test_a_mesh_without_macro_elements_is_told_how_to_get_them(mesh):
    for attempt in [
        lambda: fl.three_field(mesh, "Zhou", fl.Problem(), 0.5),
        lambda: fl.Space(mesh, "Q0coarse").size,
        lambda: fl.recover(fl.three_field(mesh, "Q1/Q0/Q0", fl.Problem(), 0.5, 1.0)),
        lambda: zhou.j_h(fl.as_field(mesh, 1.0)),
    ]:
        with pytest.raises(fl.InputError, match=r"mesh\.refine\(\)"):
            attempt()
    assert fl.Space(mesh.refine(), "Q0macro").size == 3 * len(mesh.cells)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: zhou.i_h(smooth), "as_field"),
        (lambda: zhou.j_h(fl.as_field(fl.unit_square(2, "tri"), 1.0)), "quad"),
        (lambda: zhou.j_tilde_h(fl.as_field(UNEVEN, [[0, 1], [2, 0]], (2, 2))), "symmetric"),
        (lambda: zhou.identities(UNEVEN, smooth), "sympy expression"),
        (lambda: zhou.identities(UNEVEN, sympy.Symbol("z")), "in x and y"),
        (lambda: zhou.identities(fl.distort(UNEVEN, 0.3, "shear"), X), "along the axes"),
        (lambda: zhou.macro_mesh(7), "multiple of 2"),
        (lambda: zhou.macro_mesh(6, "one distortion"), "multiple of 4"),
        (lambda: zhou.macro_mesh(8, "zigzga"), "zigzag"),
        (lambda: zhou.corner_flow(0), "power"),
    ],
)
def test_mistakes_are_explained(attempt, words):
    with pytest.raises(fl.InputError, match=words):
        attempt()


@pytest.mark.parametrize("kind", zhou.MESHES)
def test_the_most_uneven_meshes_fill_the_square_with_macro_elements(kind):
    for n in (4, 12, 32):
        mesh = zhou.macro_mesh(n, kind, 0.9)
        assert mesh.volumes.sum() == pytest.approx(1)
        assert len(find_macros(mesh).cells) == n**2 // 4
