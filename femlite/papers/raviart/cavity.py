"""Published velocities on the two centre lines of the lid-driven cavity.

U. Ghia, K. N. Ghia and C. T. Shin, J. Comput. Phys. 48 (1982), Tables I and II.
O. Botella and R. Peyret, Computers & Fluids 27 (1998), Tables 9 and 10.
The files in the folder `profiles` say where their figures were taken from.
"""

import csv
from dataclasses import dataclass
from importlib.resources import files

import numpy as np

from femlite.arrays import Array, frozen
from femlite.checks import InputError, check_cells, choose, expect, positive, whole
from femlite.core.c_mesh import Mesh
from femlite.meshes.grids import rectangle
from femlite.results.flow import Flow

_SOURCES = {"Ghia": "Ghia, Ghia and Shin (1982)", "Botella": "Botella and Peyret (1998)"}
_REYNOLDS = {"Ghia": (100, 400, 1000), "Botella": (1000,)}


def cavity_mesh(n: int, cell: str = "tri") -> Mesh:
    """The unit square in n by n cells, up to nine times thinner at the walls than in the middle."""
    check_cells(whole(n, "n") ** 2)
    t = np.arange(n + 1) / n
    lines = (t - 0.8 * np.sin(2 * np.pi * t) / (2 * np.pi)).round(14)
    return rectangle(lines, lines, cell)


@dataclass(frozen=True, eq=False, repr=False)
class CavityProfile:
    """Component "u", which is u_x, against y on x = 1/2; or "v", u_y, against x on y = 1/2."""

    source: str
    reynolds: int
    component: str
    positions: Array
    values: Array

    def __repr__(self) -> str:
        return f"<{self.source}: {len(self.values)} values of {self.component}, Re {self.reynolds}>"

    def distance(self, flow: Flow) -> float:
        """The largest difference between a computed flow and the published values."""
        expect(flow, Flow, "flow", "the result of fl.navier_stokes")
        s = self.positions
        found = flow.velocity(0.5, s)[0] if self.component == "u" else flow.velocity(s, 0.5)[1]
        return float(abs(found - self.values).max())


def cavity_profile(
    reynolds: float, component: str = "u", source: str | None = None
) -> CavityProfile:
    """The profile for `fl.problems.lid_driven_cavity(reynolds)`, from "Ghia" or "Botella".

    The default is Ghia's at 100 and 400, and at 1000 Botella and Peyret's, which is more accurate.
    Ghia's v at x = 0.9063 for Re = 400 is a misprint, and is left out.
    """
    reynolds, component = positive(reynolds, "reynolds"), choose(component, "uv", "component")
    source = choose(source or ("Botella" if reynolds == 1000 else "Ghia"), _SOURCES, "source")
    if reynolds not in _REYNOLDS[source]:
        known = ", ".join(map(str, _REYNOLDS[source]))
        raise InputError(
            f"The values from {_SOURCES[source]} are for Re = {known}, not {reynolds:g}."
        )
    text = (files(__package__) / "profiles" / f"{source.lower()}_{component}.csv").read_text(
        "utf-8"
    )
    header, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    table = np.array(rows, dtype=float)
    if (source, reynolds, component) == ("Ghia", 400, "v"):
        table = table[table[:, 0] != 0.9063]
    values = table[
        :, header.index(f"{component}_Re{reynolds:g}" if source == "Ghia" else component)
    ]
    return CavityProfile(
        _SOURCES[source], int(reynolds), component, frozen(table[:, 0]), frozen(values)
    )
