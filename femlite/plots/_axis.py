"""One axis of a panel: its range, its label and its few ticks."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from femlite.checks import InputError
from femlite.plots._style import Range, number, power_of_ten, rounded_out

Ticks = tuple[tuple[float, str], ...]


@dataclass(frozen=True)
class Axis:
    limits: Range
    label: str = ""
    log: bool = False
    ticks: Ticks | None = None  # None: round numbers

    def marks(self, most: int) -> Ticks:
        """The positions and labels of the ticks: about `most` of them, unless they are given."""
        if self.ticks is not None:
            return self.ticks
        low, high = sorted(self.limits)
        if self.log and high / low > 3:
            return _log_marks(low, high, most)
        return _round_marks(low, high, most)


class RoundTicks(Locator):
    """The marks of an Axis, for whatever range is in view."""

    def __init__(self, axis: Any) -> None:
        self._labels = Numbers()
        axis.set(major_locator=self, major_formatter=self._labels)
        axis.set_ticks([], minor=True)

    def __call__(self) -> list[float]:
        axis: Any = self.axis
        view = Axis(tuple(axis.get_view_interval()), log=axis.get_scale() == "log")
        self._labels.known = dict(view.marks(int(np.clip(axis.get_tick_space(), 1, 5))))
        return sorted(self._labels.known)


class Numbers(Formatter):
    """Tick labels in plain Unicode."""

    def __init__(self, known: Iterable[tuple[float, str]] = ()) -> None:
        self.known = dict(known)

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.known.get(x) or number(x, 4)


@lru_cache(maxsize=256)
def _round_marks(low: float, high: float, most: int) -> Ticks:
    values = np.asarray(MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high))
    slack = 1e-9 * (high - low)
    values = values[(values >= low - slack) & (values <= high + slack)]
    return tuple((v, number(v if abs(v) > slack else 0, 8)) for v in values.tolist())


def _log_marks(low: float, high: float, most: int) -> Ticks:
    first, last = math.ceil(math.log10(low) - 1e-9), math.floor(math.log10(high) + 1e-9)
    if high / low >= 100:
        stride = math.ceil((last - first + 1) / (most + 1))
        return tuple((10.0**e, power_of_ten(e)) for e in range(last, first - 1, -stride))
    values = [k * 10.0**e for e in range(first - 1, last + 1) for k in (1, 2, 5)]
    values = [v for v in values if low * 0.999 <= v <= high * 1.001]
    return tuple((v, number(v)) for v in values[:: math.ceil(len(values) / (most + 1))])


def checked_range(name: str, limits: object, log: bool = False) -> Range:
    """A pair (low, high) of finite numbers, or an error that names the argument."""
    try:
        low, high = np.asarray(limits, dtype=float).tolist()
        if (0 if log else -math.inf) < low < high < math.inf:
            return low, high
    except (TypeError, ValueError):
        pass
    kind = "positive" if log else "finite"
    raise InputError(f"{name} must be two {kind} numbers (low, high), low < high, not {limits!r}.")


def range_for(values: np.ndarray, log: bool) -> Range:
    """A round range that holds the values that can be drawn, with a little room."""
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    if not values.size:
        return (0.1, 10.0) if log else (0.0, 1.0)
    if log:
        low, high = np.log10([values.min(), values.max()])
        room = 0.04 * (high - low) if high - low > 0.01 else 0.3
        low, high = rounded_out(low - room, high + room, 10)
        return 10**low, 10**high
    low, high = rounded_out(float(values.min()), float(values.max()), 5)
    return low - 0.03 * (high - low), high + 0.03 * (high - low)
