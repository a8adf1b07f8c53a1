"""Every "Try this" lists the states that its words name, and its lab accepts them."""

import json
import re

import pytest

from femlite.checks import InputError
from femlite.labs import Lab
from tests.project.tree import find, read
from tools.site.controls import Controls
from tools.site.prompts import PROMPT, expand, lab_cells, opened, text

HELP = 'See "The web site" in docs/contributing.md.'
POISSON = "from femlite import labs\nlabs.poisson()"
NUMBER = r"\d+(?:\.\d+)?(?:e-?\d+)?"
JOIN = r"(?:,|,? (?:from|to|at|of|and|or|then|on|up|down|back|through|for|the)\b)*"
END = r"(?![\w/+%]|\.\d)"


@pytest.fixture(autouse=True)
def nothing_is_solved(monkeypatch):
    monkeypatch.setattr(Lab, "_update", lambda *_: None)


def canonical(label):
    return f"{float(label):g}" if re.fullmatch(NUMBER, label) else label


def unmet(prompt, controls, k):
    """What the words of prompt k ask for and none of its states gives."""
    question = " ".join(prompt.partition(PROMPT)[2].partition("<details")[0].split())
    question = re.sub(r"10\^\{(-?\d+)\}", r"1e\1", re.sub(r'[*`$"]', "", question))
    states = [pair for entry in controls.named[k] for pair in entry]
    rests = [controls.opening, *(values for _, values in states)]
    taken = {n: {canonical(controls.label(n, v)) for v in rests} for n in controls.specs}
    faults, ever = [], set()
    for name, spec in controls.specs.items():
        options = {label for values in rests for label in spec.offered(values)}
        ever |= options
        value = "|".join([*map(re.escape, sorted(options, key=len, reverse=True)), NUMBER])
        run, label = rf"(?:{JOIN} (?:{value}){END})+", re.escape(spec.label)
        # "Cells a side from 8 to 16", and "with 8 and for 32 cells a side"
        runs = re.findall(rf"(?<!\w){label}({run})", question)
        runs += re.findall(rf"((?:{JOIN} {NUMBER})+) (?i:{label})(?! (?:to|from))", question)
        said = {canonical(x) for r in runs for x in re.findall(rf" ({value}){END}", r)}
        given = taken[name] | {label.partition(":")[0] for label in taken[name]}  # "5: (xy, 0, 0)"
        faults += [f"{spec.label}: {x}" for x in sorted(said - given)]
        asked = f"*{spec.label}*" in " ".join(prompt.partition("<details")[0].split())
        if asked and not runs and not any(name in state for state, _ in states):
            faults.append(spec.label)
    # An element may be named with no control: "choose P2", "compare T12 and T15".
    for x in re.findall(r"\b(?i:choose|with|for|compare|try|and|then) ([A-Z][\w/+]+)", question):
        if x in ever and not any(x in labels for labels in taken.values()):
            faults.append(x)
    pressed = controls.study and f"ress {controls.study}" in question
    if pressed and not any(state.get("study") for state, _ in states):
        faults.append(controls.study)
    return faults


@pytest.mark.parametrize("name", find("notebooks/*.ipynb"))
def test_every_prompt_lists_the_states_that_it_names(name):
    book = json.loads(read(name))
    cells = lab_cells(book)
    assert cells
    prompts = [cell for cell in book["cells"] if PROMPT in text(cell)]
    assert prompts == [prompt for cell in cells for prompt in cell.prompts], "No lab comes before"
    for cell in cells:
        with opened(cell.source) as lab:
            controls = Controls(lab, cell.states)
        for k, (prompt, entries) in enumerate(zip(map(text, cell.prompts), cell.states)):
            assert prompt.count(PROMPT) == 1, f"One prompt to a cell: {prompt}"
            assert "</details>" in prompt, f"Its answer belongs with it: {prompt}"
            assert entries and all(map(expand, entries)), f"No states: {prompt} {HELP}"
            assert not unmet(prompt, controls, k), f"{entries} fall short of {prompt} {HELP}"


@pytest.mark.parametrize(
    ("words", "faults"),
    [
        ("Choose P2, and move *Cells a side* from 8 to 16.", []),
        ("Choose P2, and move *Cells a side* from 4 to 16,\nthen to 32.", [": 32", ": 4"]),
        ("Set *Element* to `Q1`.", ["Element: Q1"]),
        ("Do the same with CR.", ["CR"]),
        ("Use 32 cells a side.", [": 32"]),
        ("Raise *Half-waves*.", ["Half-waves"]),
        ("Untick *Set u = 0 on the boundary*.", ["boundary"]),
    ],
)
def test_a_reworded_prompt_is_noticed(words, faults):
    with opened(POISSON) as lab:
        found = unmet(f"{PROMPT}.** {words}", Controls(lab, [[{"element": "P2", "n": 16}]]), 0)
    assert len(found) == len(faults) and all(map(str.endswith, found, faults)), found


def test_a_list_means_each_of_its_values():
    assert expand({}) == [{}]
    assert expand({"n": [4, 8], "ticks": [["a", "b"]], "study": True}) == [
        {"n": 4, "ticks": ["a", "b"], "study": True},
        {"n": 8, "ticks": ["a", "b"], "study": True},
    ]


@pytest.mark.parametrize(
    ("state", "message"),
    [({"n": 7}, "n cannot be 7"), ({"m": 8}, "no control 'm'"), ({"study": True}, "no longer")],
)
def test_a_state_that_the_lab_cannot_reach_is_refused(state, message):
    with opened(POISSON) as lab, pytest.raises((InputError, ValueError), match=message):
        Controls(lab, [[state]])


def test_a_cell_must_end_in_its_lab():
    with pytest.raises(ValueError, match="must end in the lab"), opened("x = 1"):
        pass
