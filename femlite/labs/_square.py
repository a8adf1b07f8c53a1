"""Pairs of elements on meshes of the unit square, for the labs of lessons 02 and 03."""

from __future__ import annotations

from typing import Any

import femlite as fl
from femlite import plots
from femlite.checks.names import parse
from femlite.core.a_cells import CELLS
from femlite.core.f_catalogue import ELEMENTS
from femlite.labs import Choice, Slider, cached

SIZES = [2, 4, 6, 8, 12, 16, 24]  # even, so that the cells pair up into macro-elements
_STABLE = ["P2+/P1disc", "CR/P0", "P2/P1", "MINI/P1", "P2/P0", "Q2/Q1", "Q2/P1disc"]
PAIR = Choice("Elements", [*_STABLE, "P2/P1disc", "P1/P0", "P1/P1", "Q1/Q0"], own=True)
SIZE = Slider("Cells a side", SIZES[1:], default=8)
DISTORTION = Slider("Distortion", 0.0, 0.8, step=0.2)


def cell_of(elements: Any) -> str:
    """The kind of cell that a pair lives on, as "tri" or "quad"."""
    parts = elements.split("/") if isinstance(elements, str) else elements
    parts = parts if isinstance(parts, tuple | list) else [parts]
    own = [part.cell.name for part in parts if isinstance(part, fl.Element)]
    cell = own[0] if own else "tri" if all(p in ELEMENTS["tri"] for p in parts) else "quad"
    if cell == "tet":
        raise fl.InputError(
            "This lab draws the unit square. For an element on tetrahedra, call fl.inf_sup or "
            "fl.convergence with fl.unit_cube(n)."
        )
    parse(elements, CELLS[cell], counts=(2,))  # explains anything that is not a pair
    return cell


@cached
def square(n: int, cell: str, distortion: float, crowding: float = 1) -> fl.Mesh:
    mesh = fl.unit_square(n, cell).moved(lambda x, y: (x, y**crowding))
    return fl.distort(mesh, distortion, "random") if distortion else mesh


def square_source(cell: str, distortion: float, crowding: float = 1) -> str:
    """The same mesh as Python, in terms of n."""
    mesh = f'fl.unit_square(n, "{cell}")'
    if crowding != 1:
        mesh += f".moved(lambda x, y: (x, y**{crowding:g}))"
    return f'fl.distort({mesh}, {distortion}, "random")' if distortion else mesh


def error_graph(
    sizes: list[int], errors: dict[str, Any], title: str, ylabel: str, dashed: bool = False
) -> Any:
    """Errors by label against 1 / n, with the slopes 1 and 2. `dashed` lets the first show."""
    ticks = {1 / n: f"1/{n}" for n in sizes}
    lines = [
        plots.line(list(ticks), e, label, marker=True, style="--" if k and dashed else "-")
        for k, (label, e) in enumerate(errors.items())
    ]
    return plots.curves(
        lines,
        title=title,
        xlabel="1 / n",
        ylabel=ylabel,
        log="xy",
        xticks=ticks,
        slopes=[1, 2],
        width=1.4,
    )
