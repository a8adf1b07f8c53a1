"""How figures and panels show in a notebook: once, sharp, and with alt text."""

from __future__ import annotations

import base64
import html
import io
import sys
from functools import partial
from typing import Any

import matplotlib
from matplotlib._pylab_helpers import Gcf
from matplotlib.figure import Figure

from femlite.plots._style import DPI

_DENSITY = 2  # pixels to a pixel of the page
_KEPT = 10  # how many figures that were saved or shown stay open in pyplot


class Shown:
    """What IPython asks of a cell's value."""

    def _figure(self) -> Any:
        return self

    def __repr__(self) -> str:
        return "<femlite figure>"

    __str__ = __repr__

    def _repr_png_(self) -> bytes:
        return _png(self._figure(), 1)

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        """JupyterLab gives alt text only to a picture in HTML. The plain PNG is for PDF export."""
        figure = self._figure()
        png = base64.b64encode(_png(figure, _DENSITY)).decode()
        width = round(figure.get_figwidth() * DPI)
        _dismiss(figure)
        if "IPython" in sys.modules and (shell := sys.modules["IPython"].get_ipython()):
            # Or matplotlib's inline backend would draw the PNG again, and replace this one.
            shell.display_formatter.formatters["image/png"].for_type(Picture, lambda _: None)
        image = (
            f'<img alt="{html.escape(figure.alt)}" width="{width}" style="max-width: 100%" '
            f'src="data:image/png;base64,{png}">'
        )
        return {"text/html": image, "image/png": png}, {"image/png": {"width": width}}


class Picture(Shown, Figure):
    """A matplotlib figure with alt text."""

    alt = ""
    drawn = False

    def draw(self, renderer: Any) -> None:
        if not self.drawn and (engine := self.get_layout_engine()):
            engine.execute(self)  # panels of fixed shapes take a second round to fit their titles
        self.drawn = True
        super().draw(renderer)


def in_pyplot(**options: Any) -> Any:
    """A Picture that is pyplot's current figure. A loop that saves thousands keeps only a few."""
    from matplotlib import pyplot

    figures = [manager.canvas.figure for manager in Gcf.get_all_fig_managers()]
    for old in [f for f in figures if isinstance(f, Picture) and f.drawn][:-_KEPT]:
        pyplot.close(old)
    limit = matplotlib.rcParams["figure.max_open_warning"]
    matplotlib.rcParams["figure.max_open_warning"] = 0  # rc_context would undo inline's set-up
    try:
        return pyplot.figure(FigureClass=Picture, **options)
    finally:
        matplotlib.rcParams["figure.max_open_warning"] = limit


def shown_once(figure: Any) -> Figure:
    """A student's own figure, which as a cell's value would show again at the cell's end."""
    if not hasattr(figure, "_repr_mimebundle_"):
        figure._repr_mimebundle_ = partial(_dismiss, figure)
    return figure


def _dismiss(figure: Figure, **_: Any) -> None:
    pyplot = sys.modules.get("matplotlib.pyplot")
    if pyplot and figure.canvas.manager and "inline" in pyplot.get_backend():
        pyplot.close(figure)


def _png(figure: Figure, density: int) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=density * DPI, metadata={"Software": None})
    return buffer.getvalue()
