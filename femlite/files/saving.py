"""Write a flow as a VTU file for ParaView, with nothing smoothed and nothing lost."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

import meshio
import numpy as np
from numpy.typing import NDArray

from femlite import atomic
from femlite.checks import InputError
from femlite.core.d_points import Points
from femlite.files.vtk_cells import cell_type, nodes

if TYPE_CHECKING:
    from femlite.results.flow import Flow


def save_flow(flow: Flow, path: str | os.PathLike[str]) -> None:
    """Write velocity, pressure and stress at the nodes of VTK cells of the fields' own degree.

    Every cell has its own copy of its nodes, so a discontinuous field keeps its jumps. A field
    that is a polynomial only on sub-cells gets one VTK cell for each of them.
    """
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() != ".vtu":
        raise InputError(f'Results are saved as VTU: give a name such as "flow.vtu", not {path!r}.')
    mesh = flow.mesh
    fields = {k: getattr(flow, k) for k in ("velocity", "pressure", "stress") if hasattr(flow, k)}
    degree = max(1 + mesh.is_curved, *(field.degree for field in fields.values()))
    pieces = max(field.pieces for field in fields.values())

    reference = nodes(mesh.cell.name, degree)  # (node, d), on the unit cell
    count = len(reference)
    if mesh.cell.name == "quad":
        origins = np.mgrid[:pieces, :pieces].reshape(2, -1).T  # (sub-cell, d)
        reference = (2 * (origins[:, None] + reference) / pieces - 1).reshape(-1, 2)
    points = Points(mesh, reference)

    x = _in_space(points.x)
    cells = np.arange(len(x)).reshape(-1, count)
    grid = meshio.Mesh(
        x,
        [(cell_type(mesh.cell.name, degree), cells)],
        point_data={name: _in_space(field.at(points)) for name, field in fields.items()},
        cell_data={"cell": [np.repeat(np.arange(len(mesh.cells)), len(reference) // count)]},
    )
    with atomic.replacing(path) as scratch:
        meshio.vtu.write(scratch, grid)


def _in_space(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """(c, q, *shape) as VTK wants it: a row of 1, 3 or 9 components for each point."""
    padded = np.pad(values, [(0, 0), (0, 0), *[(0, 3 - n) for n in values.shape[2:]]])
    return padded.ravel() if values.ndim == 2 else padded.reshape(-1, 3 ** (values.ndim - 2))
