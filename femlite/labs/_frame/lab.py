"""The frame of every lab: it reads the controls, calls the lab's function and shows the result."""

from __future__ import annotations

import base64
import contextlib
import inspect
import io
import itertools
import os
import warnings
import weakref
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from femlite import atomic, plots
from femlite.checks import (
    ConvergenceError,
    InputError,
    LimitError,
    SingularError,
    SpuriousModeWarning,
)
from femlite.labs._frame import cells
from femlite.labs._frame.controls import Control, Multi, Slider, call_with, did_you_mean
from femlite.labs._frame.memory import release
from femlite.labs._frame.page import Page
from femlite.labs._frame.still import Still
from femlite.labs._frame.view import LongStudy, View, source
from femlite.plots._figure import Panels, describe, picture_of
from femlite.plots._screen import Screen


def _weakly(method: Callable[..., None], *first: Any) -> Callable[..., None]:
    """A callback that does not keep its lab, since ipywidgets keeps every open widget."""
    reference = weakref.WeakMethod(method)

    def callback(*rest: Any) -> None:
        if (method := reference()) is not None:
            # After an interrupt the lab says so, and there is no cell to stop.
            with contextlib.suppress(KeyboardInterrupt):
                method(*first, *rest)

    return callback


class Lab:
    """A running lab. Make one by calling a function that `@lab` has decorated.

    controls: the widgets, by name. values: what they are set to.
    png, readout, note, code: what is on the screen.
    explanation: why this choice is unstable or has no solution, or "".
    """

    def __init__(
        self,
        function: Callable[..., View],
        title: str,
        controls: Mapping[str, Control],
        study: LongStudy | None,
        start: Mapping[str, Any],
        projector: bool,
    ) -> None:
        self.name, self.title = function.__name__, title
        self._function, self._study, self._projector = function, study, projector
        self._specs = {
            k: start[k] if isinstance(start.get(k), Control) else c for k, c in controls.items()
        }
        wishes = {k: v for k, v in start.items() if not isinstance(v, Control) or k not in controls}
        self.values: dict[str, Any] = {}
        self.values = self._start = self._resolve(wishes)
        self.controls: dict[str, widgets.Widget] = {}
        for name, spec in self._specs.items():
            self.controls[name] = widget = spec.widget(self.values[name], self.values)
            widget.description = spec.label
        self._screen = Screen(projector)
        self._page = page = Page(title, self.controls, study.label if study else "", projector)
        self._still: Still | None = None
        self._views = 0  # how many times a browser shows the page
        self._moving = self._lent = False
        weakref.finalize(self, page.close).atexit = False
        self._move(self.values)
        for name, widget in self.controls.items():
            widget.observe(_weakly(self._moved, name), "value")
        for button in ("reset", "study", "save"):
            getattr(page, button).on_click(_weakly(self._clicked, button))
        page.companion.observe(_weakly(self._sharpen), "density")
        page.companion.on_msg(_weakly(self._heard))
        self._update(self._function)

    @property
    def png(self) -> bytes:
        return bytes(self._page.picture.value)

    @property
    def widget(self) -> widgets.Widget:
        """The whole lab as one widget, to put inside another. Its `close()` frees the lab."""
        self._page.owner, self._lent = self, True  # who knows where it will be shown, or when
        return self._page

    def set(self, **values: Any) -> None:
        """Move controls and update once, before returning. A refused value changes nothing."""
        self._move(self._resolve(values))
        self._update(self._function)

    def reset(self) -> None:
        """Go back to the values that the lab opened with."""
        self.set(**self._start)

    def run_study(self) -> None:
        """Run the longer study, as its button does."""
        if self._study is None:
            raise InputError(f"The lab {self.name} has no longer study.")
        self._update(self._study.run, self._page.progress)

    def save(self, path: str | os.PathLike[str] | None = None) -> Path:
        """Write the picture to a new PNG, PDF or SVG file, and return its path."""
        if path is None:
            names = (f"{self.name}{f'-{k}' * (k > 1)}.png" for k in itertools.count(1))
            path = next(name for name in names if not os.path.lexists(name))
        formats = (".png", ".pdf", ".svg")
        if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in formats:
            raise InputError(f"Save a figure as .png, .pdf or .svg, not as {str(path)!r}.")
        path, content = Path(path).expanduser(), io.BytesIO()
        figure = picture_of(self._panels, self._projector)
        figure.savefig(content, format=path.suffix[1:].lower(), dpi=200)
        with atomic.replacing(path) as scratch:
            scratch.write_bytes(content.getvalue())
            if os.path.lexists(path):
                raise FileExistsError(f"{path} exists already: choose another name.")
        return path

    def __repr__(self) -> str:
        return f"<femlite lab: {self.title}>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """The live widget, and for a reader with no kernel the picture."""
        picture = base64.b64encode(self.png).decode()
        return self.widget._repr_mimebundle_() | {"text/plain": repr(self), "image/png": picture}

    def _ipython_display_(self) -> None:
        """A still picture, which is what a saved notebook keeps, and the widget that covers it."""
        self._still = self._still or Still(repr(self), self._page, self.controls)
        self._still.display()
        if self._page.comm is not None:
            view = self._page._repr_mimebundle_()
            del view["text/plain"]  # where the widget cannot be shown, the still says it all
            display(view, raw=True)
            cells.keep(self)

    def _heard(self, _: object, news: Mapping[str, Any], __: object) -> None:
        """News from companion.js, in a browser that shows the lab."""
        if "grabbed" in news:
            self.controls[news["grabbed"]].continuous_update = True
        if "rest" in news and self._still:
            self._still.update()
        self._views = max(0, self._views + news.get("views", 0))
        # A copy of a cell may show a lab that the cell itself has let go.
        self._page.owner = self if self._views or self._lent else None
        if not self._views:
            self._screen = Screen(self._projector)  # the old one holds megabytes of pixels

    def _resolve(self, wishes: Mapping[str, Any]) -> dict[str, Any]:
        """Every control's value: the wishes, checked, and the rest kept where still on offer."""
        for name in wishes.keys() - self._specs.keys():
            raise InputError(f"This lab has no control {name!r}. {did_you_mean(name, self._specs)}")
        specs, values = dict(self._specs), dict[str, Any]()
        for name, spec in specs.items():
            if name in wishes:
                specs[name] = spec = spec.including(wishes[name])
                values[name] = spec.accept(name, wishes[name], values)
            else:
                values[name] = spec.settle(self.values.get(name, spec.default), values)
        self._specs = specs
        return values

    def _move(self, values: dict[str, Any]) -> None:
        self.values, self._moving = dict(values), True
        try:
            for name, spec in self._specs.items():
                spec.show(self.controls[name], values[name], values)
        finally:
            self._moving = False

    def _moved(self, name: str, change: Mapping[str, Any]) -> None:
        # The browser holds back a widget's changes while the kernel is busy with one, and then
        # sends only the latest. Updating here, before returning, therefore builds no backlog.
        if self._moving:
            return
        value, spec = change["new"], self._specs[name]
        if isinstance(spec, Slider):  # a number typed beside it may fall between its steps
            value = spec.settle(value, self.values)
        if isinstance(spec, Multi) and not value:
            self._move(self.values)  # the last tick stays
        else:
            self.set(**{name: value})

    def _clicked(self, button: str, _: object) -> None:
        if button == "reset":
            self.reset()
        elif button == "study":
            self.run_study()
        else:
            try:
                self._page.report(f"Saved as {self.save()}")
            except OSError as error:
                self._page.report(f"Not saved: {error}")

    def _sharpen(self, _: object) -> None:
        self._draw(self._panels)

    def _update(self, function: Callable[..., View], *first: Any) -> None:
        try:
            self._page.busy(True)
            self._show(*self._compute(function, *first))
        except (SingularError, ConvergenceError, LimitError) as error:
            self._show_nothing(_first_line(error))
        except KeyboardInterrupt:
            self._show_nothing("Interrupted. Move a control or press Reset to go on.")
            raise
        except Exception as error:
            self._show_nothing(error=f"{type(error).__name__}: {error}")
            raise
        finally:
            self._page.busy(False)
            release()

    def _compute(self, function: Callable[..., View], *first: Any) -> tuple[View, str]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SpuriousModeWarning)
            view = call_with(function, self.values, *first)
        if not isinstance(view, View):
            raise InputError(f"A lab's function returns a labs.View, not a {type(view).__name__}.")
        lines = []
        for warning in caught:
            if issubclass(warning.category, SpuriousModeWarning):
                lines.append(_first_line(warning.message))
            else:
                warnings.warn_explicit(
                    warning.message, warning.category, warning.filename, warning.lineno
                )
        return view, lines[0] if lines else ""

    def _show(self, view: View, explanation: str = "", error: str = "") -> None:
        readout = view.numbers()
        self._draw(view.panels)
        self.readout, self.note, self.explanation = readout, view.note, explanation
        self.code = view.script() or self._call()
        self._page.show_numbers(readout, view.formats)
        self._page.show_words(view.note, explanation, error, self.code)
        if self._still and not self._views:  # a browser asks for it, once the hand has stopped
            self._still.update()

    def _draw(self, panels: Panels) -> None:
        png = self._screen.png(panels, self._page.companion.density)
        self._page.show_picture(png, describe(panels))
        self._panels = panels

    def _show_nothing(self, explanation: str = "", error: str = "") -> None:
        """Take down the last picture and its numbers, which belong to other values."""
        self._show(View(plots.message(explanation or "The lab failed.")), explanation, error)

    def _call(self) -> str:
        arguments = ", ".join(f"{name}={source(value)}" for name, value in self.values.items())
        if self._function.__module__.startswith("femlite.labs."):
            return f"from femlite import labs\n\nlabs.{self.name}({arguments})"
        return f"{self.name}({arguments})"


