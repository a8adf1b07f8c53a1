"""Graphs: lines and points against linear or logarithmic axes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from femlite.checks import InputError
from femlite.core.h_fields import Field
from femlite.meshes.location import locate
from femlite.plots._axis import Axis, Ticks, checked_range, range_for
from femlite.plots._slot import Key, Panel, Slot
from femlite.plots._style import GREY, MARKERS, Colour, Range, colour_of, number, sentence, spoken


@dataclass(frozen=True, eq=False)
class Curve:
    """One line or set of points, for `curves`, or to draw over a field or a mesh."""

    x: np.ndarray
    y: np.ndarray
    label: str
    colour: Colour | None
    style: str
    marker: bool | str
    hollow: bool = False
    in_turn: bool = False  # its colour was not chosen, and may give way to others in the Axes

    @property
    def key(self) -> Key:
        return Key(self.label, colour_of(self.colour or 0), self.style, str(self.marker or ""))

    def told(self) -> str:
        """Its label and the range of its values, for alt text."""
        y = self.y[np.isfinite(self.y)]
        name = self.label or ("a line" if self.style else "points")
        return f"{name}: values {spoken(y.min(), y.max())}" if y.size else name


def line(
    x: ArrayLike,
    y: ArrayLike,
    label: str = "",
    *,
    colour: Colour | None = None,
    style: str = "-",
    marker: bool | str = False,
) -> Curve:
    """A line through the points (x, y), broken at NaN.

    colour: a number in the palette, or a name. style: "-", "--", ":" or "-.".
    marker: True, or one of matplotlib's markers.
    """
    xs, ys = np.array(x, dtype=float, ndmin=1), np.array(y, dtype=float, ndmin=1)
    if xs.ndim != 1 or xs.shape != ys.shape:
        raise InputError(f"x and y must be two lists of one length, not {xs.shape} and {ys.shape}.")
    if style not in ("-", "--", ":", "-.", ""):
        raise InputError(f'style must be "-", "--", ":" or "-.", not {style!r}.')
    return Curve(xs, ys, str(label), colour, style, marker)


def points(
    x: ArrayLike,
    y: ArrayLike,
    label: str = "",
    *,
    colour: Colour | None = None,
    marker: bool | str = True,
    hollow: bool = False,
) -> Curve:
    """Markers with no line: published values, nodes, or (hollow) a ring round the current point."""
    return replace(line(x, y, label, colour=colour, style="", marker=marker), hollow=hollow)


def profile(
    f: Field,
    start: Sequence[float],
    end: Sequence[float],
    label: str = "",
    *,
    samples: int = 400,
    colour: Colour | None = None,
    style: str = "-",
) -> Curve:
    """A scalar field along a segment: against the one coordinate that varies, or else distance."""
    if not isinstance(f, Field) or f.shape:
        raise InputError(
            "A profile needs a scalar field: take a component, as in flow.velocity[0]."
        )
    a, b = np.asarray(start, dtype=float), np.asarray(end, dtype=float)
    if not a.shape == b.shape == (f.mesh.dim,) or (a == b).all():
        raise InputError(f"start and end must be two different points of {f.mesh.dim} coordinates.")
    x = np.linspace(a, b, samples)
    inside = locate(f.mesh, x, strict=False)
    if (inside.cells < 0).all():
        raise InputError(f"The segment from {start} to {end} misses the mesh.")
    values = np.where(inside.cells < 0, np.nan, f.at(inside)[:, 0])
    varying = np.flatnonzero(a != b)
    along = x[:, varying[0]] if len(varying) == 1 else np.linalg.norm(x - a, axis=1)
    return line(along, values, label, colour=colour, style=style)


def styled(items: Sequence[Curve]) -> list[Curve]:
    """The curves, each with a colour and marker of its own where none was chosen."""
    if isinstance(items, Curve):
        items = [items]
    if not all(isinstance(item, Curve) for item in items):
        raise InputError("Curves are made by plots.line(x, y), plots.points or plots.profile.")
    return [
        replace(
            curve,
            colour=k if curve.colour is None else curve.colour,
            in_turn=curve.colour is None,
            marker=MARKERS[k % len(MARKERS)] if curve.marker is True else curve.marker,
        )
        for k, curve in enumerate(items)
    ]


def legend_of(items: Sequence[Curve]) -> list[Key]:
    return list(dict.fromkeys(curve.key for curve in items if curve.label))


def draw_curves(slot: Slot, items: Sequence[Curve], logx: bool = False, logy: bool = False) -> None:
    def artists() -> Iterator[Artist]:
        for k, curve in enumerate(items):
            curve = replace(curve, colour=k + slot.taken) if curve.in_turn else curve
            drawable = ((curve.x > 0) | (not logx)) & ((curve.y > 0) | (not logy))
            x, y = np.where(drawable, [curve.x, curve.y], np.nan)
            artist = slot.line(x, y, curve.key)
            if curve.hollow:
                artist.set(markerfacecolor="none", markersize=0.8 * slot.em, markeredgewidth=1.6)
            yield artist

    slot.layer(artists)


def curves(
    *items: Curve | Sequence[Curve],
    title: str = "",
    xlabel: str = "",
    ylabel: str = "",
    log: str = "",
    xlim: Range | None = None,
    ylim: Range | None = None,
    xticks: Sequence[float] | Mapping[float, str] | None = None,
    slopes: Sequence[float] = (),
    hlines: Sequence[float] = (),
    vlines: Sequence[float] = (),
    width: float = 1.0,
    alt: str = "",
) -> Panel:
    """A graph of `line`s, `points` and `profile`s, with a legend of those that have labels.

    log: "x", "y" or "xy"; values that are not positive are left out of a logarithmic axis.
    xticks: where the ticks go, or a mapping from there to their labels.
    slopes: orders to draw as reference lines on a log-log graph. hlines, vlines: dotted guides.
    """
    if log not in ("", "x", "y", "xy"):
        raise InputError(f'log names the logarithmic axes: "x", "y" or "xy", not {log!r}.')
    if len(slopes) and log != "xy":
        raise InputError('Reference slopes need logarithmic axes: add log="xy".')
    logx, logy = "x" in log, "y" in log
    groups: list[Any] = [item if isinstance(item, list | tuple) else [item] for item in items]
    drawn = styled([curve for group in groups for curve in group])
    drawn += [guide for k, order in enumerate(slopes) for guide in _slope(drawn, order, k)]
    fixed = xlim is not None or ylim is not None
    xs = np.concatenate([vlines, *(curve.x for curve in drawn)])
    xlim = range_for(xs, logx) if xlim is None else checked_range("xlim", xlim, logx)
    ys = np.concatenate([hlines, *(c.y[(c.x >= xlim[0]) & (c.x <= xlim[1])] for c in drawn)])
    ylim = range_for(ys, logy) if ylim is None else checked_range("ylim", ylim, logy)
    x, y = Axis(xlim, xlabel, logx, _ticks(xticks, xlim)), Axis(ylim, ylabel, logy)

    def draw(slot: Slot) -> None:
        slot.axes(x, y, grid=True, fixed=fixed)
        guides: list[Any] = [((0, 1), (at, at), slot.ax.get_yaxis_transform()) for at in hlines]
        guides += [((at, at), (0, 1), slot.ax.get_xaxis_transform()) for at in vlines]
        slot.layer(
            lambda: [Line2D(u, v, transform=t, color=GREY, ls=":", lw=1.3) for u, v, t in guides]
        )
        draw_curves(slot, drawn, logx, logy)

    alt = alt or sentence(
        "Logarithmic graph" if log else "Graph",
        title,
        f"{ylabel or 'y'} against {xlabel or 'x'}",
        *(curve.told() for curve in drawn[:12] if not curve.hollow or curve.label),
    )
    return Panel(title, draw, width, legend=legend_of(drawn), alt=alt)


def _ticks(ticks: Sequence[float] | Mapping[float, str] | None, limits: Range) -> Ticks | None:
    if ticks is None:
        return None
    labels = ticks if isinstance(ticks, Mapping) else {at: number(at) for at in ticks}
    return tuple((at, str(text)) for at, text in labels.items() if limits[0] <= at <= limits[1])


def _slope(items: Sequence[Curve], order: float, k: int) -> Iterator[Curve]:
    """A line of the given slope, beside the curve whose own last slope is nearest to it."""
    logs = []
    for curve in items:
        good = np.isfinite(curve.x * curve.y) & (curve.x > 0) & (curve.y > 0)
        x, y = np.log([curve.x[good], curve.y[good]])
        if len(x) > 1 and x[-1] != x[-2]:
            logs.append((abs((y[-1] - y[-2]) / (x[-1] - x[-2]) - order), x, y))
    if logs:
        _, x, y = min(logs, key=lambda entry: entry[0])
        ends = np.array([x.min(), x.max()])
        level, others = y - order * x, [ys - order * xs for _, xs, ys in logs]
        room = lambda at: min(0.4, *(float(abs(other - at).min()) for other in others))
        heights = order * ends + max(level.min() - 0.5, level.max() + 0.5, key=room)
        style = ("--", ":", "-.")[k % 3]
        yield line(
            np.exp(ends), np.exp(heights), f"slope {number(order)}", colour=GREY, style=style
        )
