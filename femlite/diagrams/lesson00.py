"""The diagrams of lesson 00: a mesh's numbers, and regular meshes."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import femlite as fl
from femlite import plots


def numbered_mesh() -> Figure:
    """`fl.unit_square(2, "tri")`, with the numbers of its points and of its cells."""
    mesh = fl.unit_square(2, "tri")

    def draw(ax: Axes) -> None:
        ring = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": plots.COLOURS[0]}
        for k, corners in enumerate(mesh.points[mesh.cells]):
            ax.fill(*corners.T, facecolor="white" if k else "moccasin", edgecolor="black")
            x, y = corners.mean(axis=0)
            ax.text(x, y, str(k), ha="center", va="center")
        for k, (x, y) in enumerate(mesh.points):
            ax.text(x, y, str(k), ha="center", va="center", color=plots.COLOURS[0], bbox=ring)

    alt = (
        "The unit square in eight triangles. Its nine points are numbered row by row from the "
        "lower left. Cell 0 is shaded, and has the corners 0, 1 and 4."
    )
    title = "Points (ringed) and cells"
    return plots.figure(plots.diagram(draw, title, window=(-0.9, 1.9, -0.1, 1.1), alt=alt))


def two_families() -> Figure:
    """Meshes of n by n and of n² by n rectangles, each cut in two, with their smallest angles."""

    def family(power: int, title: str, alt: str) -> plots.Panel:
        def draw(ax: Axes) -> None:
            for left, n in zip([0, 1.2, 2.4], [2, 3, 4], strict=True):
                columns = n**power
                xs, ys = np.linspace(0, 1, columns + 1), np.linspace(0, 1, n + 1)
                mesh = fl.rectangle(left + xs, ys, "tri")
                ax.plot(*mesh.points[mesh.facets].T, color="black", linewidth=0.6)
                ax.fill(*mesh.points[mesh.cells[0]].T, color=plots.COLOURS[1])
                label = f"h = {mesh.h:.2f}\n{np.degrees(np.arctan(n / columns)):.0f}°"
                ax.text(left + 0.5, -0.08, label, ha="center", va="top")

        return plots.diagram(draw, title, window=(-0.1, 3.5, -0.55, 1.05), alt=alt)

    return plots.figure(
        family(1, "Regular: n × n", "Three ever finer meshes, all with a smallest angle of 45°."),
        family(2, "Not regular: n² × n", "Three ever finer meshes, whose triangles grow thinner."),
    )
