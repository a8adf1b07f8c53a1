"""A field as a colour map, with mesh lines, streamlines and arrows on top."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist

from femlite.checks import InputError
from femlite.core.d_points import Points
from femlite.core.h_fields import Field
from femlite.plots._axis import Axis
from femlite.plots._colours import scale_for
from femlite.plots._curves import Curve, draw_curves, legend_of, styled
from femlite.plots._raster import ColourMap, contours, rasterise, strokes
from femlite.plots._sampling import (
    Patches,
    Plane,
    Window,
    aspect_of,
    checked_window,
    patches,
    view_of,
)
from femlite.plots._slot import Panel, Slot
from femlite.plots._style import INK, SEQUENTIAL, Range, listed, sentence, spoken


def field(
    f: Field,
    title: str | None = None,
    *,
    limits: Range | None = None,
    clip: float = 0.0,
    signed: bool | None = None,
    mesh: bool = False,
    streamlines: Field | None = None,
    levels: int | Sequence[float] = 12,
    arrows: Field | bool = False,
    window: Window | None = None,
    displacement: Field | None = None,
    slice: Plane | None = None,
    stretch: bool | None = None,
    over: Sequence[Curve] = (),
    width: float = 1.0,
    alt: str = "",
) -> Panel:
    """A colour map of a field; of its magnitude, if it is a vector or a tensor.

    limits: the ends of the colour bar. clip: or the share of the area, such as 0.02, that may
        lie beyond them, which tames a singularity. signed: force or forbid a centred scale.
    mesh: draw the cells' edges. over: `line`s and `points` to draw on top.
    streamlines: a stream function, whose contours are drawn at `levels` (a count, or the values).
    arrows: a vector field, or True for `f` itself.
    window: (left, right, bottom, top), to zoom. stretch: fill the panel, whatever the shape.
    displacement: a vector field that moves every point. slice: in 3D, a plane such as ("z", 0.5).
    """
    check_field(f, "The first argument")
    vectors = f if arrows is True else arrows or None
    dim, window = f.mesh.dim, checked_window(window)
    for name, other, shape in (
        ("streamlines", streamlines, ()),
        ("arrows", vectors, (dim,)),
        ("displacement", displacement, (dim,)),
    ):
        _check_companion(f, name, other, shape)
    if not 0 <= clip < 0.5:
        raise InputError(f"clip is a share of the area, from 0 to below 0.5, not {clip}.")

    cut = patches(f, window if displacement is None else None, slice)
    xy = cut.xy if displacement is None else cut.xy + cut.values(displacement)[:, cut.axes]
    corners = xy.T[:, cut.triangles]  # (2, 3, t)
    xlim, ylim = view_of(xy, window, 0.0 if displacement is None else 0.03)
    values = cut.values(f)
    if f.shape:
        values = np.sqrt((values.reshape(len(xy), -1) ** 2).sum(axis=1))
    values = np.where(np.isfinite(values), values, np.nan)
    seen = (xy >= (xlim[0], ylim[0])) & (xy <= (xlim[1], ylim[1]))
    visible = values[seen[:, 0] & seen[:, 1]]
    on_corners = values[cut.triangles]
    span = _bulk(rasterise(corners, on_corners, xlim, ylim, 96, 96), clip) if clip else None
    scale = scale_for(visible if visible.size else values, limits, signed, span)
    ink = "white" if scale.colours == SEQUENTIAL else INK
    uv = None if vectors is None else cut.values(vectors).T[cut.axes][:, cut.triangles]
    edges = _edges(f, cut, xy) if mesh else None
    aspect, curves = aspect_of(xlim, ylim, stretch), styled(over)
    names = ["xyz"[d] for d in cut.axes]

    def draw(slot: Slot) -> None:
        slot.axes(Axis(xlim, names[0]), Axis(ylim, names[1]), aspect, fixed=window is not None)
        size = slot.size
        slot.layer(lambda: [ColourMap(slot.ax, corners, on_corners, scale)])
        if edges is not None:
            key = ("edges", hash(edges.tobytes()), ink, slot.geometry)
            slot.layer(lambda: [strokes(edges, ink, 0.5, 0.55)], key)
        if streamlines is not None:
            at_vertices = streamlines.at(Points(f.mesh, f.mesh.cell.vertices, cut.points.cells))
            psi = cut.values(streamlines)[cut.triangles]
            image = rasterise(corners, psi, xlim, ylim, *(max(2, n // 2) for n in size))
            lines = contours(image, xlim, ylim, _levels(image, at_vertices, levels))
            slot.layer(lambda: [strokes(lines, ink, 0.06 * slot.em, 0.9)])
        if uv is not None:
            slot.layer(lambda: [_arrows(corners, uv, xlim, ylim, size, ink, slot.em)])
        draw_curves(slot, curves)

    if title is None:
        title = f"|{f.name}|" if f.shape and f.name else f.name
    extras = {
        "streamlines": streamlines,
        "arrows": uv,
        "the mesh": edges,
        "displacement": displacement,
    }
    alt = alt or sentence(
        "Colour map",
        title,
        f"colours {spoken(scale.low, scale.high)}",
        f"{names[0]} {spoken(*xlim)}, {names[1]} {spoken(*ylim)}",
        listed("with", [name for name, extra in extras.items() if extra is not None]),
        listed("marked:", [curve.label for curve in curves]),
    )
    return Panel(title, draw, width, aspect, scale, legend_of(curves), alt)


def check_field(f: object, what: str) -> None:
    if not isinstance(f, Field):
        raise InputError(
            f"{what} must be a field, such as flow.pressure or fl.as_field(mesh, function), "
            f"not a {type(f).__name__}."
        )


def _check_companion(f: Field, name: str, other: Field | None, shape: tuple[int, ...]) -> None:
    if other is None:
        return
    check_field(other, name)
    if tuple(other.shape) != shape or other.mesh.fingerprint != f.mesh.fingerprint:
        kind = "vector" if shape else "scalar"
        raise InputError(f"{name} must be a {kind} field on the mesh of the field that is drawn.")


def _bulk(image: np.ndarray, clip: float) -> Range | None:
    values = image[np.isfinite(image)]
    low, high = np.quantile(values, [clip / 2, 1 - clip / 2]) if values.size else (0, 0)
    return (float(low), float(high)) if low < high else None


def _edges(f: Field, cut: Patches, xy: np.ndarray) -> np.ndarray:
    """(k, q, 2): the edges of the cells that are drawn, through their displaced points."""
    if cut.outlines is not None:
        return cut.outlines
    mesh, reference = f.mesh, cut.points.reference[0]
    if mesh.is_curved:
        weights = mesh.cell.shape(reference)
        along = [
            np.flatnonzero(weights[:, edge].sum(axis=1) > 1 - 1e-9) for edge in mesh.cell.edges
        ]
        sides = xy.reshape(-1, len(reference), 2)[:, along].reshape(-1, len(along[0]), 2)
        return sides[np.unique(mesh.cell_facets[cut.points.cells], return_index=True)[1]]
    at = [np.abs(reference - vertex).sum(axis=1).argmin() for vertex in mesh.cell.vertices]
    moved = np.full(mesh.points.shape, np.nan)
    moved[mesh.cells[cut.points.cells]] = xy.reshape(-1, len(reference), 2)[:, at]
    edges = moved[mesh.facets]
    return edges[np.isfinite(edges).all(axis=(1, 2))]


def _levels(psi: np.ndarray, at_vertices: np.ndarray, levels: int | Sequence[float]) -> np.ndarray:
    """Evenly spaced levels, and two more inside weak eddies that turn the other way.

    An eddy counts if it reaches a vertex of the mesh. Beside a wall, the quadratic ψ also dips past
    zero within single cells: loops round those dips would look like eddies, and are none.
    """
    if not isinstance(levels, int):
        return np.asarray(levels, dtype=float)
    values = psi[np.isfinite(psi)]
    if not values.size:
        return values
    low, high = values.min(), values.max()
    even = low + (high - low) * (np.arange(levels) + 0.5) / levels
    least, most = at_vertices.min(), at_vertices.max()
    weak = min(least, most, key=abs)
    if least < 0 < most and 2e-3 < abs(weak) / (high - low) < 1 / levels:
        return np.append(even, [0.3 * weak, 0.7 * weak])
    return even


def _arrows(
    corners: np.ndarray,
    uv: np.ndarray,
    xlim: Range,
    ylim: Range,
    size: Sequence[int],
    ink: str,
    em: float,
) -> Artist:
    """Arrows on an even grid; the longest spans one step of it. Points are complex pixels."""
    nx, ny = (max(2, round(n / (1.35 * em))) for n in size)
    u, v = (rasterise(corners, part, xlim, ylim, nx, ny) for part in uv)
    unit = np.array([xlim[1] - xlim[0], ylim[1] - ylim[0]]) / size  # the size of a pixel
    centre = (np.arange(nx) + 0.5) * size[0] / nx + 1j * (np.arange(ny)[:, None] + 0.5) * size[
        1
    ] / ny
    arrow = u / unit[0] + 1j * v / unit[1]
    longest = np.abs(np.nan_to_num(arrow)).max() or 1.0
    keep = np.abs(arrow) > 0.03 * longest
    shape = np.array([-0.5, 0.5, 0.2 + 0.16j, 0.5, 0.2 - 0.16j])
    z = centre[keep][:, None] + arrow[keep][:, None] * (1.5 * em / longest) * shape
    return strokes(np.stack([z.real, z.imag], axis=-1) * unit + (xlim[0], ylim[0]), ink, 0.07 * em)
