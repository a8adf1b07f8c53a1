"""Each kind of mesh file. Gmsh wrote those in meshes/, from meshes/squares.geo."""

import contextlib
import os
import sys
import unicodedata
from pathlib import Path

import meshio
import numpy as np
import pytest

from femlite.checks import InputError, LimitError, limits
from femlite.files import MeshWarning, example, read_mesh
from femlite.files.reading import _contents

MESHES = Path(__file__).with_name("meshes")
PARTS = {"entrée d'air": [0, 0], "3": [2, 2], "4": [0, 0, 2, 2], "middle": [1, 1]}
SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
HALVES = [(2, 1, 1, 2, 3), (2, 1, 1, 3, 4)]


def gmsh22(points, elements):
    """A text file of version 2.2; an element is (type, group, *nodes)."""
    nodes = [f"{n} {x!r} {y!r} {z!r}" for n, (x, y, z) in enumerate(points, 1)]
    rows = [f"{n} {e[0]} 2 {e[1]} 1 {' '.join(map(str, e[2:]))}" for n, e in enumerate(elements, 1)]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(nodes), *nodes, "$EndNodes"]
    return "\n".join(map(str, [*lines, "$Elements", len(rows), *rows, "$EndElements", ""]))


def positions(mesh):
    """The x of the midpoints of each part's facets."""
    middles = {name: mesh.points[f, 0].mean(axis=1) for name, f in mesh.boundaries.items()}
    return {name: sorted(x.round(9)) for name, x in middles.items()}


def assert_squares(mesh, cells=16):
    assert (len(mesh.cells), mesh.points.shape) == (cells, (15, 2))
    assert mesh.volumes.min() > 0 and mesh.volumes.sum() == pytest.approx(2)
    assert positions(mesh) == PARTS


@pytest.mark.parametrize("name", ["v41", "v41_all", "v41_all_binary", "v40", "v22", "v22_binary"])
def test_versions(name):
    assert_squares(read_mesh(MESHES / f"{name}.msh"))


@pytest.mark.parametrize(
    "name", ["parametric", "v22_parametric", "partitioned", "ghosts", "first_tag"]
)
def test_options_of_gmsh(name):
    assert_squares(read_mesh(MESHES / f"{name}.msh"))


@pytest.mark.parametrize(
    ("name", "inlet", "middle"),
    [
        ("incomplete.msh", "entrée d'air", "middle"),
        ("second_order.inp", "entrée_d'air", "middle"),
        ("third_order.inp", "entrée_d'air", "middle"),
        ("second_order.su2", "entrée_d'air", "middle"),
        ("third_order.su2", "entrée_d'air", "middle"),
        ("second_order.mesh", "6", "7"),
        ("third_order.vtk", "1", "5"),
    ],
)
def test_higher_orders(name, inlet, middle):
    with pytest.warns(MeshWarning, match="corners"):
        mesh = read_mesh(MESHES / name)
    assert len(mesh.points) == 15 and mesh.volumes.sum() == pytest.approx(2)
    assert (positions(mesh)[inlet], positions(mesh)[middle]) == ([0, 0], [1, 1])


@pytest.mark.parametrize(
    "name", ["binary.vtk", "first_tag.vtk", "v51.vtk", "pieces.vtu", "first_tag.mesh"]
)
def test_the_same_squares_in_other_formats(name):
    mesh = read_mesh(MESHES / name)
    assert (len(mesh.cells), len(mesh.points), len(mesh.boundary_facets)) == (16, 15, 12)
    assert mesh.volumes == pytest.approx([1 / 8] * 16)
    assert sorted(positions(mesh).values()) == [[0, 0], [1, 1], [2, 2]]


