"""Numbers on a lab's axes and colour bars, pasted together from pictures of their characters.

They change at every move of a control, and matplotlib takes a millisecond to set each.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties

from femlite.plots._style import DPI, FONT, INK


@lru_cache(maxsize=256)
def _character(character: str, size: float) -> tuple[int, np.ndarray]:
    """Its advance, and its pixels with rows from the bottom. It starts at (size, size) / 2."""
    font, half = FontProperties(family=[FONT], size=size), round(size / 2)
    sheet = RendererAgg(4 * half, 4 * half, 72)
    wide, narrow = (
        sheet.get_text_width_height_descent(text, font, False)[0]
        for text in (f"|{character}|", "||")
    )
    pen = sheet.new_gc()
    pen.set_foreground(INK)
    sheet.draw_text(pen, half, 3 * half, character, font, 0)
    return round(wide - narrow), np.asarray(sheet.buffer_rgba())[::-1].copy()


class Digits(Artist):
    """Text whose baseline is at y, with the share `before` of it left of x. All in page pixels."""

    def __init__(self, text: str, size: float, x: float, y: float, before: float) -> None:
        super().__init__()
        self._text, self._lengths, self._before = text, np.array([size, x, y]), before

    def draw(self, renderer: Any) -> None:
        size, x, y = (self._lengths * renderer.dpi / DPI).tolist()
        characters, half = [_character(c, size) for c in self._text], round(size / 2)
        x, pen = round(x - self._before * sum(c[0] for c in characters)), renderer.new_gc()
        for advance, pixels in characters:
            renderer.draw_image(pen, x - half, round(y) - half, pixels)
            x += advance