def _first_line(problem: object) -> str:
    return str(problem).strip().partition("\n")[0]


def lab(
    title: str, /, *, study: LongStudy | None = None, **controls: Control
) -> Callable[[Callable[..., View]], Callable[..., Lab]]:
    """Turn a function from control values to a `View` into a function that opens a lab.

    That function takes starting values (or whole controls) by name, and `projector=True`.
    """

    def decorate(function: Callable[..., View]) -> Callable[..., Lab]:
        for name, control in controls.items():
            if not isinstance(control, Control) or name == "projector":
                raise InputError(
                    f"{name} must be a Choice, Slider, Toggle or Multi, not named projector."
                )
        try:
            inspect.signature(function).bind(**controls)
        except TypeError as error:
            raise InputError(
                f"{function.__name__} must take its controls by name: {error}."
            ) from None

        def open_lab(*, projector: bool = False, **start: Any) -> Lab:
            return Lab(function, title, controls, study, start, projector)

        defaults: dict[str, Any] = {}
        for name, control in controls.items():
            if control.default is not None and not callable(getattr(control, "options", None)):
                control.accept(name, control.default, defaults)
            defaults[name] = control.settle(control.default, defaults)
        parameters = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=value)
            for name, value in (defaults | {"projector": False}).items()
        ]
        for name in ("__module__", "__name__", "__qualname__", "__doc__"):
            setattr(open_lab, name, getattr(function, name))
        vars(open_lab)["__signature__"] = inspect.Signature(parameters)
        return open_lab

    return decorate
