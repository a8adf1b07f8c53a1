"""A lab's last picture, settings and numbers, as an output that a saved notebook keeps.

A widget dies with its kernel, and then shows only "model not found". So this output goes before
it, and a style sheet shows one of the two: the widget while it lives, and otherwise the still.
"""

from __future__ import annotations

import base64
import html
from collections.abc import Mapping

import ipywidgets as widgets
from IPython.display import DisplayHandle

from femlite.labs._frame.controls import reading
from femlite.labs._frame.page import Page, plain
from femlite.plots._figure import WIDTH

# Each step of a selector names a class and a child. Looser ones add 10 ms to every move of a lab.
_OUTPUT = ".jp-OutputArea-child"
_STILL = f"{_OUTPUT}:has(> .jp-OutputArea-output > .femlite-still)"
_ALIVE = "> .jp-OutputArea-output > .femlite-lab:not(.jupyter-widgets-disconnected)"
_STYLE = f"""<style>
{_STILL}:has(+ {_OUTPUT} {_ALIVE}),
{_STILL} + {_OUTPUT} > .jp-OutputArea-output.jupyter-widgets,
{_STILL} + {_OUTPUT} .femlite-lab.jupyter-widgets-disconnected {{ display: none !important; }}
</style>"""
_GAP = "&emsp; "  # and not a margin: an untrusted notebook loses its style sheets
_HINT = (
    "This is a still picture. To bring the lab to life, run this cell in JupyterLab: "
    "click on its code, and press Shift+Enter."
)


class Still:
    """The still of one lab, in each cell that shows it."""

    def __init__(self, text: str, page: Page, controls: Mapping[str, widgets.Widget]) -> None:
        self._text, self._page, self._controls = text, page, controls
        self._outputs = DisplayHandle()
        self._sent: dict[str, str] = {}

    def display(self) -> None:
        self._sent = self._bundle()
        self._outputs.display(self._sent, raw=True)

    def update(self) -> None:
        if (bundle := self._bundle()) != self._sent:
            self._outputs.update(bundle, raw=True)
            self._sent = bundle

    def _bundle(self) -> dict[str, str]:
        page = self._page
        png = base64.b64encode(page.picture.value).decode()
        alt = html.escape(page.companion.picture[1])
        numbers = page.numbers.value.replace("</b></span> ", f"</b></span>{_GAP}")
        settings = _GAP.join(
            plain(f"{control.description}: {reading(control)}")
            for control in self._controls.values()
            if not control.disabled
        )
        lines = [
            f'<div class="femlite-still">{_STYLE}',
            f"<p><b>{plain(page.companion.title)}</b><br><em>{_HINT}</em></p>",
            f"<p>{settings}</p>",
            f'<img alt="{alt}" width="{WIDTH}" src="data:image/png;base64,{png}">',
            f"<p>{numbers}</p>{page.words.value}</div>",
        ]
        # Only HTML can carry alt text, and only the bare picture goes into a PDF.
        return {"text/plain": self._text, "text/html": "\n".join(lines), "image/png": png}
