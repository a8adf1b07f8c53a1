"""The counts of the paper's third closing remark, and static condensation."""

import numpy as np
import pytest

import femlite as fl
from femlite.papers import ruas
from tests.core.helpers import uneven


def test_the_stress_unknowns_of_a_cell_are_5_and_6_sixteenths_of_mc1s():
    rows = [ruas.costs(fl.unit_square(n), ["T12", "T15", "MC1"]) for n in (2, 3, 4)]
    t12, t15, mc1 = np.diff([row["stress unknowns"] for row in rows], 2, axis=0)[0] // 2
    assert (t12, t15, mc1) == (15, 18, 48)  # the coefficients of n²
    assert (t12 / mc1, t15 / mc1) == (5 / 16, 6 / 16)


def test_the_counts_on_the_papers_mesh():
    mesh, problem = fl.problems.stick_slip_mesh(), fl.problems.stick_slip()
    table = ruas.costs(mesh, ["Q2", "T12", "T15"], problem)
    assert table["stress unknowns"] == [2145, 2514, 2994]
    assert np.subtract(table["unknowns"], table["condensed unknowns"]).tolist() == [0, 1920, 2400]
    assert "stress error" not in table.columns


def test_non_zeros_agree_with_dense_elimination():
    mesh = uneven("quad")
    blocks = fl.blocks(mesh, "T12")
    C, B = (matrix.toarray()[:, blocks.free] for matrix in (blocks.C, blocks.B))
    M, (s, u), p = blocks.M_stress.toarray(), C.shape, len(B)
    K = np.zeros((s + u + p,) * 2)
    K[:s, :s], K[s : s + u, :s], K[s + u :, s : s + u] = np.tril(-M), C.T, -B
    K += np.tril(K, -1).T
    row = ruas.cost(mesh, "T12")
    assert (row["unknowns"], row["non-zeros"]) == (len(K), (abs(K) > 1e-14).sum())
    for k in range(blocks.stress.first_bubble, s):
        K -= np.outer(K[:, k], K[k] / K[k, k])
    assert row["condensed non-zeros"] == (abs(K) > 1e-14).sum()
    assert ruas.pattern(mesh, "T12", condense=True).nnz == row["condensed non-zeros"]


def test_the_count_does_not_depend_on_units():
    line = np.arange(4.0)
    counts = {
        ruas.pattern(fl.rectangle(s * line, s * line), "T15", True).nnz for s in (1e-6, 1, 1e6)
    }
    assert len(counts) == 1


def test_squares_have_fewer_non_zeros_than_distorted_cells():
    for method in ruas.METHODS:
        assert (
            ruas.pattern(fl.unit_square(3), method).nnz < ruas.pattern(uneven("quad"), method).nnz
        )


@pytest.mark.parametrize("stress", ["T12", "T15"])
def test_condensation_equals_the_full_solve(stress):
    mesh, cavity = uneven("quad", 4), fl.problems.polynomial_cavity()
    one, other = (fl.three_field(mesh, stress, cavity, condense=c) for c in (True, False))
    for name in ("velocity", "pressure", "stress"):
        assert (getattr(one, name) - getattr(other, name)).norm() < 1e-11
