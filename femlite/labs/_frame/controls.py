"""The controls of a lab: what each offers, what it accepts, and the widget that shows it."""

from __future__ import annotations

import difflib
import inspect
import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from femlite.checks import InputError
from femlite.labs._frame.page import close
from femlite.plots._style import number

Values = Mapping[str, Any]
Options = Iterable[Any] | Mapping[str, Any] | Callable[..., Iterable[Any] | Mapping[str, Any]]


def did_you_mean(word: object, known: Iterable[str]) -> str:
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(str(word).lower(), by_lower, n=1, cutoff=0.5)
    guess = f"Did you mean {by_lower[close[0]]!r}? " if close else ""
    return f"{guess}The choices are {', '.join(by_lower.values())}."


def call_with(function: Callable[..., Any], values: Values, *first: Any) -> Any:
    """Call a function with those of the controls that it names."""
    wanted = list(inspect.signature(function).parameters.values())[len(first) :]
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in wanted):
        return function(*first, **values)
    return function(*first, **{p.name: values[p.name] for p in wanted if p.name in values})


def _label(value: object) -> str:
    if isinstance(value, tuple):
        return "/".join(map(_label, value))
    if isinstance(value, float):
        return number(value, 8)
    return str(getattr(value, "name", None) or getattr(value, "__name__", value))


def _same(a: object, b: object) -> bool:
    if isinstance(a, numbers.Real) and isinstance(b, numbers.Real):
        return math.isclose(a, b, rel_tol=1e-9)
    return a is b or (isinstance(a, str | tuple) and isinstance(b, str | tuple) and a == b)


@dataclass(frozen=True)
class Control:
    """`enabled` is a function of earlier controls, by name; where it is false, this one is grey."""

    label: str
    _: KW_ONLY
    default: Any = None
    enabled: Callable[..., bool] | None = None

    def accept(self, name: str, value: Any, earlier: Values) -> Any:
        """The value as the lab's function will get it, or an error that says what is allowed."""
        raise NotImplementedError

    def settle(self, value: Any, earlier: Values) -> Any:
        """The value if it is still on offer, and otherwise the best that is."""
        return self.default if value is None else value

    def including(self, value: Any) -> Control:
        """This control, with a student's own object among its options if it takes such."""
        return self

    def widget(self, value: Any, earlier: Values) -> widgets.Widget:
        raise NotImplementedError

    def show(self, widget: widgets.Widget, value: Any, earlier: Values) -> None:
        if not _same(widget.value, value):  # a rounded echo would tug at a slider in mid-drag
            widget.value = value
        widget.disabled = self.enabled is not None and not call_with(self.enabled, earlier)


@dataclass(frozen=True)
class Toggle(Control):
    """On or off."""

    def accept(self, name: str, value: Any, earlier: Values) -> bool:
        if not isinstance(value, int | np.bool_) or value not in (0, 1):
            raise InputError(f"{name} must be True or False, not {value!r}.")
        return bool(value)

    def settle(self, value: Any, earlier: Values) -> bool:
        return bool(super().settle(value, earlier))

    def widget(self, value: Any, earlier: Values) -> widgets.Widget:
        return widgets.Checkbox(value, indent=False)


