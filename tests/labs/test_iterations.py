"""The numbers that lesson 17 gives for its lab, and its statements that no cell prints."""

import ast

import nbformat
import numpy as np
import pytest
from scipy.sparse.linalg import LinearOperator, cg

import femlite as fl
from femlite import labs
from femlite.forms import grad, inner, load, value
from tests.project.tree import read

STEPS = "steps of conjugate gradients"


@pytest.fixture(scope="module")
def lesson():
    """The functions that the lesson defines."""
    names = {}
    for cell in nbformat.reads(read("notebooks/17_the_cost_of_solving.ipynb"), 4).cells:
        for node in ast.parse(cell.source * (cell.cell_type == "code")).body:
            if (text := ast.unparse(node)).startswith(("import ", "from ", "def ", "stirred ")):
                exec(text, names)
    return names


def sweep(control, values, **others):
    found = [labs.iterations(**{control: value}, **others).readout for value in values]
    for readout in found:
        assert 0 < readout[STEPS] <= readout["their bound"]
        assert readout["Uzawa's factor"] <= readout["1 − γ²"]
    return [[round(readout[key], 3) for readout in found] for key in ("γ", STEPS, "their bound")]


def test_the_steps_stay_level_for_a_stable_pair_only():
    assert sweep("n", [4, 8, 16])[1:] == [[16, 15, 14], [21, 21, 21]]
    assert sweep("n", [4, 8, 16], elements="Q1/Q0")[:2] == [[0.368, 0.216, 0.115], [10, 20, 33]]
    assert sweep("n", [4, 16], elements="P1/P1")[1] == [17, pytest.approx(90, abs=5)]


def test_the_steps_grow_with_the_length():
    assert sweep("length", [2, 4, 8])[:2] == [[0.362, 0.218, 0.112], [16, 19, 26]]


@pytest.mark.parametrize("length", [1, 2])
def test_the_two_worst_modes_sit_in_the_lone_corners(length):
    mesh = fl.rectangle(np.linspace(0, length, 8 * length + 1), np.linspace(0, 1, 9), "tri")
    for mode in fl.inf_sup(mesh, "P2/P1", modes=2).modes:
        corners = np.sort(abs(mode([0, length], [1, 0])))
        assert corners == pytest.approx(np.sort(abs(mode.coefficients))[-2:])


def test_a_channels_small_eigenvalues_are_those_of_its_waves():
    mesh = fl.rectangle(np.linspace(0, 16, 65), np.linspace(0, 1, 5), "tri")
    values = np.array(fl.inf_sup(mesh, "P2/P1").values)
    assert values / values[0] == pytest.approx([1, 2, 3], rel=0.02)


def test_one_components_factors_are_smaller(lesson):
    for mesh, ratio in [(fl.unit_square(16, "tri"), 5), (fl.unit_cube(5), 8)]:
        _, whole, one = lesson["entries"](mesh)
        assert whole / one == pytest.approx(ratio, rel=0.15)


def test_exercise_17_4(lesson):
    mesh = fl.unit_square(8, "tri")
    S, M_inverse, g = lesson["pressure_equation"](mesh, "CR/P0")
    s = np.sort(np.linalg.eigvals(M_inverse @ (S @ np.eye(len(g)))).real)
    assert s[[1, -1]] == pytest.approx([0.343, 1.990], abs=5e-4)
    assert list(lesson["count"](mesh, "CR/P0").values())[1:] == [15, 12]


@pytest.mark.parametrize(
    ("dt", "steps"), [(1, [14, 14]), (1e-2, [23, 12]), (1e-4, [75, 10]), (1e-6, [90, 9])]
)
def test_exercise_17_5(lesson, dt, steps):
    mesh, factors = fl.unit_square(16, "tri"), lesson["factors"]
    blocks = fl.blocks(mesh, "P2/P1")
    V, F = value(blocks.velocity), load(blocks.velocity, lesson["stirred"].force)
    free, Q, shape = blocks.free, blocks.pressure, blocks.M.shape
    A, B = factors((blocks.A + inner(V, V) / dt)[free][:, free]), blocks.B[:, free]
    M, N = factors(blocks.M), factors(inner(grad(Q), grad(Q)) + 1e-8 * blocks.M)
    S, g = LinearOperator(shape, lambda p: B @ A.solve(B.T @ p)), -B @ A.solve(F[free])
    for inverse, expected in zip([M.solve, lambda r: M.solve(r) + N.solve(r) / dt], steps):
        iterates = []
        cg(S, g, rtol=1e-6, M=LinearOperator(shape, inverse), callback=iterates.append)
        assert len(iterates) == pytest.approx(expected, rel=0.05)
