"""A lab's controls as a web page needs them, and the positions that are worth computing."""

import inspect
import itertools
import json
from collections.abc import Callable, Iterator
from typing import Any

from femlite.labs import Choice, Lab, Multi, Slider, Toggle
from femlite.labs._frame.controls import Control, _same, call_with
from tools.site.prompts import Entry, expand, settings

Values = dict[str, Any]
SMALL = 64  # a lab with no more positions than this is computed whole


def key(labels: list[str | None]) -> str:
    """The name of a position: what JSON.stringify makes of its labels."""
    return json.dumps(labels, ensure_ascii=False, separators=(",", ":"))


def _listed(control: Control, named: list[Any]) -> Choice:
    """The control as a list of labelled values. A slider also stops at the named ones."""
    same = {"default": control.default, "enabled": control.enabled}
    if isinstance(control, Toggle):
        return Choice(control.label, {"no": False, "yes": True}, **same)
    if isinstance(control, Multi):

        def subsets(**earlier: Any) -> Values:
            offered = control.offered(earlier)
            sizes = range(1, len(offered) + 1)
            ticks = (some for k in sizes for some in itertools.combinations(offered, k))
            return {", ".join(some): tuple(offered[label] for label in some) for some in ticks}

        return Choice(control.label, subsets, default=named[0], enabled=control.enabled)
    if isinstance(control, Slider) and control.span:
        low, high, step = control.span
        steps = [low + k * step for k in range(int((high - low) / step + 1e-9) + 1)]
        stops = {control.accept(control.label, x, {}) for x in [*steps, *named]}
        return Slider(control.label, sorted(stops), **same)
    assert isinstance(control, Choice)
    return control