@pytest.mark.parametrize(
    "path", [*sorted(MESHES.glob("second_order.*")), MESHES / "tetra10.msh"], ids=os.path.basename
)
def test_the_middles_of_edges_are_kept_in_one_order(path):
    edges = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]
    contents = _contents(path, path.read_bytes(), [])
    for block in contents.blocks:
        x, corners = contents.points[block.nodes], block.corners.shape[1]
        middles = x[:, edges[: corners * (corners - 1) // 2]].mean(axis=2)
        assert x[:, corners:] == pytest.approx(middles, abs=1e-9)


def test_any_node_numbers_and_the_header_of_netgen(read):
    text = GOOD.replace("2.2 0 8", "2.000000 0 8").replace("\n4 0 1 0", "\n2000000000 0 1 0")
    assert read(text.replace("1 3 4\n", "1 3 2000000000\n")).volumes == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize(
    ("section", "words"),
    [
        ("$Periodic\n1\n1 2 4\n2\n2 1\n3 4\n$EndPeriodic\n", "no periodic conditions"),
        ("$My Welds\n$EndMy Welds\n", "My Welds"),
        ("$Welds\n1 2\n$EndWelds\n", r"does not apply the section \$Welds"),
    ],
)
def test_sections_that_are_not_applied(read, section, words):
    read(GOOD + "$Periodic\n0\n$EndPeriodic\n$NodeData\n0\n$EndNodeData\n")
    with pytest.warns(MeshWarning, match=words):
        assert len(read(GOOD + section).cells) == 2


def test_quadrilaterals_and_tetrahedra():
    assert_squares(read_mesh(MESHES / "quads.msh"), cells=8)
    solid = read_mesh(MESHES / "tetrahedra.msh")
    assert solid.dim == 3 and solid.volumes.sum() == pytest.approx(2)
    assert solid.points[solid.boundaries["floor"], 2].tolist() == [[0, 0, 0]] * 16


@pytest.mark.parametrize(("name", "words"), [("second_order", "corners"), ("mixed", "split")])
def test_one_warning_says_what_was_changed(name, words):
    with pytest.warns(MeshWarning, match=words) as caught:
        assert_squares(read_mesh(MESHES / f"{name}.msh"))
    assert [warning.filename for warning in caught] == [__file__]


def test_save_all_in_version_2_has_lost_its_groups():
    with pytest.warns(MeshWarning, match="save all"):
        assert not read_mesh(MESHES / "v22_all.msh").boundaries


@pytest.mark.parametrize("name", ["v22.msh", "v41.msh"])
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", " \n\n  ").rstrip(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: unicodedata.normalize("NFD", text),
        lambda text: "$Comments\nmine\n$EndComments\n" + text,
    ],
)
def test_text_as_editors_save_it(read, name, saved):
    assert_squares(read(saved((MESHES / name).read_text("utf-8")), "maillage carré (1).MSH"))


def test_a_legacy_code_page_is_not_guessed_in_silence(read):
    with pytest.warns(MeshWarning, match="not in UTF-8"):
        assert_squares(read((MESHES / "v41.msh").read_text("utf-8").encode("cp1252")))


@pytest.mark.parametrize(("size", "z"), [(1e-6, 0.0), (1e3, -0.0), (1.0, 7.5)])
def test_any_size_in_any_plane_of_constant_z(read, size, z):
    mesh = read(gmsh22([(size * x, size * y, z) for x, y, _ in SQUARE], HALVES))
    assert mesh.dim == 2 and mesh.volumes.sum() / size**2 == pytest.approx(1)


def test_an_inverted_tetrahedron(read):
    mesh = read(gmsh22([*SQUARE, (0, 0, 1)], [(4, 1, 1, 4, 2, 5)]))
    assert mesh.volumes == pytest.approx([1 / 6]) and len(mesh.points) == 4


@pytest.mark.parametrize("corners", [(1, 2, 3, 4), (2, 3, 4, 1)])
def test_a_dart_is_split_along_its_inner_diagonal(read, corners):
    points = [(0, 0, 0), (1, 0, 0), (0.25, 0.25, 0), (0, 1, 0), (0, -1, 0)]
    with pytest.warns(MeshWarning, match="split"):
        mesh = read(gmsh22(points, [(3, 1, *corners), (2, 1, 1, 5, 2)]))
    assert mesh.volumes.sum() == pytest.approx(0.75)


def test_a_tagged_line_that_is_no_side(read):
    with pytest.warns(MeshWarning, match="1 of the 2 facets of '7'"):
        mesh = read(gmsh22(SQUARE, [*HALVES, (1, 7, 2, 4), (1, 7, 2, 3)]))
    assert positions(mesh) == {"7": [1]}


def test_a_named_group_with_no_facets(read):
    with pytest.warns(MeshWarning, match="'inlet'.* no facets"):
        read(GOOD + '$PhysicalNames\n1\n1 7 "inlet"\n$EndPhysicalNames\n')


def test_nodes_on_top_of_each_other(read):
    points = [*SQUARE, (1, 1, 0)]
    with pytest.warns(MeshWarning, match="Coherence"):
        assert len(read(gmsh22(points, [HALVES[0], (2, 1, 1, 5, 4)])).boundary_facets) == 6


def test_medit_references(read):
    assert positions(read_mesh(MESHES / "medit.mesh")) == {"3": [2, 2], "6": [0, 0], "7": [1, 1]}
    nodes_only = "MeshVersionFormatted 2\nDimension 2\nVertices\n3\n0 0 4\n1 0 4\n0 1 0\n"
    assert positions(read(nodes_only + "Triangles\n1\n1 2 3 1\nEnd\n", "a.mesh")) == {"4": [0.5]}


