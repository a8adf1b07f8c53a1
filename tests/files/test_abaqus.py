"""What an Abaqus file can do to its mesh is applied, or else named."""

from pathlib import Path

import numpy as np
import pytest

from femlite import InputError
from femlite.files import MeshWarning

DECK = (Path(__file__).with_name("meshes") / "assembly.inp").read_text()
NODES = "*Node\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n"
CELLS = "*Element, type=CPS3, elset=all\n1, 1, 2, 3\n2, 1, 3, 4\n"


def middles(mesh):
    return {n: sorted(mesh.points[f].mean(axis=1).tolist()) for n, f in mesh.boundaries.items()}


def box(mesh):
    return np.array([mesh.points.min(axis=0), mesh.points.max(axis=0)])


@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_sets_surfaces_and_a_reference_point(read, case):
    mesh = read(case(DECK), "job.inp")
    assert mesh.volumes.tolist() == [1, 1] and len(mesh.points) == 6
    assert middles(mesh) == {
        case("Inlet"): [[0, 0.5]],
        case("Outlet"): [[2, 0.5]],
        case("Ends"): [[0, 0.5], [2, 0.5]],
        case("Floor"): [[0.5, 0], [1.5, 0]],
        case("Lid"): [[0.5, 1], [1.5, 1]],
        case("Lid, left"): [[0.5, 1]],
    }


@pytest.mark.parametrize(
    ("lines", "corners"),
    [
        ("10., -1., 5.", [(10, -1), (12, 0)]),
        ("10., 0., 0.\n0., 0., 0., 0., 0., 1., 90.", [(-1, 10), (0, 12)]),
        ("0., 0., 0.\n2., 1., 0., 2., 1., -3., 90.", [(1, 1), (2, 3)]),
        ("0., 0., 0.\n0., 0., 0., 1., 0., 0., 180.", [(0, -1), (2, 0)]),
    ],
)
def test_an_instance_is_moved_and_then_turned(read, lines, corners):
    mesh = read(DECK.replace("*End Instance", lines + "\n*End Instance"), "job.inp")
    assert box(mesh) == pytest.approx(np.array(corners), abs=1e-14)


def test_two_instances_of_a_part(read):
    second = "*End Instance\n*Instance, name=Upper, part=Duct\n0, 3, 0\n*End Instance"
    parts = middles(read(DECK.replace("*End Instance", second), "job.inp"))
    assert (parts["Duct-1.Inlet"], parts["Upper.Inlet"]) == ([[0, 0.5]], [[0, 3.5]])
    assert parts["Outlet"] == [[2, 0.5]]


def assembly(part="", outside="", placement=""):
    return (
        f"*Part, name=P\n{NODES}{CELLS}{part}*End Part\n*Assembly\n*Instance, name=P-1, part=P\n"
        f"{placement}*End Instance\n{outside}*End Assembly"
    )


LEFT, RIGHT = [[0, 0.5]], [[1, 0.5]]
SETS = "*Nset, nset=L, instance=P-1\n1, 4\n*Nset, nset=R, instance=P-1\n2, 3\n"


@pytest.mark.parametrize(
    ("part", "outside", "parts"),
    [
        ("*Nset, nset=L\n2, 3\n", SETS, {"L": LEFT, "R": RIGHT, "P-1.L": RIGHT}),
        ("*Surface, name=S\n1, S2\n", "*Surface, name=S\nP-1.2, S3\n", {"S": LEFT, "P-1.S": RIGHT}),
        ("", SETS + "*Nset, nset=Same\nR\n", {"L": LEFT, "R": RIGHT, "Same": RIGHT}),
        ("", "*Element, type=T2D2, elset=in\n1, P-1.1, P-1.4\n", {"in": LEFT}),
        ("*Nset, nset=a, gen\n1, 3, 1\n", "", {"a": [[0.5, 0], *RIGHT]}),
    ],
)
def test_the_assembly_has_names_of_its_own(read, part, outside, parts):
    assert middles(read(assembly(part, outside), "job.inp")) == parts


def test_a_node_set_keeps_a_name_that_it_shares_with_a_surface(read):
    text = NODES + CELLS + "*Nset, nset=a\n1, 4\n"
    assert middles(read(text + "*Surface, name=a\n2, S3", "job.inp")) == {"a": LEFT}
    with pytest.warns(MeshWarning, match="'a' is a node set"):
        mesh = read(text + "*Surface, name=a\n1, S2", "job.inp")
    assert middles(mesh) == {"a": LEFT, "a.surface": RIGHT}
    with pytest.warns(MeshWarning, match="'a' names both"):
        assert middles(read(text + "*Element, type=T2D2, elset=a\n3, 2, 3", "job.inp")) == {
            "a": RIGHT
        }


def test_a_set_of_an_instance_that_is_not_there(read):
    with pytest.warns(MeshWarning, match="'OTHER', an instance"):
        mesh = read(assembly(outside="*Nset, nset=a, instance=Other\n1, 4\n"), "job.inp")
    assert not mesh.boundaries


