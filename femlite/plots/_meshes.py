"""A mesh, with its boundary parts named."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from femlite.checks import InputError
from femlite.core.c_mesh import Mesh
from femlite.core.d_points import Points
from femlite.meshes.geometry import outlines
from femlite.plots._axis import Axis
from femlite.plots._curves import Curve, draw_curves, legend_of, styled
from femlite.plots._raster import strokes
from femlite.plots._sampling import Window, aspect_of, checked_window, view_of
from femlite.plots._slot import Key, Panel, Slot
from femlite.plots._style import COLOURS, GREY, INK, colour_of, listed, sentence

# Rows: the directions that point right, up and towards the viewer, for a solid with y upwards.
_VIEW = np.array([[0.866, 0.0, -0.5], [-0.211, 0.906, -0.366], [0.453, 0.423, 0.785]])


def mesh(
    grid: Mesh,
    title: str | None = None,
    *,
    parts: bool = True,
    outline: Mesh | None = None,
    shade: Sequence[int] | np.ndarray = (),
    numbers: bool = False,
    behind: bool = False,
    window: Window | None = None,
    stretch: bool | None = None,
    over: Sequence[Curve] = (),
    width: float = 1.0,
    alt: str = "",
) -> Panel:
    """The cells of a mesh, with its boundary parts coloured and named in a legend.

    outline: a coarser mesh to draw in bold, such as that of the macro-elements.
    shade: the numbers of cells to fill. numbers: write each cell's number in it.
    window, stretch, over: as in `field`. A mesh in 3D shows its surface, and takes none of these.
    behind: in 3D, look from the opposite side.
    """
    if not isinstance(grid, Mesh):
        raise InputError(f"The first argument must be a mesh, not a {type(grid).__name__}.")
    if title is None:
        title = f"{len(grid.cells)} cell{'s' * (len(grid.cells) > 1)}"
    named = {str(name): np.asarray(facets) for name, facets in grid.boundaries.items() if parts}
    keys = [
        Key(name, colour_of(k), ("-", ":", "--", "-.")[k // len(COLOURS) % 4])
        for k, name in enumerate(named)
    ]
    alt = alt or sentence(
        f"Mesh of {grid.summary}",
        title,
        listed("boundary parts", named),
        len(shade) and "some cells shaded",
        numbers and "numbered",
        outline and "a coarser mesh in bold",
        listed("marked:", [curve.label for curve in styled(over)]),
    )
    if grid.dim == 3:
        if outline or len(shade) or numbers or window or over:
            raise InputError("outline, shade, numbers, window and over are for plane meshes.")
        view = _VIEW * [[-1], [1], [-1]] if behind else _VIEW
        return replace(_solid(grid, title, keys, view, width), alt=alt)
    edges, curves = outlines(grid), styled(over)
    xlim, ylim = view_of(edges.reshape(-1, 2), checked_window(window), 0.04)
    aspect = aspect_of(xlim, ylim, stretch)
    filled = _rims(grid)[np.asarray(shade)] if len(shade) else []

    def draw(slot: Slot) -> None:
        def lines() -> Iterator[Artist]:
            yield strokes(edges, GREY, 0.7 if len(grid.cells) < 3000 else 0.3)
            yield strokes(edges[grid.boundary_facets], INK, 1.0)
            if outline is not None:
                yield strokes(outlines(outline), INK, 1.7)
            for k, key in enumerate(keys):
                # A part that later ones cover is drawn wider, so that it shows beside them.
                own = grid.part(key.label)
                covered = any(np.isin(grid.part(o.label), own).any() for o in keys[k + 1 :])
                part = strokes(edges[own], key.colour, (0.45 if covered else 0.2) * slot.em)
                part.set_linestyle(key.style)
                yield part
            if numbers:
                for c, (x, y) in enumerate(Points(grid, grid.cell.centre).x[:, 0]):
                    if xlim[0] < x < xlim[1] and ylim[0] < y < ylim[1]:
                        yield slot.text(x, y, str(c), 0.8)

        slot.axes(Axis(xlim, "x"), Axis(ylim, "y"), aspect, fixed=window is not None)
        slot.layer(lambda: [PolyCollection(list(filled), facecolors="#bfe0f5", linewidths=0)])
        content = (grid.fingerprint, outline and outline.fingerprint, numbers)
        boundary = tuple(hash(facets.tobytes()) for facets in named.values())
        slot.layer(lines, ("mesh", content, boundary, slot.geometry))
        draw_curves(slot, curves)

    return Panel(title, draw, width, aspect, legend=keys + legend_of(curves), alt=alt)


def _rims(grid: Mesh) -> np.ndarray:
    """(c, q, 2): points all round each cell."""
    start, end = grid.cell.vertices[np.transpose(grid.cell.edges)]
    around = np.linspace(start, end, 8 if grid.is_curved else 1, endpoint=False, axis=1)
    return Points(grid, around.reshape(-1, 2)).x


def _solid(grid: Mesh, title: str, keys: list[Key], view: np.ndarray, width: float) -> Panel:
    """The surface in parallel projection, painted from the back to the front."""
    colours = np.full((len(grid.facets), 3), 0.85)
    for key in keys:
        colours[grid.part(key.label)] = 0.35 + 0.65 * np.array(to_rgb(key.colour))
    faces = (grid.points @ view.T)[grid.facets[grid.boundary_facets]]  # (f, corner, 3)
    normals = np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0])
    light = 0.75 + 0.25 * np.abs(normals[:, 2:]) / np.linalg.norm(normals, axis=1, keepdims=True)
    order = np.argsort(faces[..., 2].mean(axis=1))
    shades = (colours[grid.boundary_facets] * light)[order]
    xlim, ylim = view_of(faces[..., :2].reshape(-1, 2), None, 0.17)
    aspect, size = aspect_of(xlim, ylim, False), min(np.ptp(xlim), np.ptp(ylim))
    origin = np.array([xlim[0], ylim[0]]) + 0.135 * size
    tips = 0.075 * size * view[:2].T

    def draw(slot: Slot) -> None:
        def artists() -> Iterator[Artist]:
            polygons = list(faces[order, :, :2])
            yield PolyCollection(polygons, facecolors=shades, edgecolors=INK, linewidths=0.4)
            yield strokes([[origin, origin + tip] for tip in tips], COLOURS[6], 1.2)
            for name, (x, y) in zip("xyz", origin + 1.5 * tips):
                yield slot.text(x, y, name, 0.85)

        slot.axes(Axis(xlim, ticks=()), Axis(ylim, ticks=()), aspect)
        slot.layer(artists, ("solid", hash(faces.tobytes() + shades.tobytes()), slot.geometry))

    return Panel(
        title, draw, width, aspect, legend=[key._replace(style="", marker="s") for key in keys]
    )
