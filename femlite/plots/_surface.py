"""The graph of a scalar field over its mesh, such as the tent of a basis function."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from femlite.checks import InputError
from femlite.core.h_fields import Field
from femlite.meshes.geometry import outlines
from femlite.plots._colours import scale_for
from femlite.plots._curves import Curve, draw_curves, legend_of, styled
from femlite.plots._fields import check_field
from femlite.plots._raster import strokes
from femlite.plots._sampling import aspect_of, patches, view_of
from femlite.plots._slot import Panel, Slot
from femlite.plots._style import GREY, INK, Range, sentence, spoken

# Rows: the directions that point right, up and towards the viewer, with the values upwards.
_VIEW = np.array([[0.819, 0.574, 0.0], [-0.304, 0.434, 0.848], [0.486, -0.695, 0.530]])
_LAMP = np.array([-0.35, -0.5, 0.79])


def surface(
    f: Field,
    title: str | None = None,
    *,
    limits: Range | None = None,
    over: Sequence[Curve] = (),
    width: float = 1.0,
    alt: str = "",
) -> Panel:
    """A scalar field on a plane mesh, as a surface above its cells.

    limits: the values that set the height and the colours. over: `line`s and `points` to put on it.
    """
    check_field(f, "The first argument")
    if f.shape or f.mesh.dim != 2:
        raise InputError("A surface needs a scalar field on a plane mesh, such as velocity[0].")
    cut = patches(f)
    xy, values = cut.xy, cut.values(f)
    scale = scale_for(values, limits, True)
    origin, size = xy.min(axis=0), np.ptp(xy, axis=0).max()

    def lifted(at: np.ndarray, heights: np.ndarray | float) -> np.ndarray:  # (..., 3)
        z = np.broadcast_to(0.7 * heights / max(-scale.low, scale.high), at.shape[:-1])
        return np.concatenate([(at - origin) / size, z[..., None]], axis=-1)

    points = lifted(xy, np.where(np.isfinite(values), values, np.nan))
    faces = points[cut.triangles.T]  # (t, corner, 3)
    normals = np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0])
    light = 0.72 + 0.28 * np.nan_to_num(abs(normals @ _LAMP) / np.linalg.norm(normals, axis=1))
    shades = scale.paint(values[cut.triangles].mean(axis=0))[:, :3] / 255 * light[:, None]
    # No two cells share a point, so a side that only one small triangle has lies on a cell's edge.
    sides = np.sort([cut.triangles.ravel(), np.roll(cut.triangles, 1, axis=0).ravel()], axis=0)
    _, first, uses = np.unique(len(xy) * sides[0] + sides[1], True, return_counts=True)
    edges = points[sides.T[first[(uses == 1) & (len(f.mesh.cells) <= 600)]][:, [0, 1, 1]]]
    shapes = np.concatenate([faces, edges + 0.04 * _VIEW[2]]) @ _VIEW.T  # edges a little in front
    colours = np.vstack([shades, np.tile(to_rgb(INK), (len(edges), 1))])
    order = np.argsort(shapes[..., 2].mean(axis=1))  # painted from the back to the front
    floor = lifted(outlines(f.mesh), 0.0) @ _VIEW[:2].T
    seen = np.vstack([floor.reshape(-1, 2), points[np.isfinite(values)] @ _VIEW[:2].T])
    xlim, ylim = view_of(seen, None, 0.06)
    aspect, marks, poles = aspect_of(xlim, ylim, False), [], []
    for curve in styled(over):
        at = np.column_stack([curve.x, curve.y])
        foot, top = (lifted(at, heights) @ _VIEW[:2].T for heights in (0.0, f(*at.T)))
        marks.append(replace(curve, x=top[:, 0], y=top[:, 1]))
        poles += [] if curve.style else list(np.stack([foot, top], axis=1))

    def draw(slot: Slot) -> None:
        def artists() -> Iterator[Artist]:
            yield strokes(floor, GREY, 0.7)
            yield strokes(poles, GREY, 1.0)
            polygons: Any = shapes[order, :, :2]
            yield PolyCollection(polygons, color=colours[order], linewidths=0.7, rasterized=True)

        slot.no_axes(xlim, ylim, aspect)
        slot.layer(artists)
        draw_curves(slot, marks)

    title = f.name if title is None else title
    heights = spoken(*np.nan_to_num([values.min(), values.max()]))
    alt = alt or sentence(f"Surface over {f.mesh.summary}", title, f"heights {heights}")
    return Panel(title, draw, width, aspect, scale, legend_of(marks), alt)