def test_an_angle_with_seven_digits_leaves_the_mesh_plane(read):
    mesh = read(assembly(placement="0, 0, 0\n0, 0, 0, 1, 0, 0, 179.999998\n"), "job.inp")
    assert box(mesh) == pytest.approx(np.array([(0, -1), (1, 0)]))


def test_a_node_set_that_runs_from_a_wall_into_the_mesh(read):
    cells = "*Element, type=CPS3\n1, 1, 2, 5\n2, 2, 3, 5\n3, 3, 4, 5\n4, 4, 1, 6\n5, 1, 5, 6\n"
    text = f"{NODES}5, .6, .5\n6, .3, .5\n{cells}6, 5, 4, 6\n*Nset, nset=a\n2, 3, 4, 6"
    with pytest.warns(MeshWarning, match="'a', what lies inside"):
        assert middles(read(text, "job.inp")) == {"a": [[0.5, 1], *RIGHT]}


def test_an_instance_with_its_own_mesh(read):
    text = f"*Part, name=P\n*End Part\n*Instance, name=I, part=P\n1, 2\n{NODES}{CELLS}*End Instance"
    assert box(read(text, "job.inp")).tolist() == [[1, 2], [2, 3]]


@pytest.mark.parametrize(
    ("nodes", "corners"),
    [
        ("*System\n" + NODES, [(0, 0), (1, 1)]),
        ("*System\n5, 6, 0\n" + NODES, [(5, 6), (6, 7)]),
        ("*System\n5, 6, 0, 5, 9, 0\n" + NODES, [(4, 6), (5, 7)]),
        ("*System\n5, 6, 0, 7, 6, 0\n9, 2, 0\n" + NODES, [(5, 5), (6, 6)]),
        ("*Node, system=C\n1, 2, 0\n2, 2, 90\n3, 2, 180\n4, 2, 270\n", [(-2, -2), (2, 2)]),
    ],
)
def test_systems_of_coordinates(read, nodes, corners):
    assert box(read(nodes + CELLS, "job.inp")) == pytest.approx(np.array(corners))


@pytest.mark.parametrize(("face", "opposite"), [("S1", 3), ("S2", 2), ("S3", 0), ("S4", 1)])
def test_the_faces_of_a_tetrahedron(read, face, opposite):
    text = "*Node\n1, 0, 0, 0\n2, 1\n3, , 1\n4, , , 1\n*Element, type=FC3D4\n9, 1, 2, 3, 4\n"
    (facet,) = read(f"{text}*Surface, name=a\n9, {face}", "job.inp").boundaries["a"]
    assert {*facet, opposite} == {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("*Tie, name=t\na, b", r"\*Tie"),
        ("*Step\n*Model Change, remove\nall\n*End Step", r"\*Model Change"),
        ("*Never Heard Of, input=x\n1, 2", r"\*Never Heard Of"),
        ("*Element, type=MASS\n3, 1", "type MASS"),
        ("*Nset, nset=a\nnowhere", "'nowhere' in a"),
        ("*Nset, nset=baffle\n1, 3", "'baffle' lies inside"),
        ("*Nset, nset=a, scale=2\n1, 2", r"option SCALE of \*Nset"),
        ("*Nset, nset=a\n1, 2\n*Surface, name=a\n2, S2", r"named 'a\.surface'"),
        ("*Surface, name=skin\nall,", "'skin', which names no faces"),
        ("*Surface, name=die, type=SEGMENTS\nSTART, 0, 0", "'die'"),
    ],
)
def test_what_is_not_applied_is_named(read, lines, words):
    with pytest.warns(MeshWarning, match=words):
        assert len(read(NODES + CELLS + lines, "job.inp").cells) == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *((NODES + CELLS + f"*{k}\n1, 2", k) for k in ("Elgen", "NGEN", "Nfill", "Ncopy", "Nmap")),
        (NODES + CELLS + "*Include, input=more.inp", "includes other files"),
        ("*Node, input=nodes.inp\n" + CELLS, "includes other files"),
        (NODES.replace("2, 1, 0", "2, <width>, 0") + CELLS, "Parameter"),
        (NODES + CELLS.replace("CPS3", "C3D8R"), "type C3D8R"),
        (NODES + "*Weave\n" + CELLS + "3, 1, 4, 5", r"(?s)not in the file.*\*Weave"),
        (NODES * 2 + CELLS, "two nodes with one number"),
        (NODES + CELLS + "3, 1, 4", "element 3 does not list 3 nodes"),
        (DECK * 2, "several parts"),
        (DECK.replace("*End Part", ""), "cut short"),
        (DECK.replace("part=DUCT", "part=Pipe"), "'PIPE', which is not in the file"),
        (DECK.replace("4, 9, 1", "1, 9999999999"), "does not fit"),
    ],
    ids=lambda value: value[-20:],
)
def test_files_that_would_give_a_wrong_mesh(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text, "job.inp")