class Controls:
    """The controls of a lab that has just been opened, and the states that its prompts name."""

    def __init__(self, lab: Lab, prompts: list[list[Entry]]) -> None:
        self._lab, self.opening = lab, dict(lab.values)
        # The lab itself judges each state. For each prompt and entry: (state, every value).
        named = [[[self._resolve(s) for s in expand(entry)] for entry in p] for p in prompts]
        values = [self.opening, *(v for prompt in named for entry in prompt for _, v in entry)]
        self.specs = {k: _listed(c, [v[k] for v in values]) for k, c in lab._specs.items()}
        self.named = [[[(s, self.settle(v)) for s, v in entry] for entry in p] for p in named]
        self.study = lab._study.label if lab._study else ""
        self.studied = self._wanted(lab._study.run, 1) if lab._study else []

    def _resolve(self, state: Entry) -> tuple[Entry, Values]:
        if state.get("study") and not self._lab._study:
            raise ValueError(f"The lab {self._lab.name} has no longer study: {state}")
        return state, self._lab._resolve(settings(state))

    def _wanted(self, function: Callable[..., Any] | object, skip: int = 0) -> list[str]:
        """The controls that a function takes."""
        if not callable(function):
            return []
        taken = list(inspect.signature(function).parameters.values())[skip:]
        every = any(p.kind is p.VAR_KEYWORD for p in taken)
        return [name for name in self.opening if every or name in [p.name for p in taken]]

    def enabled(self, name: str, values: Values) -> bool:
        test = self.specs[name].enabled
        return test is None or bool(call_with(test, values))

    def settle(self, wishes: Values) -> Values:
        """Where the controls come to rest. A grey one goes back to where it opened."""
        values: Values = {}
        for name, spec in self.specs.items():
            wish = wishes if self.enabled(name, values) else self.opening
            values[name] = spec.settle(wish[name], values)
        return values

    def label(self, name: str, values: Values) -> str:
        offered = self.specs[name].offered(values)
        return next(label for label, value in offered.items() if _same(value, values[name]))

    def labels(self, values: Values, study: bool = False) -> list[str | None]:
        """A study is the same wherever the controls that it does not take may be."""
        return [self.label(k, values) if not study or k in self.studied else None for k in values]

    def _moves(self, name: str, values: Values) -> list[Values]:
        options = self.specs[name].offered(values).values() if self.enabled(name, values) else []
        return [self.settle(values | {name: value}) for value in options]

    def _way(self, values: Values, end: Values) -> Iterator[Values]:
        """The positions that a hand passes, which moves one control after another."""
        for name, spec in self.specs.items():
            options = list(spec.offered(values))
            here, there = (options.index(self.label(name, v)) for v in (values, end))
            moves = self._moves(name, values)
            if moves and here != there:
                if isinstance(spec, Slider):
                    yield from moves[min(here, there) : max(here, there)]
                yield (values := moves[there])

    def positions(self) -> Iterator[tuple[Values, bool]]:
        """What to compute, some of it twice, and whether it is the longer study."""
        grid = [self.opening]
        for name in self.specs:
            yield from ((values, False) for values in self._moves(name, self.opening))
            if len(grid) <= SMALL:
                grid = [moved for v in grid for moved in self._moves(name, v) or [v]]
        yield from ((values, False) for values in (grid if len(grid) <= SMALL else [self.opening]))
        if self._lab._study:
            yield self.opening, True
        last = self.opening
        for prompt in self.named:
            for k, (state, values) in enumerate(itertools.chain.from_iterable(prompt)):
                # A reader may begin a prompt with Reset, or go on from the one before.
                moved = lambda start, end=values: sum(not _same(start[n], end[n]) for n in end)
                starts = [min(last, self.opening, key=moved), *[self.opening] * (k == 0)]
                yield from ((v, False) for start in starts for v in self._way(start, values))
                yield values, False
                if state.get("study"):
                    yield values, True
                last = values

    def table(self) -> list[dict[str, Any]]:
        """Each control, with what it offers for each setting of those that it may depend on."""
        needs = {
            name: self._wanted(getattr(control, "options", None)) + self._wanted(control.enabled)
            for name, control in self._lab._specs.items()
        }
        table, contexts = [], [Values()]
        for name, spec in self.specs.items():
            cases = contexts if needs[name] else [{}]
            ever = {label: v for earlier in cases for label, v in spec.offered(earlier).items()}
            kinds = {Toggle: "toggle", Slider: "slider"}
            table.append(
                {
                    "name": name,
                    "label": spec.label,
                    "kind": kinds.get(type(self._lab._specs[name]), "menu"),
                    "after": list(cases[0]),
                    "cases": {key(self.labels(c)): self._case(name, c, ever) for c in cases},
                }
            )
            if any(name in others for others in needs.values()):
                contexts = [c | {name: v} for c in contexts for v in spec.offered(c).values()]
        return table

    def _case(self, name: str, earlier: Values, ever: Values) -> dict[str, Any]:
        spec, enabled = self.specs[name], self.enabled(name, earlier)
        rests = {
            label: spec.settle(value if enabled else self.opening[name], earlier)
            for label, value in ever.items()
        }
        ends = {label: self.label(name, earlier | {name: value}) for label, value in rests.items()}
        instead = [(label, end) for label, end in ends.items() if label != end]
        return {"options": list(spec.offered(earlier)), "enabled": enabled, "instead": instead}

    def buttons(self) -> list[list[dict[str, Any]]]:
        """For each prompt, a row for each entry: what its states share, and a button for each."""
        return [[self._row(entry) for entry in prompt] for prompt in self.named]

    def _row(self, entry: list[tuple[Entry, Values]]) -> dict[str, Any]:
        def words(state: Entry, values: Values, names: list[str]) -> list[str]:
            said = [f"{self.specs[k].label}: {self.label(k, values)}" for k in names]
            return said + ([self.study] if state.get("study") else [])

        names = [name for name in self.specs if name in entry[0][0]]
        varied = [k for k in names if len({self.label(k, values) for _, values in entry}) > 1]
        shared = words({}, entry[0][1], [k for k in names if k not in varied])
        lead = " · ".join([*shared, ", ".join(self.specs[k].label for k in varied) + ":"])
        buttons = []
        for state, values in entry:
            name = " · ".join(words(state, values, names)) or "As the lab opens"
            short = ", ".join([self.label(k, values) for k in varied] + words(state, values, []))
            at = {"position": self.labels(values), "study": bool(state.get("study"))}
            buttons.append({"name": name, "text": short if varied else name, **at})
        return {"lead": lead if varied else "", "buttons": buttons}
