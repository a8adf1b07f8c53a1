"""read_mesh(path, curved=True)"""

import numpy as np
import pytest

import femlite as fl

# The unit square, whose top bulges by 0.3, and a triangle beside it that bulges by (0.1, 0.1).
NODES = [
    (0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1.3), (0, 0.5), (0.45, 0.6),
    (2, 0), (1.5, 0), (1.6, 0.6),
]  # fmt: skip
QUAD8, TRIANGLE6 = "1 2 3 4 5 6 7 8", "2 10 3 11 12 6"


def written(folder, *cells, nodes=NODES):
    """A Gmsh file, from each cell's type and nodes."""
    points = [f"{k + 1} {x} {y} 0" for k, (x, y) in enumerate(nodes)]
    elements = [f"{k + 1} {kind} 2 1 1 {numbers}" for k, (kind, numbers) in enumerate(cells)]
    lines = [
        "$MeshFormat",
        "2.2 0 8",
        "$EndMeshFormat",
        "$Nodes",
        len(points),
        *points,
        "$EndNodes",
    ]
    lines += ["$Elements", len(elements), *elements, "$EndElements", ""]
    (folder / "cells.msh").write_text("\n".join(map(str, lines)))
    return folder / "cells.msh"


@pytest.mark.parametrize(
    ("cell", "area", "centre"),
    [
        ((16, QUAD8), 1.2, (0.5, 0.65)),
        ((10, QUAD8 + " 9"), 1.2, (0.45, 0.6)),
        ((10, "1 4 3 2 8 7 6 5 9"), 1.2, (0.45, 0.6)),
        ((9, TRIANGLE6), 0.5 + 0.4 / 3, (4 / 3 + 0.4 / 9, 1 / 3 + 0.4 / 9)),
    ],
)
def test_the_nodes_are_kept(tmp_path, cell, area, centre):
    mesh = fl.read_mesh(written(tmp_path, cell), curved=True)
    assert mesh.volumes.sum() == pytest.approx(area) == mesh.refine(2).volumes.sum()
    assert fl.Points(mesh, mesh.cell.centre).x[0, 0] == pytest.approx(centre)


def test_a_mixed_mesh_keeps_its_outline(tmp_path):
    with pytest.warns(UserWarning, match="split"):
        mesh = fl.read_mesh(written(tmp_path, (16, QUAD8), (9, TRIANGLE6)), curved=True)
    assert mesh.volumes.sum() == pytest.approx(1.7 + 0.4 / 3)


@pytest.mark.parametrize("quad", [QUAD8, "2 3 4 1 6 7 8 5"])
def test_a_thin_bent_quadrilateral_is_split_along_its_bend(tmp_path, quad):
    """An arch, which a straight diagonal would leave."""
    nodes = np.array(NODES, dtype=float) * (1, 0.2)
    nodes[[4, 6, 8], 1] = 0.15, 0.35, 0.25
    nodes[11] = 1.5, 0.1
    with pytest.warns(UserWarning, match="split"):
        mesh = fl.read_mesh(written(tmp_path, (16, quad), (9, TRIANGLE6), nodes=nodes), curved=True)
    assert mesh.volumes == pytest.approx([0.1, 0.1, 0.1])


def test_what_cannot_be_kept_is_named(tmp_path):
    with pytest.warns(UserWarning, match="first order"):
        assert not fl.read_mesh(written(tmp_path, (3, "1 2 3 4")), curved=True).is_curved
    with pytest.raises(fl.InputError, match=r"triangle10.*second order"):
        fl.read_mesh(written(tmp_path, (21, "1 2 3 4 5 6 7 8 9 10")), curved=True)
    with pytest.raises(fl.InputError, match="no curved tetrahedra"):
        fl.read_mesh(written(tmp_path, (11, "1 2 3 4 5 6 7 8 9 10")), curved=True)
    dented = np.array(NODES)
    dented[6] = 0.5, -0.1
    with pytest.raises(fl.InputError, match=r"cells\.msh.*Cell 0 is turned inside out"):
        fl.read_mesh(written(tmp_path, (16, QUAD8), nodes=dented), curved=True)
    with pytest.raises(fl.InputError, match=r"inside out.*mesh is mixed"):
        fl.read_mesh(written(tmp_path, (16, QUAD8), (9, TRIANGLE6), nodes=dented), curved=True)
