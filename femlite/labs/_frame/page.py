"""The widgets around a lab's picture, and how they look."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TypeVar

import anywidget
import ipywidgets as widgets
import traitlets

from femlite.plots._style import number

_T = TypeVar("_T")

_STYLE = f"<style>{Path(__file__).with_name('page.css').read_text('utf-8')}</style>"


def plain(text: str) -> str:
    """Text that neither the browser nor MathJax will interpret. Unicode has no subscript σ, so
    a Greek letter's Greek subscript is written γ_σ, and is set as one here.
    """
    text = re.sub(r"([$\\])", r"<span>\1</span>", html.escape(text))
    return re.sub(r"(?<=[α-ω])_([α-ω])\b", r"<sub>\1</sub>", text)


class Companion(anywidget.AnyWidget):
    """Does in the browser what ipywidgets cannot: see companion.js."""

    _esm = Path(__file__).with_name("companion.js")
    title = traitlets.Unicode().tag(sync=True)
    picture = traitlets.Tuple((0, "")).tag(sync=True)  # how many there have been, and its alt text
    density = traitlets.Float(1.0).tag(sync=True)  # the browser sets it


def close(widget: widgets.Widget) -> None:
    """Close a widget and its parts. Until then ipywidgets keeps each of them."""
    parts = [getattr(widget, name) for name in ("layout", "style") if widget.has_trait(name)]
    widgets.Widget.close(widget)
    for part in [*parts, *getattr(widget, "children", ())]:
        close(part)


class Page(widgets.VBox):
    """Title, controls, picture, numbers, a line of explanation, buttons and code."""

    owner: object = None  # a lab that is to last as long as this page

    def __init__(
        self, title: str, controls: Mapping[str, widgets.Widget], study: str, projector: bool
    ) -> None:
        status = '<span class="femlite-status" role="status">computing…</span>'
        heading = widgets.HTML(f"{_STYLE}<b>{plain(title)}</b>{status}")
        row = []
        for name, control in controls.items():
            control.add_class(f"femlite-control-{name}")
            if isinstance(control, widgets.Box):
                group = widgets.HBox([widgets.Label(control.description), control])
                traitlets.dlink((control.layout, "display"), (group.layout, "display"))
                control = group.add_class("femlite-group")
            if isinstance(control, widgets.SelectionSlider):
                control.add_class("femlite-listed")
            row.append(control)
        self.picture = widgets.Image(format="png").add_class("femlite-picture")
        self.numbers = widgets.HTML().add_class("femlite-readout")
        self.words = widgets.HTML().add_class("femlite-note")
        self.reset = widgets.Button(description="Reset").add_class("femlite-reset")
        self.save = widgets.Button(description="Save figure").add_class("femlite-save")
        self.study = widgets.Button(description=study).add_class("femlite-study")
        self.reveal = widgets.ToggleButton(description="Show code").add_class("femlite-show-code")
        self.bar = widgets.IntProgress(layout={"display": "none"})
        self.saved = widgets.HTML().add_class("femlite-saved")
        self.code = widgets.HTML(layout={"display": "none"}).add_class("femlite-code")
        self.companion = Companion(title=title)
        self.reveal.observe(self._reveal, "value")
        buttons = [self.reset, self.save, self.reveal, *[self.study] * bool(study)]
        super().__init__(
            [
                heading,
                widgets.HBox(row).add_class("femlite-controls"),
                self.picture,
                self.numbers,
                self.words,
                widgets.HBox([*buttons, self.bar, self.saved]),
                self.code,
                self.companion,
            ]
        )
        self.add_class("femlite-lab")
        if projector:
            self.add_class("femlite-projector")

    def close(self) -> None:
        if self.comm is not None:
            self.owner = None
            close(self)
            close(self.study)  # which a lab with no study does not show

    def _reveal(self, _: object) -> None:
        self.code.layout.display = None if self.reveal.value else "none"

    def busy(self, busy: bool) -> None:
        (self.add_class if busy else self.remove_class)("femlite-busy")
        self.bar.layout.display = "none"

    def progress(self, items: Iterable[_T]) -> Iterator[_T]:
        """The items, one by one, while the bar shows how many are done."""
        items = list(items)
        self.bar.value, self.bar.max, self.bar.layout.display = 0, len(items), None
        for done, item in enumerate(items, start=1):
            yield item
            self.bar.value = done

    def show_picture(self, png: bytes, alt: str) -> None:
        self.picture.value = png
        self.companion.picture = (self.companion.picture[0] + 1, alt)

    def show_numbers(self, readout: Mapping[str, float], formats: Mapping[str, str]) -> None:
        def shown(name: str, value: float) -> str:
            if name in formats:
                return format(value, formats[name])
            return str(value) if isinstance(value, int) else number(value, zeros=True)

        self.numbers.value = " ".join(
            f"<span>{plain(name)} <b>{plain(shown(name, value))}</b></span>"
            for name, value in readout.items()
        )

    def show_words(self, note: str, explanation: str, error: str, code: str) -> None:
        lines = {"femlite-error": error, "femlite-warning": explanation, "femlite-remark": note}
        self.words.value = "".join(
            f'<div class="{kind}">{plain(line)}</div>' for kind, line in lines.items() if line
        )
        self.code.value = f"<pre>{html.escape(code)}</pre>"
        self.saved.value = ""

    def report(self, text: str) -> None:
        self.saved.value = plain(text)
