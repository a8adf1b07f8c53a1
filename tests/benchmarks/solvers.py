"""femlite beside a peer, on the same problem and with nothing cached."""

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.linalg import splu, spsolve

import femlite as fl
from tests.benchmarks.peers import NGSolve, ScikitFem
from tests.benchmarks.timing import alone, race

LID = fl.problems.lid_driven_cavity()


def same_flow(flow, peer):
    points, values = peer.at_vertices()
    np.testing.assert_allclose(flow.velocity(*points), values[:2], atol=1e-6)
    assert np.ptp(flow.pressure(*points) - values[2]) < 1e-6 * np.ptp(values[2])


def taylor_hood(n):
    return fl.stokes(fl.unit_square(n, "tri"), "P2/P1", LID)


def t12(**options):
    return fl.three_field(fl.unit_square(32), "T12", LID, **options)


def against_spsolve():
    blocks = fl.blocks(fl.unit_square(32), "T12", LID)
    K = blocks.three_field_system(1.0, 1.0, 0.0).matrix
    lift = np.zeros(K.shape[0])
    lift[blocks.u] = blocks.conditions.values
    free = np.sort(blocks.unknowns)[:-1]  # one pressure is pinned
    matrix, rhs = K[free][:, free].tocsc(), -(K @ lift)[free]
    matrix.data[abs(matrix.data) < 1e-14 * abs(matrix.data).max()] = 0
    matrix.eliminate_zeros()  # stored round-off would triple spsolve's time

    def agree(flow, x):
        np.testing.assert_allclose(flow.stress.coefficients, x[blocks.s], atol=1e-6)

    return race(t12, lambda: spsolve(matrix, rhs), agree)


def against_condensation():
    def agree(a, b):
        assert (a.stress - b.stress).norm() < 1e-10

    return race(t12, lambda: t12(condense=True), agree, runs=15)


def against_newton():
    problem = fl.problems.lid_driven_cavity(1000)
    ours = lambda: fl.navier_stokes(fl.unit_square(32, "tri"), "P2/P1", problem)
    fractions = [step.fraction for step in ours().history]
    return race(ours, lambda: ScikitFem(32, 1e-3, intorder=5).newton(fractions), same_flow, runs=3)


def against_dense_eigenvalues():
    blocks = fl.blocks(fl.unit_square(48), "Q2/Q1")
    A, B = blocks.A[blocks.free][:, blocks.free].tocsc(), blocks.B[:, blocks.free]

    def dense():
        return eigh(B @ splu(A).solve(B.T.toarray()), blocks.M.toarray(), eigvals_only=True)

    def agree(check, values):
        assert abs(check.constant - np.sqrt(values[1])) < 1e-6

    return race(lambda: fl.inf_sup(fl.unit_square(48), "Q2/Q1"), dense, agree, runs=3)


def run():
    ngsolve = NGSolve(64)
    races = {
        ("Taylor-Hood, 64 x 64 x 2", "scikit-fem"): lambda: race(
            lambda: taylor_hood(64), lambda: ScikitFem(64), same_flow
        ),
        ("Taylor-Hood, 64 x 64 x 2", "NGSolve"): lambda: race(
            lambda: taylor_hood(64), ngsolve.solve, same_flow, runs=9
        ),
        ("Taylor-Hood, 128 x 128 x 2", "scikit-fem"): lambda: race(
            lambda: taylor_hood(128), lambda: ScikitFem(128), same_flow, runs=3
        ),
        ("T12, 32 x 32", "spsolve alone"): against_spsolve,
        ("T12, 32 x 32", "femlite, condense=True"): against_condensation,
        ("Cavity, Re = 1000, 32 x 32 x 2", "scikit-fem"): against_newton,
        ("inf-sup, Q2/Q1, 48 x 48", "dense Schur complement"): against_dense_eigenvalues,
    }
    print("| work | against | femlite, s | peer, s | peer / femlite |\n" + "| --- " * 5 + "|")
    for (work, peer), measure in races.items():
        ours, theirs = measure()
        print(f"| {work} | {peer} | {ours:.3f} | {theirs:.3f} | {theirs / ours:.2f} |", flush=True)
    setup = "from tests.benchmarks.solvers import *"
    ours, theirs = (alone(setup, work)[1] for work in ("taylor_hood(128)", "ScikitFem(128)"))
    print(f"\nPeak memory on 128 x 128 x 2: femlite {ours:.0f} MB, scikit-fem {theirs:.0f} MB")
