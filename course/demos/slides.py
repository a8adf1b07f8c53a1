"""Slides under Voilà, from a notebook with a title, and a heading and a lab for each question."""

import html
from pathlib import Path

import ipywidgets as widgets
from IPython.display import HTML

from femlite.labs import Lab


def setup() -> HTML:
    """The style sheet and the clicker's keys. Show this once, from the first cell."""
    css, js = (Path(__file__).with_suffix(end).read_text("utf-8") for end in (".css", ".js"))
    return HTML(f'<style class="slides-setup">{css}</style><script>{js}</script>')


def slide(lab: Lab, *controls: str, reset: bool = False, vote: str = "") -> Lab:
    """Show only the named controls, and hold back the numbers and the note until asked for.

    Where the picture too would give the answer away, `vote` is a question to stand in its place.
    """
    if unknown := set(controls) - set(lab.controls):
        raise ValueError(f"This lab has no control {min(unknown)!r}; it has {list(lab.controls)}.")
    page = lab.widget.add_class("slide").add_class("slide-unasked")
    if reset:
        page.add_class("slide-with-reset")
    if vote:
        page.add_class("slide-covered")
    question = widgets.HTML(html.escape(vote)).add_class("slide-vote")
    answer = widgets.ToggleButton(description="Show answer").add_class("slide-answer")
    title, *rest = page.children
    page.children = [title, question, *rest[:-1], answer, rest[-1]]

    def uncover(_: object) -> None:
        page.remove_class("slide-covered")

    def ask(_: object) -> None:
        (page.remove_class if answer.value else page.add_class)("slide-unasked")

    answer.observe(ask, "value")
    answer.observe(uncover, "value")
    for name, control in lab.controls.items():
        control.observe(uncover, "value")
        if name not in controls:
            control.layout.display = "none"
    return lab
