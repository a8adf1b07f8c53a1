"""A lesson's labs, and the states that its "Try this" prompts name.

``python -m tools.site.prompts NOTEBOOK ...`` prints each prompt and its answer beside the lab's
numbers in those states.
"""

import ast
import itertools
import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

from femlite.labs import Lab

PROMPT = "**Try this"
Cell = dict[str, Any]
Entry = dict[str, Any]  # values of controls by name, and perhaps "study": true


@dataclass
class LabCell:
    """The code that opens a lab, and the prompts that come before the next lab."""

    source: str
    cell: Cell = field(default_factory=dict)
    prompts: list[Cell] = field(default_factory=list)

    @property
    def states(self) -> list[list[Entry]]:
        return [prompt["metadata"].get("states", []) for prompt in self.prompts]


def text(cell: Cell) -> str:
    return "".join(cell["source"])


def lab_cells(book: dict[str, Any]) -> list[LabCell]:
    found: list[LabCell] = []
    for cell in book["cells"]:
        if 'class=\\"femlite-still\\"' in json.dumps(cell.get("outputs", [])):
            found.append(LabCell(text(cell), cell))
        elif found and cell["cell_type"] == "markdown" and PROMPT in text(cell):
            found[-1].prompts.append(cell)
    return found


def expand(entry: Entry) -> list[Entry]:
    """A list means each of its values, and two lists mean every combination."""
    choices = [value if isinstance(value, list) else [value] for value in entry.values()]
    return [dict(zip(entry, values)) for values in itertools.product(*choices)]


def settings(state: Entry) -> dict[str, Any]:
    return {name: value for name, value in state.items() if name != "study"}


@contextmanager
def opened(source: str) -> Iterator[Lab]:
    """The lab that a cell ends in. As in a notebook, the cell's names are those of `__main__`."""
    *statements, last = ast.parse(source).body
    main, lab = ModuleType("__main__"), None
    before, sys.modules["__main__"] = sys.modules["__main__"], main
    try:
        exec(compile(ast.Module(statements, []), "<cell>", "exec"), vars(main))
        if isinstance(last, ast.Expr):
            lab = eval(compile(ast.Expression(last.value), "<cell>", "eval"), vars(main))
        if not isinstance(lab, Lab):
            raise ValueError(f"A lab's cell must end in the lab, as labs.cavity() does:\n{source}")
        yield lab
    finally:
        sys.modules["__main__"] = before


def report(path: Path) -> None:
    for cell in lab_cells(json.loads(path.read_text("utf-8"))):
        with opened(cell.source) as lab:
            opening = dict(lab.values)
            print(f"\n===== {path.name}: {lab.name}")
            for prompt, entries in zip(cell.prompts, cell.states):
                print("\n" + " ".join(re.sub(r"</?(details|summary)>", " ", text(prompt)).split()))
                for state in itertools.chain.from_iterable(map(expand, entries)):
                    lab.values = dict(opening)
                    lab.set(**settings(state))
                    if state.get("study"):
                        lab.run_study()
                    numbers = "; ".join(f"{name} {x:.4g}" for name, x in lab.readout.items())
                    print(" ", state, "→", numbers, lab.explanation)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        report(Path(name))
