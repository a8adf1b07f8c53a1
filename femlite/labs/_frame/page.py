"""The widgets around a lab's picture, and how they look."""

from __future__ import annotations

import html
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

import ipywidgets as widgets

from femlite.plots._style import number

_T = TypeVar("_T")

# Colours come from JupyterLab's theme, so the lab follows it into the dark.
_STYLE = """<style>
.femlite-lab { max-width: 1024px; padding: 6px 10px; box-sizing: border-box; border-radius: 6px;
  border: 1px solid var(--jp-border-color2, #ddd); color: var(--jp-ui-font-color1, #222);
  --jp-widgets-font-size: 14px; }
.femlite-projector { max-width: 1400px; --jp-widgets-font-size: 20px;
  --jp-widgets-inline-height: 36px; }
.femlite-lab .widget-html-content { line-height: 1.45; min-width: 0; }
.femlite-lab .widget-html { height: auto; }
.femlite-lab .widget-hbox { flex-flow: row wrap; align-items: center; }
.femlite-controls { column-gap: 1.4em; font-size: var(--jp-widgets-font-size); }
.femlite-lab .femlite-controls > *, .femlite-lab .widget-checkbox,
.femlite-lab .widget-button, .femlite-lab .widget-toggle-button { width: auto; max-width: 100%; }
.femlite-lab .widget-hslider .slider-container { width: 10em; flex: 0 1 auto; }
.femlite-lab .widget-label { width: auto; flex: none; margin-right: 0.5em; }
.femlite-lab .widget-readout { min-width: 3.4em; width: auto; max-width: none; flex: none;
  text-align: left; }
.femlite-lab .widget-dropdown > select { width: auto; flex: 0 1 auto; padding-right: 6px;
  appearance: auto; background-image: none; }
.femlite-ticks { column-gap: 0.5em; }
.femlite-lab .femlite-picture { width: 100%; height: auto; margin: 4px 0; border-radius: 4px; }
.femlite-status { visibility: hidden; margin-left: 1em; font-weight: normal; }
.femlite-busy .femlite-status { visibility: visible; transition: visibility 0s 0.15s; }
.femlite-busy .femlite-picture { opacity: 0.55; transition: opacity 0.2s 0.4s; }
.femlite-readout .widget-html-content > span {
  display: inline-block; margin-right: 1.6em; }
.femlite-readout b { font-variant-numeric: tabular-nums; }
.femlite-warning, .femlite-error { padding-left: 8px; border-left: 4px solid #E69F00; }
.femlite-error { border-color: #D55E00; }
.femlite-lab pre { margin: 4px 0; padding: 8px; white-space: pre-wrap; line-height: 1.35;
  font-family: var(--jp-code-font-family, monospace); background: var(--jp-layout-color2, #eee); }
</style>"""


def _text(text: str) -> str:
    """Text that neither the browser nor MathJax will interpret."""
    return html.escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


class Page(widgets.VBox):
    """Title, controls, picture, numbers, a line of explanation, buttons and code."""

    def __init__(
        self, title: str, controls: Mapping[str, widgets.Widget], study: str, projector: bool
    ) -> None:
        status = '<span class="femlite-status" role="status">computing…</span>'
        heading = widgets.HTML(f"{_STYLE}<b>{_text(title)}</b>{status}")
        row = []
        for name, control in controls.items():
            control.add_class(f"femlite-control-{name}")
            if isinstance(control, widgets.Box):
                control = widgets.HBox([widgets.Label(control.description), control])
            row.append(control)
        self.picture = widgets.Image(format="png").add_class("femlite-picture")
        self.numbers = widgets.HTML().add_class("femlite-readout")
        self.words = widgets.HTML().add_class("femlite-note")
        self.reset = widgets.Button(description="Reset").add_class("femlite-reset")
        self.save = widgets.Button(description="Save figure").add_class("femlite-save")
        self.study = widgets.Button(description=study).add_class("femlite-study")
        self.reveal = widgets.ToggleButton(description="Show code").add_class("femlite-show-code")
        self.bar = widgets.IntProgress(layout={"display": "none"})
        self.saved = widgets.HTML()
        self.code = widgets.HTML(layout={"display": "none"}).add_class("femlite-code")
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
            ]
        )
        self.add_class("femlite-lab")
        if projector:
            self.add_class("femlite-projector")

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

    def show_numbers(self, readout: Mapping[str, float], formats: Mapping[str, str]) -> None:
        def shown(name: str, value: float) -> str:
            if name in formats:
                return format(value, formats[name])
            return str(value) if isinstance(value, int) else number(value, zeros=True)

        self.numbers.value = " ".join(
            f"<span>{_text(name)} <b>{_text(shown(name, value))}</b></span>"
            for name, value in readout.items()
        )

    def show_words(self, note: str, explanation: str, error: str, code: str) -> None:
        lines = {"femlite-error": error, "femlite-warning": explanation, "femlite-remark": note}
        self.words.value = "".join(
            f'<div class="{kind}">{_text(line)}</div>' for kind, line in lines.items() if line
        )
        self.code.value = f"<pre>{html.escape(code)}</pre>"
        self.saved.value = ""

    def report(self, text: str) -> None:
        self.saved.value = _text(text)
