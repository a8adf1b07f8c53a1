"""What a check tells the student, as text and as a coloured note."""

from __future__ import annotations

import html
import re
from dataclasses import dataclass
from typing import Literal

# The tints are translucent and the text keeps the page's colour, so both themes read well.
_LOOKS = {
    "right": ("✓", "correct", "0, 158, 115"),
    "wrong": ("✗", "not yet", "213, 94, 0"),
    "blank": ("○", "not attempted", "128, 128, 128"),
}


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of a check. It is true if the answer is right."""

    exercise: str
    status: Literal["right", "wrong", "blank"]
    message: str

    def __bool__(self) -> bool:
        return self.status == "right"

    def __repr__(self) -> str:
        return f"{self._heading()} {self.message}".strip()

    def _heading(self) -> str:
        return f"Exercise {self.exercise}: {_LOOKS[self.status][1]}."

    def _repr_html_(self) -> str:
        sign, _, colour = _LOOKS[self.status]
        message = re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(self.message))
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="padding: 0.5em 0.8em; '
            f'border-left: 4px solid rgb({colour}); background-color: rgba({colour}, 0.12)">'
            f"<b>{sign} {html.escape(self._heading())}</b> {message}</div>"
        )
