"""From values to colours: the range and the map of a colour bar."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import Colormap, LinearSegmentedColormap, Normalize

from femlite.plots._axis import checked_range
from femlite.plots._style import BLUE_TO_ORANGE, DIVERGING, SEQUENTIAL, Range, number, rounded_out

_SHADES = 255  # odd, so that zero has the middle shade to itself
_STEPS = np.append(np.linspace(0, 1, _SHADES), np.nan)
_MAPS = {
    SEQUENTIAL: matplotlib.colormaps[SEQUENTIAL],
    DIVERGING: LinearSegmentedColormap.from_list(DIVERGING, BLUE_TO_ORANGE, _SHADES),
}


def paint(shares: np.ndarray, colours: Colormap) -> np.ndarray:
    """The RGBA bytes of values from 0 to 1, along a new last axis; NaN is clear."""
    palette = colours(_STEPS, bytes=True)
    index = np.fmin(np.clip(shares * _SHADES, 0, _SHADES - 1), _SHADES).astype(np.intp)
    return palette.view(np.uint32)[:, 0].take(index)[..., None].view(np.uint8)


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    colours: str
    below: bool = False  # some values lie beyond this end, and share its colour
    above: bool = False

    @property
    def style(self) -> dict[str, Any]:
        """The arguments that give these colours to an image or a collection."""
        return {"cmap": _MAPS[self.colours], "norm": Normalize(self.low, self.high)}

    def paint(self, values: np.ndarray) -> np.ndarray:
        return paint((values - self.low) / (self.high - self.low), _MAPS[self.colours])

    def labels(self) -> tuple[str, str, str]:
        middle = (self.low + self.high) / 2
        if abs(middle) < 1e-3 * (self.high - self.low):
            middle = 0.0
        digits = 3 + int(np.log10(max(1, abs(middle) / (self.high - self.low))))
        return (
            "≤ " * self.below + number(self.low, digits),
            number(middle, digits),
            "≥ " * self.above + number(self.high, digits),
        )


def scale_for(
    values: np.ndarray, limits: Range | None, signed: bool | None, span: Range | None = None
) -> Scale:
    """A scale over `limits`, or else a round one over `span`, or else over all the values.

    It is diverging and centred on zero if the values take both signs, or if `signed` says so.
    """
    finite = values[np.isfinite(values)]
    least, most = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
    if limits is not None:
        low, high = checked_range("limits", limits)
        signed = abs(low + high) < 1e-3 * high if signed is None else signed
    else:
        low, high = span or (least, most)
        size = max(-low, high)
        if signed is None:
            signed = min(-low, high) >= 0.02 * size
        if signed:
            high = rounded_out(0, size, 10)[1]
            low = -high
        else:
            low, high = rounded_out(low, high, 10)
    slack = 1e-3 * (high - low)
    colours = DIVERGING if signed else SEQUENTIAL
    return Scale(low, high, colours, least < low - slack, most > high + slack)