@pytest.mark.filterwarnings("ignore:.*it has no End")
@pytest.mark.parametrize("suffix", ["vtu", "vtk", "meshb", "vol"])
def test_other_formats(tmp_path, suffix):
    path = tmp_path / f"square.{suffix}"
    meshio.write_points_cells(path, np.array(SQUARE, float), [("triangle", [[0, 1, 2], [0, 2, 3]])])
    assert read_mesh(path).volumes == pytest.approx([0.5, 0.5])
    data = path.read_bytes()
    for length in range(0, len(data), 3):  # cut short, it is refused unless the mesh is all there
        path.write_bytes(data[:length])
        with contextlib.suppress(InputError):
            assert read_mesh(path).volumes == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("hexahedra.msh", "type hexahedron.*Mesh it again"),
        ("squares.geo", "not yet a mesh"),
    ],
)
def test_files_that_cannot_be_had(name, words):
    with pytest.raises(InputError, match=f"Cannot read '{name}'.*{words}"):
        read_mesh(MESHES / name)


GOOD = gmsh22(SQUARE, HALVES)


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        ("", "a.msh", "empty"),
        ("(0 Fluent)\n(2 2", "a.msh", "not a Gmsh file"),
        (bytes(range(256)), "a.vtu", "not in vtu format"),
        (bytes(range(256)), "a.mesh", "not in medit format"),
        ("&control\n/", "a.inp", "not an Abaqus mesh"),
        ("<!DOCTYPE html><html>", "a.msh", "web page"),
        ("version https://git-lfs.github.com/spec/v1", "a.msh", "git lfs pull"),
        (b"PK\x03\x04", "a.msh", "Unpack"),
        ("x,y\n1,2", "a.csv", "none of .msh"),
        (gmsh22(SQUARE, [(1, 1, 1, 2)]), "a.msh", "Physical Surface"),
        (gmsh22([*SQUARE[:3], (0, 1, 0.1)], HALVES), "a.msh", "surface in space"),
        (gmsh22([*SQUARE[:3], (np.nan, 1, 0)], HALVES), "a.msh", "NaN"),
        (gmsh22(SQUARE, [(3, 1, 1, 2, 4, 3)]), "a.msh", "Cell 0 is tangled"),
        (gmsh22(SQUARE, [(2, 1, 2, 3)]), "a.msh", "element 1 does not list 3 nodes"),
        (GOOD.replace("\n3 1 1 0", "\n5 1 1 0"), "a.msh", "node that is not in the file"),
        (GOOD.replace("\n3 1 1 0", "\n2 1 1 0"), "a.msh", "two of its nodes have one number"),
        (GOOD.replace("2.2 0 8", "3 0 8"), "a.msh", "as version 4.1"),
        (gmsh22([(x, 0, y) for x, y, _ in SQUARE], HALVES), "a.msh", "x-z plane.*Rotate"),
        (gmsh22([(5, x, y) for x, y, _ in SQUARE], [(3, 1, 1, 2, 3, 4)]), "a.msh", "y-z plane"),
        (GOOD.replace("$Nodes\n4", "$Nodes\n4000000000"), "a.msh", "announces 4000000000"),
        (GOOD.replace("$Elements\n2", "$Elements\n1"), "a.msh", "announces 1 elements"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_foreign_and_damaged_files(read, content, name, words):
    with pytest.raises(InputError, match=words):
        read(content, name)


@pytest.mark.parametrize("name", ["v41.msh", "v41_all_binary.msh", "v22_binary.msh", "medit.mesh"])
def test_a_file_cut_anywhere_is_refused(read, name):
    data = (MESHES / name).read_bytes()
    for length in range(0, len(data) - 10, 23):
        with pytest.raises(InputError, match="Cannot read"):
            read(data[:length], name)


def test_meshio_cannot_end_the_kernel(monkeypatch):
    monkeypatch.setattr(meshio.vtu, "read", lambda path: print("Error") or sys.exit(1))
    with pytest.raises(InputError, match="SystemExit"):
        read_mesh(MESHES / "pieces.vtu")


def test_files_that_cannot_be_opened(tmp_path):
    with pytest.raises(FileNotFoundError, match="check its name"):
        read_mesh(tmp_path / "missing.msh")
    with pytest.raises(IsADirectoryError):
        read_mesh(tmp_path)


@pytest.mark.parametrize("path", ["C:\temp\nozzle.msh", "meshes\bend.msh", "C:\2026\0.msh"])
def test_backslashes_that_python_took_for_escapes(path):
    with pytest.raises(FileNotFoundError, match="forward slashes, because a backslash"):
        read_mesh(path)


@pytest.mark.parametrize(("limit", "value"), [("cells", 10), ("memory_gb", 1e-6)])
def test_limits(monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(LimitError, match=f"fl.limits.{limit}"):
        read_mesh(MESHES / "v41.msh")


def test_the_example_mesh():
    mesh = read_mesh(example("cylinder.msh"))
    assert set(mesh.boundaries) == {"inlet", "outlet", "walls", "cylinder"}
    sides = len(mesh.boundaries["cylinder"])
    polygon = sides / 2 * 0.05**2 * np.sin(2 * np.pi / sides)
    assert mesh.volumes.sum() == pytest.approx(2.2 * 0.41 - polygon)
