"""Theorems 1 and 2, on the paper's rectangles and on the cells that it leaves for later."""

import numpy as np
import pytest

import femlite as fl
from femlite.papers import ruas
from tests.core.helpers import probes, shuffled, uneven

CAVITY = fl.problems.polynomial_cavity()
TURN = np.array([[np.cos(0.7), -np.sin(0.7)], [np.sin(0.7), np.cos(0.7)]])
MESHES = {
    "squares": fl.unit_square,
    "zigzag": lambda n: fl.distort(fl.unit_square(n), 0.5, "zigzag"),
    "shear": lambda n: fl.distort(fl.unit_square(n), 0.5, "shear"),
    "rotated": lambda n: fl.Mesh(fl.unit_square(n).points @ TURN.T, fl.unit_square(n).cells),
    "unstructured": lambda n: ruas.quadrilaterals(
        fl.distort(fl.unit_square(n // 2, "tri"), 0.5, "random")
    ),
}


def gamma(mesh, elements, divergence_free=True):
    return fl.stress_inf_sup(mesh, elements, divergence_free, modes=1).constant


@pytest.mark.parametrize(
    ("kind", "elements"),
    [("squares", "Q2/Q1/T15")] + [(kind, name) for kind in MESHES for name in ("T12", "T15")],
)
def test_all_three_fields_converge_at_order_two(kind, elements):
    coarse, fine = (fl.three_field(MESHES[kind](n), elements, CAVITY).errors() for n in (8, 16))
    for key in ("velocity_h1", "pressure_l2", "stress_l2"):
        assert np.log2(coarse[key] / fine[key]) > (1.98 if kind == "squares" else 1.8), key


def test_the_zigzag_stays_distorted_under_refinement():
    for n in (8, 16):
        a, b, c, d = MESHES["zigzag"](n).points[MESHES["zigzag"](n).cells].swapaxes(0, 1)
        assert n * np.linalg.norm(a - b + c - d, axis=1).min() > 0.48


def test_t12_is_bounded_under_6_only_and_t15_under_both():
    meshes = [fl.unit_square(n) for n in (8, 16)]
    for stress, free in [("T12", True), ("T15", True), ("T15", False)]:
        coarse, fine = (gamma(mesh, stress, free) for mesh in meshes)
        assert fine > max(0.85 * coarse, ruas.local(stress, 1, free).constant)
    coarse, fine = (gamma(mesh, "T12", False) for mesh in meshes)
    assert coarse / fine == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize("kind", ["zigzag", "shear", "rotated", "unstructured"])
def test_the_least_local_constant_bounds_the_global_one(kind):
    mesh = MESHES[kind](6)
    for stress, free in [("T12", True), ("T15", False)]:
        assert gamma(mesh, stress, free) > ruas.local_constants(mesh, stress, free).min() > 0.05


@pytest.mark.parametrize("stress", ["T12", "T15"])
@pytest.mark.parametrize("kind", ["random", "unstructured"])
def test_the_stress_turns_with_a_rotated_and_relisted_mesh(stress, kind):
    mesh = uneven("quad", 4) if kind == "random" else MESHES[kind](4)
    other = shuffled(fl.Mesh(mesh.points @ TURN.T, mesh.cells))
    force = lambda x, y: np.array([x * y**2, np.sin(3 * x)])
    turned = lambda *x: np.tensordot(TURN, force(*np.tensordot(TURN.T, np.array(x), 1)), 1)
    before = fl.three_field(mesh, stress, fl.Problem(force=force)).stress(*probes(2))
    after = fl.three_field(other, stress, fl.Problem(force=turned)).stress(*TURN @ probes(2))
    expected = np.einsum("ij,jkn,lk->iln", TURN, before, TURN)
    assert abs(after - expected).max() < 1e-8 * abs(before).max()


@pytest.mark.parametrize("stress", ["T12", "T15"])
def test_constants_for_aspect_ratios_from_1_to_100(stress):
    long = lambda r, n: fl.rectangle(r * np.arange(n + 1), np.arange(n + 1))
    ratios = np.array([1, 3, 10, 100])
    local = np.array([ruas.local(stress, r).constant for r in ratios])
    whole = np.array([gamma(long(r, 8), stress) for r in ratios])
    assert (np.diff(whole) < 0).all() and (whole > np.maximum(local, 0.17)).all()
    assert local[2] / local[3] == pytest.approx(10, rel=0.01)
    assert ruas.local(stress, 0.01).constant == pytest.approx(local[3])
    assert gamma(long(100, 4), stress) / whole[3] == pytest.approx(2, abs=0.15)


def test_quadrilaterals_fill_the_triangles_and_keep_their_parts():
    triangles = uneven("tri")
    mesh = ruas.quadrilaterals(triangles)
    assert mesh.volumes == pytest.approx(np.repeat(triangles.volumes / 3, 3))
    assert len(mesh.boundary_facets) == 2 * len(triangles.boundary_facets)
    assert len(mesh.part("top")) == 6 and (mesh.points[mesh.boundaries["top"], 1] == 1).all()
    with pytest.raises(fl.InputError, match="mesh of triangles"):
        ruas.quadrilaterals(mesh)
