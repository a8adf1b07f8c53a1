"""Mesh files from other projects. They are not ours to distribute, so these tests may skip."""

import csv
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import femlite as fl

FOLDER = Path(__file__).parents[3] / "shared" / "meshes"
pytestmark = pytest.mark.skipif(
    not FOLDER.is_dir(), reason="other projects' meshes are looked for in ../shared/meshes"
)

# Each file's parts, and a word from each warning that it must give.
EXPECTED = {
    "2D_CPE3.inp": ("", ""),
    "L-shape-3D.msh": ("bc bot other", ""),
    "L-shape.msh": ("boundary", ""),
    "backward-facing_step.msh": ("ceiling floor inlet", ""),
    "bridge_arch.msh": ("", ""),
    "compact_tension.inp": ("CrackZone Hole Symmetry", "split"),
    "elasticFlag.msh": ("cylinder fixed inlet interface noSlip outlet", ""),
    "elbow2.mesh": ("", ""),
    "gmsh-3d-binary-32.msh": ("boundary", "periodic"),
    "inc-cylinder.msh": ("inlet outlet wall", "corners split"),
    "mesh2d_p1_v4.msh": ("dirichlet extra iface neumann", ""),
    "mixedtriquad.msh": ("boundary", "split"),
    "ogs_square.vtu": ("", ""),
    "quadratic_quad.msh": ("", "corners"),
    "quadratic_sphere_tet.msh": ("", "corners"),
    "quadratic_tri.msh": ("", "corners"),
    "ring.quad.msh": ("inner outer", ""),
    "square_bin_physnames.msh": ("bottom leftside rightside top", ""),
    "turek_2d.msh": ("1 2 3 4 5 6", ""),
}


def listed_measure(name):
    if name == "2D_CPE3.inp":  # none is listed: a 20 x 20 plate, less a 16-gon of radius 5
        return 400 - 8 * 25 * np.sin(np.pi / 8)
    with (FOLDER / "SOURCES.tsv").open(encoding="utf-8") as file:
        (row,) = (row for row in csv.reader(file, delimiter="\t") if row[0] == name)
    return float(re.search(r"measure=(\S+)", row[-1])[1])


@pytest.mark.parametrize("name", EXPECTED)
def test_reads_and_solves(name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mesh = fl.read_mesh(FOLDER / name)
    parts, words = map(str.split, EXPECTED[name])
    assert sorted(mesh.boundaries) == parts
    assert all(word in str(w.message) for word, w in zip(words, caught, strict=True))
    assert mesh.volumes.sum() == pytest.approx(listed_measure(name), rel=1e-7)

    shear = lambda x, y, *z: (y, 0, 0)[: mesh.dim]  # an exact solution, on any domain
    pair = "Q2/Q1" if mesh.cell.name == "quad" else "CR/P0"
    flow = fl.stokes(mesh, pair, fl.Problem(elsewhere=shear))
    assert (flow.velocity - shear).norm() < 1e-8 * flow.velocity.norm()


def test_cylinder_benchmark():
    """Schäfer and Turek's case 2D-1. In this mesh the cylinder's centre is the origin."""
    mesh = fl.read_mesh(FOLDER / "turek_2d.msh")
    mesh = mesh.mark("cylinder", lambda x, y: np.hypot(x, y) < 0.06)
    inflow = lambda x, y: (1.2 * (y + 0.2) * (0.21 - y) / 0.41**2, 0)
    problem = fl.Problem(viscosity=0.001, velocity={"3": inflow}, traction={"2": (0, 0)})
    flow = fl.navier_stokes(mesh, "P2/P1", problem)
    drag, lift = 500 * flow.force("cylinder")
    assert drag == pytest.approx(5.579535, rel=0.002)
    assert lift == pytest.approx(0.010619, rel=0.01)
    assert flow.pressure(-0.05, 0) - flow.pressure(0.05, 0) == pytest.approx(0.117520, rel=0.002)
