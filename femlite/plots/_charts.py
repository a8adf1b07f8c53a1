"""Bars, matrices and messages."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import PolyCollection
from matplotlib.image import AxesImage
from scipy import sparse

from femlite.checks import InputError
from femlite.plots._axis import Axis, Ticks, checked_range, range_for
from femlite.plots._colours import scale_for
from femlite.plots._raster import strokes
from femlite.plots._slot import Key, Panel, Slot
from femlite.plots._style import GREY, INK, Colour, Range, colour_of, number, sentence, spoken


def bars(
    values: Mapping[str, float] | Mapping[str, Mapping[str, float]],
    title: str = "",
    *,
    label: str = "",
    log: bool = False,
    limits: Range | None = None,
    colours: Sequence[Colour] | None = None,
    width: float = 1.0,
    alt: str = "",
) -> Panel:
    """Horizontal bars with their values: {name: value}, or {name: {series: value}} for groups.

    label: of the axis. colours: one for each bar, or for each series.
    """
    if not isinstance(values, Mapping) or not values:
        raise InputError('bars takes names and values, such as {"Q2": 0.31, "T12": 0.11}.')
    groups: list[Any] = [v if isinstance(v, Mapping) else {"": v} for v in values.values()]
    series = list(dict.fromkeys(name for group in groups for name in group))
    table = np.array([[group.get(name, np.nan) for name in series] for group in groups], float)
    palette = [colour_of(c) for c in colours or range(len(series))]
    if limits is not None:
        low, high = checked_range("limits", limits, log)
    elif log:
        low, high = range_for(np.append(table, table / 2), True)
    else:
        low, high = range_for(np.append(table, 0), False)
        low = low if (table < 0).any() else 0.0
    base, thick = low if log else float(np.clip(0, low, high)), 0.76 / len(series)
    names = tuple((k, str(name)) for k, name in enumerate(values))

    def draw(slot: Slot) -> None:
        slot.axes(
            Axis((low, high), label, log), Axis((len(table) - 0.5, -0.5), ticks=names), fixed=True
        )
        size = min(0.9, 0.95 * thick * slot.size[1] / len(table) / slot.em)

        def artists() -> Iterator[Artist]:
            for (k, s), value in np.ndenumerate(table):
                if not np.isfinite(value):
                    continue
                y, end = k - 0.38 + thick * s, float(np.clip(value, low, high))
                box = [(base, y), (end, y), (end, y + thick), (base, y + thick)]
                colour = palette[(s if len(series) > 1 else k) % len(palette)]
                yield PolyCollection([box], facecolors=colour, linewidths=0)
                text = str(int(value)) if value.is_integer() and value < 1e7 else number(value)
                at = max(end, base)
                to_axes = slot.ax.transScale + slot.ax.transLimits
                spare = (1 - to_axes.transform((at, y))[0]) * slot.size[0]
                fits = spare > 0.65 * size * slot.em * (len(text) + 1)
                side, ink = ("left", INK) if fits else ("right", "white" if end > base else INK)
                if size >= 0.55:
                    yield slot.text(at, y + thick / 2, f" {text} ", size, ha=side, color=ink)

        slot.layer(artists)

    keys = [Key(str(n), palette[s % len(palette)], "", "s") for s, n in enumerate(series) if n]
    told = [
        f"{name} {s}".strip() + f" {spoken(value, value)}"
        for name, row in zip(values, table)
        for s, value in zip(series, row)
        if np.isfinite(value)
    ]
    alt = alt or sentence("Bar chart", title, label, ", ".join(told))
    return Panel(title, draw, width, legend=keys, alt=alt)


def matrix(
    entries: Any,
    title: str = "",
    *,
    sparsity: bool = False,
    rows: Sequence[str] | None = None,
    columns: Sequence[str] | None = None,
    blocks: Sequence[int] = (),
    limits: Range | None = None,
    numbers: bool = False,
    xlabel: str = "column",
    ylabel: str = "row",
    width: float = 1.0,
    alt: str = "",
) -> Panel:
    """A dense or sparse matrix as a heat map, or with `sparsity` the places of its non-zeros.

    rows, columns: labels. blocks: draw a rule before these rows and columns.
    numbers: write each non-zero entry. Past 300 rows, a pixel shows the largest of its entries.
    """
    if not sparse.issparse(entries):
        entries = np.asarray(entries, dtype=float)
    if entries.ndim != 2 or 0 in entries.shape:
        raise InputError(f"A matrix has rows and columns, but this has shape {entries.shape}.")
    (m, n), found = entries.shape, sparse.coo_array(entries, copy=True)
    found.sum_duplicates()
    step = -(-max(m, n) // (200 if sparsity else 300))
    image, order = np.zeros((-(-m // step), -(-n // step))), np.argsort(np.abs(found.data))
    image[found.row[order] // step, found.col[order] // step] = found.data[order]
    scale = None if sparsity else scale_for(image, limits, True if limits is None else None)
    places = np.where(image[..., None] != 0, [0, 114, 178, 255], 255).astype(np.uint8)
    pixels = scale.paint(image) if scale else places
    x = Axis((-0.5, n - 0.5), xlabel, ticks=_labels("columns", columns, n))
    y = Axis((m - 0.5, -0.5), ylabel, ticks=_labels("rows", rows, m))
    rules = [[(k - 0.5, -0.5), (k - 0.5, m - 0.5)] for k in blocks]
    rules += [[(-0.5, k - 0.5), (n - 0.5, k - 0.5)] for k in blocks]
    aspect = float(np.clip(m / n, 0.2, 5))

    def draw(slot: Slot) -> None:
        slot.axes(x, y, aspect)
        extent = (*x.limits, *y.limits)
        style = scale.style if scale else {}
        picture = AxesImage(
            slot.ax, interpolation="nearest", origin="upper", extent=extent, **style
        )
        picture.set_data(image if scale else places)
        slot.layer(lambda: [picture, strokes(rules, GREY, 1.0)])
        if numbers and max(m, n) <= 20:
            size = min(0.9, slot.size[0] / n / slot.em / 3.8)
            slot.layer(
                lambda: [
                    slot.text(j, i, number(v, 2), size, color=_legible_on(pixels[i, j]))
                    for (i, j), v in np.ndenumerate(image)
                    if abs(v) > 1e-12 * np.abs(image).max()
                ]
            )

    shown = f"colours {spoken(scale.low, scale.high)}" if scale else "the places of its non-zeros"
    alt = alt or sentence(f"Matrix of {m} rows and {n} columns", title, shown)
    return Panel(title, draw, width, aspect, scale, alt=alt)


def _legible_on(rgba: np.ndarray) -> str:
    return INK if rgba[:3] @ [0.3, 0.6, 0.1] > 130 else "white"


def _labels(name: str, labels: Sequence[str] | None, count: int) -> Ticks:
    if labels is None:
        marks = Axis((0, max(count - 1, 1))).marks(min(4, max(count - 1, 1)))
        return tuple((at, text) for at, text in marks if at < count)
    if len(labels) != count:
        raise InputError(f"{name} needs {count} labels, one for each, not {len(labels)}.")
    return tuple(enumerate(map(str, labels)))


def message(text: str, title: str = "", *, width: float = 1.0, alt: str = "") -> Panel:
    """Words in place of a picture: why there is nothing to draw, for example."""

    def draw(slot: Slot) -> None:
        slot.no_axes()
        letters = max(8, int(slot.size[0] / slot.em / 0.62) - 2)
        lines = [textwrap.fill(part, letters) for part in str(text).splitlines()]
        slot.layer(lambda: [slot.text(0.5, 0.5, "\n".join(lines), color="#555555")])

    return Panel(title, draw, width, alt=alt or sentence("Message", title, str(text).rstrip(".")))
