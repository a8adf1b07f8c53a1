"""femlite beside its peers, on the same problem and with nothing cached. See `timing.race`."""

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.linalg import splu, spsolve

import femlite as fl
from tests.benchmarks import peers
from tests.benchmarks.timing import heading, race, row

LID = fl.problems.lid_driven_cavity()


def grid(n, dim):
    return fl.unit_square(n, "tri") if dim == 2 else fl.unit_cube(n)


def at_vertices(flow):
    points = flow.mesh.points.T
    return np.vstack([flow.velocity(*points), flow.pressure(*points)])


def same_flow(ours, theirs):
    np.testing.assert_allclose(ours[:-1], theirs[:-1], atol=1e-6)
    assert np.ptp(ours[-1] - theirs[-1]) < 1e-6 * np.ptp(theirs[-1])


def same_numbers(ours, theirs):
    np.testing.assert_allclose(ours, theirs, atol=1e-6)


def taylor_hood(n, dim):
    problem = fl.Problem(velocity={"top": np.eye(dim)[0]})
    return lambda: fl.stokes(grid(n, dim), "P2/P1", problem), at_vertices


def cavity(n, reynolds):
    problem = fl.problems.lid_driven_cavity(reynolds)
    return lambda: fl.navier_stokes(grid(n, 2), "P2/P1", problem), at_vertices


def t12(condense):
    solve = lambda: fl.three_field(fl.unit_square(32), "T12", LID, condense=condense)
    return solve, lambda flow: flow.stress.coefficients


def t12_by_spsolve():
    blocks = fl.blocks(fl.unit_square(32), "T12", LID)
    K = blocks.three_field_system(1.0, 1.0, 0.0).matrix
    lift = np.zeros(K.shape[0])
    lift[blocks.u] = blocks.conditions.values
    free = np.sort(blocks.unknowns)[:-1]  # one pressure is pinned
    matrix, rhs = K[free][:, free].tocsc(), -(K @ lift)[free]
    matrix.data[abs(matrix.data) < 1e-14 * abs(matrix.data).max()] = 0
    matrix.eliminate_zeros()  # stored round-off would triple spsolve's time
    return lambda: spsolve(matrix, rhs), lambda x: x[blocks.s]


def inf_sup():
    return lambda: fl.inf_sup(fl.unit_square(48), "Q2/Q1"), lambda check: check.constant


def dense_inf_sup():
    blocks = fl.blocks(fl.unit_square(48), "Q2/Q1")
    A, B = blocks.A[blocks.free][:, blocks.free].tocsc(), blocks.B[:, blocks.free]
    dense = lambda: eigh(B @ splu(A).solve(B.T.toarray()), blocks.M.toarray(), eigvals_only=True)
    return dense, lambda values: np.sqrt(values[1])


def compare(work, agree, ours, others):
    mine, *theirs = race(ours, *others.values())
    for name, peer in zip(others, theirs, strict=True):
        agree(mine.answer, peer.answer)
        times = (f"{value:.3g}" for value in (mine.seconds, peer.seconds))
        ratio = mine.seconds / peer.seconds
        row(work, name, *times, f"{ratio:.3f}", f"{mine.peak_mb:.0f}", f"{peer.peak_mb:.0f}")


def run():
    heading("Work", "Against", "femlite, s", "Peer, s", "Ratio", "femlite, MB", "Peer, MB")
    for n, dim in (64, 2), (128, 2), (10, 3), (14, 3):
        mesh = grid(n, dim)
        arrays = mesh.points, mesh.cells, mesh.facets[mesh.boundary_facets]
        others = {
            "NGSolve, Cholesky": (peers.ngsolve, peers.cholesky, *arrays),
            "NGSolve, Schur": (peers.ngsolve, peers.schur, *arrays),
        }
        if n == 64:
            others["scikit-fem"] = peers.scikit_fem, n
        size = f"{n} × {n} × 2" if dim == 2 else f"{n}³ × 6"
        compare(f"Taylor-Hood, {size}", same_flow, (taylor_hood, n, dim), others)

    fractions = [step.fraction for step in cavity(32, 1000)[0]().history]
    others = {"scikit-fem": (peers.scikit_fem_newton, 32, 1000, fractions)}
    compare("Re = 1000, 32 × 32 × 2", same_flow, (cavity, 32, 1000), others)
    others = {"`spsolve` alone": (t12_by_spsolve,), "`condense=True`": (t12, True)}
    compare("T12, 32 × 32", same_numbers, (t12, False), others)
    others = {"dense eigenvalues": (dense_inf_sup,)}
    compare("inf-sup, Q2/Q1, 48 × 48", same_numbers, (inf_sup,), others)
