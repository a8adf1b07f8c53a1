"""A saved flow, read back with meshio, is the flow: between the nodes too, and with its jumps."""

import itertools
import os

import meshio
import numpy as np
import pytest

import femlite as fl
from femlite.files.vtk_cells import nodes

STIRRED = fl.Problem(force=lambda x, y: (y**3, np.sin(3 * x)))
STIRRED_3D = fl.Problem(force=lambda x, y, z: (y**3, np.sin(3 * z), x * y))
TRI, QUAD = fl.unit_square(2, "tri"), fl.rectangle([0, 1, 2, 4, 6], [0, 0.5, 1], "quad")
FLOWS = {
    **{
        e: lambda e=e: fl.stokes(TRI, e, STIRRED)
        for e in ["CR/P0", "P2/P1", "MINI/P1", "P2+/P1disc"]
    },
    **{e: lambda e=e: fl.three_field(QUAD, e, STIRRED) for e in ["T12", "T15", "MC1", "MC2"]},
    **{
        f"{e} in 3D": lambda e=e: fl.stokes(fl.unit_cube(2), e, STIRRED_3D)
        for e in ["CR/P0", "P2/P1", "MINI/P1", "P2+/P1disc"]
    },
    "Q2/P1disc": lambda: fl.stokes(QUAD, "Q2/P1disc", STIRRED),
    "Zhou": lambda: fl.three_field(QUAD, "Zhou", STIRRED, alpha=0.5),
    "recovered": lambda: fl.recover(FLOWS["Zhou"]()),
}


def monomials(x, count, simplex):
    """The `count` lowest monomials, by total degree or by degree in each variable."""
    powers = sorted(itertools.product(range(5), repeat=x.shape[-1]), key=sum if simplex else max)
    return np.prod(x[:, None] ** np.array(powers[:count]), axis=-1)


@pytest.mark.parametrize("name", FLOWS)
def test_the_polynomial_through_the_saved_nodes_is_the_field(tmp_path, capfd, name):
    flow = FLOWS[name]()
    flow.save(tmp_path / "écoulement 1.vtu")
    grid, dim = meshio.read(tmp_path / "écoulement 1.vtu"), flow.mesh.dim
    assert capfd.readouterr() == ("", "")
    (block,) = grid.cells
    simplex = flow.mesh.cell.name != "quad"
    mixture = np.array([0.1, 0.2, 0.3, 0.4])[: len(flow.mesh.cells[0])]
    for cell in block.data[::3]:
        x = grid.points[cell, :dim]
        inside = mixture @ x[: len(mixture)] / mixture.sum()
        vandermonde = monomials((x - inside) / np.ptp(x, axis=0), len(cell), simplex)
        weights = np.linalg.inv(vandermonde)[0]  # the constant term is the value at `inside`
        u, p, s = (
            weights @ grid.point_data[key][cell] for key in ("velocity", "pressure", "stress")
        )
        assert u[:dim] == pytest.approx(flow.velocity(*inside), abs=1e-10)
        assert p == pytest.approx(flow.pressure(*inside), abs=1e-10)
        assert s.reshape(3, 3)[:dim, :dim] == pytest.approx(flow.stress(*inside), abs=1e-10)


def test_node_order_is_that_of_vtk():
    """The digits are from GetParametricCoords of VTK 9.7, times the degree."""
    digits = lambda cell, n: " ".join("".join(f"{k:.0f}" for k in x) for x in n * nodes(cell, n))
    assert digits("tri", 4) == "00 40 04 10 20 30 31 22 13 03 02 01 11 21 12"
    assert digits("quad", 3) == "00 30 33 03 10 20 31 32 13 23 01 02 11 21 12 22"
    assert digits("tet", 4) == (
        "000 400 040 004 100 200 300 310 220 130 030 020 010 001 002 003 301 202 103 031 022 013 "
        "101 201 102 121 112 211 011 012 021 110 120 210 111"
    )


def test_a_saved_flow_reads_back_as_its_mesh(tmp_path):
    mesh = fl.distort(fl.unit_square(4, "tri"), 0.2, "random")
    fl.stokes(mesh, "CR/P0", STIRRED).save(tmp_path / "flow.vtu")
    again = fl.read_mesh(tmp_path / "flow.vtu")
    assert len(again.points) == 25 and again.volumes == pytest.approx(mesh.volumes)


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    def disk_full(path, grid):
        path.write_text("<VTKFile")
        raise OSError("No space left on device")

    monkeypatch.setattr(meshio.vtu, "write", disk_full)
    (tmp_path / "flow.vtu").write_text("earlier")
    with pytest.raises(OSError, match="No space"):
        FLOWS["CR/P0"]().save(tmp_path / "flow.vtu")
    assert (tmp_path / "flow.vtu").read_text() == "earlier"
    assert os.listdir(tmp_path) == ["flow.vtu"]


def test_another_ending_is_refused(tmp_path):
    with pytest.raises(fl.InputError, match="saved as VTU"):
        FLOWS["CR/P0"]().save(tmp_path / "channel.msh")
    assert not os.listdir(tmp_path)
