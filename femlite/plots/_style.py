"""Colours, numbers and type, the same in every picture."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

DPI = 100
POINT = 72 / DPI  # the size of one pixel, in points
FONT = "DejaVu Sans"  # comes with matplotlib, and has Greek letters and superscripts
INK = "#1a1a1a"
GREY = "#777777"
# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999933")
MARKERS = "os^Dv<>P"
SEQUENTIAL, DIVERGING = "viridis", "blue to orange"
# Its ends differ in lightness too, so that a checkerboard shows on a projector and in grey.
BLUE_TO_ORANGE = ("#0a2f66", "#2f6fb3", "#94bfe0", "#f7f7f7", "#fddcaa", "#fbb254", "#f08200")

Range = tuple[float, float]
Colour = int | str

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def colour_of(colour: Colour) -> str:
    """A number picks from the palette; a string is any colour that matplotlib knows."""
    return colour if isinstance(colour, str) else COLOURS[colour % len(COLOURS)]


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPT)


def number(value: float, digits: int = 3, zeros: bool = False) -> str:
    """A short form of a number in plain Unicode, such as 0.25 or −3·10⁻⁵; with `zeros`, 0.250."""
    if value == 0 or not math.isfinite(value):
        return f"{abs(value) if value == 0 else value:g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if zeros and -3 <= int(exponent) < digits:
        return f"{value:.{digits - 1 - int(exponent)}f}".replace("-", "−")
    if -3 <= int(exponent) < 5:
        return f"{float(f'{mantissa}e{exponent}'):.{max(digits, 6)}g}".replace("-", "−")
    factor = f"{float(mantissa):.{digits}g}·".replace("-", "−")
    return (factor[:-2] if abs(float(mantissa)) == 1 else factor) + power_of_ten(int(exponent))


def spoken(low: float, high: float) -> str:
    """A range in words, to two digits. Round-off, which differs between machines, reads as 0."""
    noise = max(1e-11, 1e-7 * (high - low))
    ends = [number(end if abs(end) > noise else 0, 2) for end in (low, high)]
    return f"about {ends[0]}" if ends[0] == ends[1] else f"from {ends[0]} to {ends[1]}"


def sentence(kind: str, title: str, *parts: object) -> str:
    """Alt text: the kind of picture, its title, and those of the parts that are not empty."""
    name = " ".join(str(title).split())
    return "; ".join(map(str, filter(None, [f"{kind}: {name}" if name else kind, *parts]))) + "."


def listed(what: str, names: Iterable[object]) -> str:
    names = [str(name) for name in names if name]
    more = f" and {len(names) - 12} more" * (len(names) > 12)
    return f"{what} {', '.join(names[:12])}{more}" if names else ""


def rounded_out(low: float, high: float, parts: int) -> Range:
    """Widen a range to multiples of a round step, about 1/parts of its length.

    Round ends are easier to read, and stay put while the data change a little.
    """
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        margin = abs(high) / 10 or 1.0
        low, high = low - margin, high + margin
    unit = 10.0 ** math.floor(math.log10((high - low) / parts))
    step = unit * max(k for k in (1, 2, 5) if k * unit <= (high - low) / parts * (1 + 1e-9))
    return step * math.floor(low / step + 1e-6), step * math.ceil(high / step - 1e-6)


class _Literal(Text):
    """Text that is neither mathtext nor LaTeX, while it holds the words that we gave it."""

    words: str

    def get_usetex(self) -> bool:
        return self.get_text() != self.words and super().get_usetex()

    def get_parse_math(self) -> bool:
        return self.get_text() != self.words and super().get_parse_math()


def literal(*texts: Any) -> None:
    """Keep these words plain. Flags would not do: they outlast a student's set_title("$h^2$")."""
    for text in texts:
        text.__class__, text.words = _Literal, text.get_text()
        text.set_fontfamily([*dict.fromkeys([*text.get_fontfamily(), FONT])])


@lru_cache(maxsize=2048)
def text_width(text: str) -> float:
    """The width of one line of text, in units of the type size."""
    font = FontProperties(family=[FONT], size=10)
    return 1.04 * text_to_path.get_text_width_height_descent(text, font, False)[0] / 10


def fitted(text: str, room: float) -> tuple[str, float]:
    """The text, on two lines if need be, and the scale at which it fits `room` type sizes."""
    if "\n" not in text and 0.7 * len(text) < room:
        return text, 1.0
    lines = text.split("\n")
    if len(lines) == 1 and 0.85 * text_width(text) > room:
        wraps = (textwrap.wrap(text, n) for n in range(len(text) // 2 or 1, len(text) + 1))
        lines = next(wrap for wrap in wraps if len(wrap) <= 2)
    widest = max(map(text_width, filter(None, lines)), default=1.0)
    return "\n".join(lines), min(1.0, 1.7 / len(lines), room / widest)
