"""A diagram drawn by hand with matplotlib, in the course's style."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.axes import Axes

from femlite.checks import InputError
from femlite.plots._sampling import Window, aspect_of, checked_window
from femlite.plots._slot import Panel, Slot
from femlite.plots._style import COLOURS, FONT, INK, POINT


def diagram(
    draw: Callable[[Axes], object], title: str = "", *, window: Window, alt: str, width: float = 1.0
) -> Panel:
    """Whatever `draw(ax)` adds to a matplotlib Axes, true to shape, with no frame or ticks.

    window: (left, right, bottom, top), with room for the labels. alt: what the diagram shows.
    """
    view = checked_window(window)
    if not callable(draw) or view is None or not str(alt).strip():
        raise InputError(
            "A diagram takes a function draw(ax), its window, and alt text that says what it shows."
        )
    aspect = aspect_of(view[:2], view[2:], False)

    def styled(slot: Slot) -> None:
        style: Any = {"font.size": slot.em * POINT, "font.family": FONT, "text.usetex": False}
        style |= {"text.color": INK, "patch.edgecolor": INK, "patch.linewidth": 0.08 * slot.em}
        style |= {"lines.linewidth": 0.115 * slot.em, "lines.markersize": 0.38 * slot.em}
        slot.no_axes(view[:2], view[2:], aspect)
        with matplotlib.rc_context(style):
            slot.ax.set_prop_cycle(color=COLOURS)
            slot.by_hand(draw)

    return Panel(title, styled, width, aspect, alt=str(alt))
