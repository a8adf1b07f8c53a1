import pickle

import numpy as np
import pytest

import femlite as fl
from tests.core.helpers import probes, shuffled, uneven

CELLS = pytest.mark.parametrize("cell", ["tri", "quad", "tet"])


def size_of(mesh, part):
    corners = mesh.points[mesh.boundaries[part]]
    edges = corners[:, 1:] - corners[:, :1]
    return np.sqrt(np.linalg.det(edges @ edges.swapaxes(1, 2))).sum() / (mesh.dim - 1)


@CELLS
def test_refinement_keeps_the_volume_and_the_parts(cell):
    mesh = shuffled(uneven(cell, 2))
    fine = mesh.refine(2)
    assert len(fine.cells) == len(mesh.cells) * 4**mesh.dim
    assert fine.volumes.sum() == pytest.approx(1)
    assert fine.h < 0.4 * mesh.h
    assert [size_of(fine, name) for name in mesh.boundaries] == pytest.approx([1] * 2 * mesh.dim)
    assert sum(map(len, fine.boundaries.values())) == len(fine.boundary_facets)


def test_the_sides_are_where_their_names_say():
    mesh = fl.unit_cube(3)
    for k, name in enumerate(["left", "right", "bottom", "top", "back", "front"]):
        assert (mesh.points[mesh.boundaries[name]][..., k // 2] == k % 2).all()


def test_triangles_are_cut_from_lower_left_to_upper_right():
    mesh = fl.rectangle([0, 2], [0, 1], "tri")
    for corners in mesh.points[mesh.cells].tolist():
        assert [0, 0] in corners
        assert [2, 1] in corners


@CELLS
def test_points_are_located_inside_and_on_the_boundary(cell):
    mesh = shuffled(uneven(cell))
    x = np.vstack([probes(mesh.dim, 200).T, mesh.points, mesh.points[mesh.facets].mean(axis=1)])
    points = fl.locate(mesh, x)
    np.testing.assert_allclose(points.x[:, 0], x, atol=1e-13)
    assert mesh.cell.shape(points.reference).min() > -1e-9


def test_location_in_very_thin_cells_and_beside_a_hole():
    mesh = fl.problems.stick_slip_mesh(40, 12, 1e-5)
    x = probes(2, 500).T ** [1, 0.01] * [50, 1]
    np.testing.assert_allclose(fl.locate(mesh, x).x[:, 0], x, atol=1e-12)
    square = fl.unit_square(3)
    ring = fl.Mesh(square.points, np.delete(square.cells, 4, axis=0))
    assert fl.locate(ring, np.array([[0.5, 0.5], [0.1, 0.1]]), strict=False).cells.tolist() == [
        -1,
        0,
    ]


def test_graded_lines():
    lines = fl.graded(20, 0, 16, 0.02)
    sizes = np.diff(lines)[::-1]
    assert (lines[0], lines[-1], sizes[0]) == (0, 20, pytest.approx(0.02))
    assert sizes[1:] / sizes[:-1] == pytest.approx(sizes[1] / sizes[0])
    assert fl.graded(0, 1, 4, 0.25) == pytest.approx([0, 0.25, 0.5, 0.75, 1])


def test_a_mesh_never_changes():
    points = np.array([[0.0, 0], [1, 0], [0, 1]])
    mesh = fl.Mesh(points, [[0, 2, 1]])
    marked = mesh.mark("floor", lambda x, y: y == 0)
    points[0] = 5
    assert (list(mesh.boundaries), list(marked.boundaries)) == ([], ["floor"])
    assert mesh.volumes.tolist() == [0.5]
    with pytest.raises(ValueError, match="read-only"):
        mesh.points[0] = 1
    with pytest.raises(AttributeError, match="moved"):
        mesh.points = 2 * points
    assert pickle.loads(pickle.dumps(marked)).cell is mesh.cell


def test_marks_compare_exactly_on_a_flat_side_in_3d():
    mesh = fl.box([0, 0.1], [0, 0.3, 0.7], [0, 1]).mark("side", lambda x, y, z: x == 0.1)
    assert size_of(mesh, "side") == pytest.approx(0.7)


@pytest.mark.parametrize("kind", ["zigzag", "random", "shear"])
@pytest.mark.parametrize("cell", ["tri", "quad"])
def test_full_distortion_leaves_a_valid_mesh(kind, cell):
    mesh = fl.distort(fl.unit_square(12, cell), 1, kind)
    assert mesh.volumes.sum() == pytest.approx(1)
    assert abs(mesh.points - fl.unit_square(12, cell).points).max() > 0.02


def test_equal_grids_do_not_share_a_users_attributes():
    fl.unit_square(4).label = "mine"
    assert not hasattr(fl.unit_square(4), "label")
