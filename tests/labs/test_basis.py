"""The basis lab against counts made by hand, and the numbers that lesson 00 quotes."""

import numpy as np
import pytest

import femlite as fl
from femlite import labs


@pytest.fixture(scope="module")
def lab():
    return labs.basis()


@pytest.mark.parametrize(
    ("element", "cell", "k", "counts"),
    [
        ("P1", "tri", 0, [3, 6, 25]),
        ("P1disc", "tri", 0, [3, 1, 96]),
        ("CR", "tri", 0, [3, 2, 56]),
        *(("P2", "tri", k, [6, 6 if k < 3 else 2, 81]) for k in range(6)),
        ("Q2", "quad", 8, [9, 1, 81]),
        ("Q0macro", "quad", 0, [3, 4, 12]),
        ("T12", "quad", 11, [24, 1, 3 * 25 + 12 * 16]),
        ("P1", "tet", 0, [4, 24, 125]),
    ],
)
def test_the_counts_on_four_cells_a_side(lab, element, cell, k, counts):
    lab.set(element=element, cell=cell, k=k)
    assert list(lab.readout.values()) == counts
    exec(lab.code, {})


def test_only_the_vertex_functions_of_p2_are_negative_somewhere():
    grid = [(i / 8, j / 8) for i in range(9) for j in range(9 - i)]
    lowest = fl.element("P2", "tri").basis(np.array(grid)).min(axis=0)
    assert lowest == pytest.approx([-1 / 8] * 3 + [0] * 3)


def test_a_students_element_brings_its_cell():
    nodes = [(0, -1), (1, 0), (0, 1), (-1, 0)]
    rotated = fl.Element("rotated", "quad", lambda x, y: [1, x, y, x**2 - y**2], nodes)
    lab = labs.basis(element=rotated)
    assert lab.values["cell"] == "quad"
    assert list(lab.readout.values()) == [4, 2, 40]