@dataclass(frozen=True)
class Choice(Control):
    """One of several options: a list, a mapping from labels to values, or a function of earlier
    controls that returns either. With `own=True` a student may pass an object of their own.
    """

    options: Options = ()
    _: KW_ONLY
    own: bool = False
    added: tuple[Any, ...] = ()

    def offered(self, earlier: Values) -> dict[str, Any]:
        options = call_with(self.options, earlier) if callable(self.options) else self.options
        offered = dict(options) if isinstance(options, Mapping) else {_label(v): v for v in options}
        for value in self.added:
            if not any(_same(value, other) for other in offered.values()):
                label = _label(value)
                while label in offered:
                    label += "′"
                offered[label] = value
        if not offered:
            raise InputError(f"The control {self.label!r} has no options.")
        return offered

    def accept(self, name: str, value: Any, earlier: Values) -> Any:
        offered = self.offered(earlier)
        for option in offered.values():
            if _same(option, value):
                return option
        if isinstance(value, str) and value in offered:
            return offered[value]
        known = [v if isinstance(v, str) else label for label, v in offered.items()]
        here = " with the other controls as they are" if callable(self.options) else ""
        hint = did_you_mean(value, known) if isinstance(value, str) else did_you_mean("", known)
        raise InputError(f"{name} cannot be {value!r}{here}. {hint}")

    def settle(self, value: Any, earlier: Values) -> Any:
        options = list(self.offered(earlier).values())
        kept = (v for wish in (value, self.default) for v in options if _same(v, wish))
        return next(kept, options[0])

    def including(self, value: Any) -> Control:
        plain = value is None or isinstance(value, str | numbers.Number | list)
        if not self.own or plain or any(_same(value, other) for other in self.added):
            return self
        return replace(self, added=(*self.added, value))

    def entries(self, earlier: Values) -> tuple[Any, ...]:
        """The options as ipywidgets takes them: bare where they are their own labels."""
        offered = self.offered(earlier)
        bare = all(isinstance(v, str | int | float) and k == str(v) for k, v in offered.items())
        return tuple(offered.values() if bare else offered.items())

    def widget(self, value: Any, earlier: Values) -> widgets.Widget:
        return widgets.Dropdown(options=self.entries(earlier))

    def show(self, widget: widgets.Widget, value: Any, earlier: Values) -> None:
        if tuple(widget.options) != (entries := self.entries(earlier)):
            if widget.options and widget.has_trait("index"):
                widget.index = 0  # or a slider is pushed off its end, and reports that as a move
            widget.options = entries
        super().show(widget, value, earlier)
        if value is None:  # ipywidgets reads a value of None as "nothing selected"
            widget.index = list(self.offered(earlier).values()).index(None)


@dataclass(frozen=True, init=False)
class Slider(Choice):
    """`Slider("α", 0, 1, step=0.1)` over a range, or `Slider("n", [4, 8, 16])` over listed values.

    A range of whole numbers gives ints. Listed values may be anything that a Choice takes.
    """

    span: tuple[float, float, float] | None = None  # low, high, step

    def __init__(
        self,
        label: str,
        low: float | Options,
        high: float | None = None,
        step: float | None = None,
        *,
        default: Any = None,
        enabled: Callable[..., bool] | None = None,
    ) -> None:
        span = None
        if isinstance(low, int | float):
            if high is None or not low < high or (step is not None and not step > 0):
                raise InputError(f"The slider {label!r} needs low < high and a positive step.")
            whole = isinstance(low, int) and isinstance(high, int)
            span = (low, high, step or (1 if whole else (high - low) / 20))
        options = () if isinstance(low, int | float) else low
        Choice.__init__(self, label, options, default=default, enabled=enabled)
        object.__setattr__(self, "span", span)

    @property
    def _whole(self) -> bool:
        return all(isinstance(end, int) for end in self.span or ())

    def accept(self, name: str, value: Any, earlier: Values) -> Any:
        if self.span is None:
            return super().accept(name, value, earlier)
        low, high, step = self.span
        if isinstance(value, numbers.Real) and low <= (x := float(f"{value:.12g}")) <= high:
            if not self._whole:
                return x
            if (x - low) % step == 0:
                return int(x)
        kind = "a whole number" if self._whole else "a number"
        steps = f" in steps of {step}" if self._whole and step > 1 else ""
        raise InputError(f"{name} must be {kind} from {low} to {high}{steps}, not {value!r}.")

    def settle(self, value: Any, earlier: Values) -> Any:
        value = Control.settle(self, value, earlier)
        if self.span is not None:
            low, high, step = self.span
            value = low if value is None else value
            if self._whole and low <= value <= high:
                value -= (value - low) % step
            return self.accept(self.label, value, earlier)
        options = self.offered(earlier).values()
        if all(isinstance(v, numbers.Real) for v in (value, *options)):
            return min(options, key=lambda option: abs(option - value))
        return super().settle(value, earlier)

    def widget(self, value: Any, earlier: Values) -> widgets.Widget:
        if self.span is None:
            return widgets.SelectionSlider(options=self.entries(earlier))
        low, high, step = self.span
        kind = widgets.IntSlider if self._whole else widgets.FloatSlider
        return kind(value, min=low, max=high, step=step)

    def show(self, widget: widgets.Widget, value: Any, earlier: Values) -> None:
        if self.span is None:
            return super().show(widget, value, earlier)
        # A slider that reports all the time would snap a value between its steps to one of them.
        # Such a slider is silent until a hand takes hold of it: see Lab._heard.
        low, _, step = self.span
        widget.continuous_update = abs(math.remainder(value - low, step)) < 1e-9 * step
        Control.show(self, widget, value, earlier)
        digits = (f"{x:.6f}".rstrip("0").partition(".")[2] for x in (*self.span, value))
        widget.readout_format = f".{max(map(len, digits))}f"  # enough for the steps and the value


