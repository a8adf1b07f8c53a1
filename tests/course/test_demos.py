"""Each demo runs, and a lecturer who follows its page sees the numbers that the page promises."""

import re

import nbformat
import pytest

from tests.project.tree import ROOT, find, read

NAMES = [name.split("/")[-1].removesuffix(".ipynb") for name in find("course/demos/*.ipynb")]


def script(name):
    """For each heading of a demo's page, the moves, the vote and the numbers of each step."""
    steps = {}
    for section in read(f"course/demos/{name}.md").split("\n## ")[1:-1]:
        heading, *lines = re.sub(r"<sub>(.*?)</sub>", r"_\1", section).splitlines()
        rows = [line.split("|")[1:-1] for line in lines if line.startswith("|")][2:]
        steps[heading] = [
            ([*filter(None, moves.strip().split("; "))], vote.strip(), numbers)
            for moves, vote, _, numbers in rows
        ]
    return steps


def scenes(name):
    """The heading and the lab of each question of a demo."""
    style, _title, *cells = nbformat.reads(read(f"course/demos/{name}.ipynb"), 4).cells
    namespace = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "course" / "demos")  # where Voilà starts the kernel
        exec(style.source, namespace)
    for heading, code in zip(cells[::2], cells[1::2], strict=True):
        assert "projector=True" in code.source
        yield heading.source.removeprefix("## "), eval(code.source, namespace)


def move(lab, words):
    """Do what the page says, finding the control and its option by what the screen calls them."""
    if words == "Reset":
        return lab.reset()
    label, wanted = re.fullmatch(r"\*(.+?)\*: (.+)", words).groups()
    [(name, control)] = [item for item in lab.controls.items() if item[1].description == label]
    assert not control.disabled
    if hasattr(control, "options"):
        options = dict(o if isinstance(o, tuple) else (str(o), o) for o in control.options)
        return lab.set(**{name: options[wanted]})
    return lab.set(**{name: True if wanted == "yes" else type(control.value)(wanted)})


@pytest.mark.parametrize("name", NAMES)
def test_the_script_can_be_followed(name):
    steps, wrong = script(name), []
    for heading, lab in scenes(name):
        assert steps[heading]
        for moves, _, numbers in steps[heading]:
            for words in moves:
                move(lab, words)
            promised = re.findall(r" ([^;]+?) \*\*([\d.]+)\*\*", numbers)
            assert promised
            for quantity, value in promised:
                shown = f"{lab.readout[quantity]:.{len(value.partition('.')[2])}f}"
                if shown != value:
                    wrong.append(f"{heading}: {moves} gives {quantity} {shown}, not {value}")
    assert not wrong
