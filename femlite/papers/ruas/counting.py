"""What the methods cost: unknowns and non-zeros, beside the error (section 6, third remark)."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy.sparse import block_array, bsr_array, csr_array, diags_array

from femlite.checks.names import Elements, parse
from femlite.checks.systems import tested
from femlite.core.c_mesh import Mesh
from femlite.core.k_conditions import Problem
from femlite.core.m_equations import three_field
from femlite.matrices.blocks import Blocks
from femlite.problems import polynomial_cavity
from femlite.tables import Table

METHODS = ("Q2", "MC2", "MC1", "T12", "T15")


def _pattern(blocks: Blocks, condense: bool) -> csr_array:
    """True where the matrix has more than round-off, on the unknowns that are solved for."""
    S, C, B = blocks.stress, blocks.C[:, blocks.free], blocks.B[:, blocks.free]
    K = block_array([[-blocks.M_stress, C, None], [C.T, None, -B.T], [None, -B, None]])
    squares = [blocks.M_stress.diagonal(), blocks.A.diagonal()[blocks.free], blocks.M.diagonal()]
    scale = diags_array(np.concatenate(squares) ** -0.5)  # every basis function gets norm 1
    K = csr_array(scale @ K @ scale)
    if condense and S.bubble_count:
        own = np.arange(S.first_bubble, S.size)
        kept = np.setdiff1d(np.arange(K.shape[0]), own)
        D, G = bsr_array(K[own][:, own], blocksize=(S.bubble_count,) * 2), K[own][:, kept]
        D.data = np.linalg.inv(D.data)
        K = K[kept][:, kept] - G.T @ (D @ G)
    return csr_array(abs(K) > 1e-10)


def pattern(mesh: Mesh, elements: Elements, condense: bool = False) -> csr_array:
    """The places of the non-zeros of system (3), with walls all round, in the order σ, u, p."""
    return _pattern(Blocks(mesh, *tested(mesh, elements, None, (3,))), condense)


def cost(mesh: Mesh, elements: Elements, problem: Problem | None = None) -> dict[str, Any]:
    """One method's sizes, and its errors if the problem has an exact solution.

    "stress unknowns" is the dimension of the space. "unknowns" and "non-zeros" are those of the
    whole system, less prescribed velocities; the "condensed" ones are less the bubbles too.
    The default problem is the polynomial cavity.
    """
    problem = polynomial_cavity() if problem is None else problem
    flow = three_field(mesh, elements, problem)
    blocks = Blocks(mesh, *tested(mesh, elements, flow.problem, (3,)))
    full = _pattern(blocks, False)
    condensed = _pattern(blocks, True) if blocks.stress.bubble_count else full
    row: dict[str, Any] = {
        "stress unknowns": blocks.stress.size,
        "unknowns": full.shape[0],
        "non-zeros": int(full.nnz),
        "condensed unknowns": condensed.shape[0],
        "condensed non-zeros": int(condensed.nnz),
    }
    if flow.problem.exact is not None:
        errors = flow.errors()
        row |= {"stress error": errors["stress_l2"], "velocity error": errors["velocity_h1"]}
    return row


def costs(
    mesh: Mesh, methods: Iterable[Elements] = METHODS, problem: Problem | None = None
) -> Table:
    """`cost` for several methods side by side. The errors are ‖σ - σ_h‖ and ‖∇(u - u_h)‖."""
    methods = [methods] if isinstance(methods, str) else list(methods)
    rows = [cost(mesh, method, problem) for method in methods]
    names = [
        method if isinstance(method, str) else parse(method, mesh.cell, (3,))[2].name
        for method in methods
    ]
    columns = {key: [row[key] for row in rows] for key in (rows[0] if rows else ())}
    return Table({"method": names} | columns, {key: ".3f" for key in columns if "error" in key})