class _Ticks(widgets.HBox):
    """A row of tick boxes with the `options` and `value` of a SelectMultiple."""

    children: Sequence[widgets.Checkbox]
    description = traitlets.Unicode()
    options = traitlets.Tuple()
    value = traitlets.Tuple()
    disabled = traitlets.Bool()

    @property
    def _pairs(self) -> list[tuple[str, Any]]:
        return [o if isinstance(o, tuple) else (str(o), o) for o in self.options]

    @traitlets.observe("options")
    def _build(self, _: object) -> None:
        for old in self.children:
            close(old)
        self.children = [widgets.Checkbox(description=k, indent=False) for k, _ in self._pairs]
        for box in self.children:
            box.observe(self._ticked, "value")
        self._follow(None)

    @traitlets.observe("value", "disabled")
    def _follow(self, _: object) -> None:
        for box, (_, option) in zip(self.children, self._pairs):
            box.unobserve(self._ticked, "value")
            box.value, box.disabled = any(_same(option, v) for v in self.value), self.disabled
            box.observe(self._ticked, "value")

    def _ticked(self, _: object) -> None:
        self.value = tuple(v for box, (_, v) in zip(self.children, self._pairs) if box.value)


@dataclass(frozen=True)
class Multi(Choice):
    """One or more of several options; the function gets a tuple, in the options' order."""

    def accept(self, name: str, value: Any, earlier: Values) -> tuple[Any, ...]:
        wishes = value if isinstance(value, list | tuple) else [value]
        if not wishes:
            raise InputError(f"{name} needs at least one of {', '.join(self.offered(earlier))}.")
        return self.settle([Choice.accept(self, name, wish, earlier) for wish in wishes], earlier)

    def settle(self, value: Sequence[Any] | None, earlier: Values) -> tuple[Any, ...]:
        options = list(self.offered(earlier).values())
        for wishes in (value, self.default):
            if kept := tuple(v for v in options if any(_same(v, w) for w in wishes or ())):
                return kept
        return (options[0],)

    def including(self, value: Any) -> Control:
        control: Any = self
        for item in value if isinstance(value, list | tuple) else [value]:
            control = Choice.including(control, item)
        return control

    def widget(self, value: Any, earlier: Values) -> widgets.Widget:
        return _Ticks().add_class("femlite-ticks")


def reading(widget: widgets.Widget) -> str:
    """What a control's widget is set to, in the words that it shows."""
    if isinstance(widget, _Ticks):
        return ", ".join(box.description for box in widget.children if box.value)
    if isinstance(widget, widgets.Checkbox):
        return "yes" if widget.value else "no"
    return (
        widget.label if widget.has_trait("label") else format(widget.value, widget.readout_format)
    )
