"""Each demo runs, and a lecturer who follows its page sees the numbers that the page promises."""

import re

import nbformat
import pytest

from tests.project.tree import read


def scenes(name):
    """The heading and the lab of each question of a demo."""
    style, _title, *cells = nbformat.reads(read(f"course/demos/{name}.ipynb"), 4).cells
    namespace = {}
    exec(style.source, namespace)
    for heading, code in zip(cells[::2], cells[1::2], strict=True):
        assert "projector=True" in code.source
        yield heading.source, eval(code.source, namespace)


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


@pytest.mark.parametrize("name", ["raviart", "ruas", "zhou"])
def test_the_script_can_be_followed(name):
    page, wrong = read(f"course/demos/{name}.md"), []
    for heading, lab in scenes(name):
        section = page.split(heading + "\n")[1].split("\n## ")[0]
        steps = [line.split("|")[1:-1] for line in section.splitlines() if line.startswith("|")][2:]
        assert steps
        for moves, _, _, numbers in steps:
            for words in filter(None, moves.strip().split("; ")):
                move(lab, words)
            promised = re.findall(r" ([^;]+?) \*\*([\d.]+)\*\*", numbers)
            assert promised
            for quantity, value in promised:
                shown = f"{lab.readout[quantity]:.{len(value.partition('.')[2])}f}"
                if shown != value:
                    wrong.append(f"{heading}:{moves}gives {quantity} {shown}, not {value}")
    assert not wrong
