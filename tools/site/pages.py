"""A Sphinx extension: the lessons and the core's files as pages, and the lessons as cards."""

import ast
import base64
import html
import io
import json
import re
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from PIL import Image
from sphinx.application import Sphinx
from sphinx.directives.other import TocTree

from tools.site.labs import RECORDERS, up
from tools.site.prompts import PROMPT, lab_cells, text
from tools.site.recording import digest, webp

PICTURE = re.compile(r'<img (?P<rest>[^>]*?)src="data:image/png;base64,(?P<png>[^"]+)"')
EXCERPT = re.compile(r"(?<=<small>From )<code>(femlite/core/\w+)\.py</code>")
BLANK = re.compile(r"<b>○ Exercise \S+: not attempted.*(?=</div>)", re.S)
CHECKED = "In JupyterLab, this cell checks your answer."
WIDE = "---\nhtml_theme.sidebar_secondary.remove: true\n---\n\n"


def _folder(outdir: Path) -> Path:
    (folder := outdir / "_pictures").mkdir(parents=True, exist_ok=True)
    return folder


def _bundles(book: dict[str, Any]) -> list[dict[str, Any]]:
    outputs = (output for cell in book["cells"] for output in cell.get("outputs", []))
    return [output["data"] for output in outputs if "text/html" in output.get("data", {})]


def lesson(app: Sphinx, docname: str, source: str) -> str:
    """The notebook with labs that respond, boxes round its prompts, and its pictures in files."""
    book, top = json.loads(source), up(docname)

    def stored(found: re.Match[str]) -> str:
        png = base64.b64decode(found["png"])
        (_folder(Path(app.outdir)) / f"{digest(png)}.png").write_bytes(png)
        width, height = Image.open(io.BytesIO(png)).size
        shown = re.search(r'width="(\d+)"', found["rest"])
        tall = f'height="{round(height * int(shown[1]) / width)}" ' if shown else ""
        return f'<img {found["rest"]}{tall}loading="lazy" src="{top}_pictures/{digest(png)}.png"'

    for cell in lab_cells(book):
        bundle = _bundles({"cells": [cell.cell]})[-1]
        recorder = RECORDERS[Path(app.doctreedir)]
        name, bundle["text/html"] = recorder.place(docname, cell, "".join(bundle["text/html"]))
        for k, prompt in enumerate(cell.prompts):
            before, mark, rest = text(prompt).partition(PROMPT)
            question, fold, answer = rest.partition("<details")
            answer, end, after = answer.rpartition("</details>")
            buttons = f'<div class="lab-states mathjax_ignore" id="lab-{name}-{k}"></div>'
            parts = ['<div class="prompt">', mark + question, buttons, fold + answer + end]
            prompt["source"] = "\n\n".join([before, *parts, "</div>", after])
    for bundle in _bundles(book):
        page = BLANK.sub(CHECKED, PICTURE.sub(stored, "".join(bundle["text/html"])))
        bundle["text/html"] = EXCERPT.sub(rf'<a href="{top}\1.html">\g<0></a>', page)
    return json.dumps(book)


def _reading_order(guide: str) -> dict[str, str]:
    """The core's files and what each is about, as its docstring lists them."""
    return dict(re.findall(r"^([a-z]_\w+)  +(.*)$", guide, re.M))


def _block(code: str, language: str, *options: str) -> str:
    fence = "`" * (3 + max(map(len, re.findall("`+", code)), default=0))
    return "\n".join([f"{fence}{{code-block}} {language}", *options, "", code.rstrip(), fence])


def core_file(path: Path) -> str:
    """One of the core's files as Markdown. The package's docstring is the page that lists them."""
    guide = ast.get_docstring(ast.parse(path.with_name("__init__.py").read_text("utf-8"))) or ""
    order = _reading_order(guide)
    if path.stem != "__init__":
        place = f"File {[*order].index(path.stem) + 1} of {len(order)} in [the core](__init__.py)"
        code = _block(path.read_text("utf-8"), "python", ":linenos:", ":class: core-file")
        return f"{WIDE}# {path.name}\n\n{place}: {order[path.stem]}.\n\n{code}\n"
    parts = [f"{WIDE}# How to read the core"]
    for paragraph in guide.split("\n\n"):
        if _reading_order(paragraph):
            parts.append("\n".join(f"1. [{k}.py]({k}.py): {idea}" for k, idea in order.items()))
        else:  # columns, or prose
            parts.append(_block(paragraph, "text") if "  " in paragraph else paragraph)
    return "\n\n".join([*parts, "\n".join(["```{toctree}", ":hidden:", "", *order, "```"])])


def _read(app: Sphinx, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    if path.suffix == ".ipynb":
        source[0] = lesson(app, docname, source[0])
    elif path.suffix == ".py":
        source[0] = core_file(path)
    elif not app.config.whole_site:  # a pattern that finds no page would be a warning
        source[0] = re.sub(r"```\{toctree\}[^`]*:glob:[^`]*```", "", source[0])
    if not app.config.whole_site:  # nor need a page be listed; Sphinx 7 cannot mute that warning
        app.env.metadata[docname]["orphan"] = ""


def _colourfulness(picture: Image.Image) -> float:
    """The share of a picture that is in colour. A tenth is enough, and more is no better."""
    counts = picture.resize((60, 20)).convert("HSV").getchannel("S").histogram()
    return min(sum(counts[40:]) / sum(counts), 0.1)


class Lessons(TocTree):
    """The lessons from one number to another, or to the last: as cards, and in the side bar."""

    required_arguments, optional_arguments = 1, 1
    option_spec: ClassVar = {"caption": directives.unchanged_required}

    def run(self) -> list[nodes.Node]:
        first, last = [*self.arguments, "99"][:2]
        names = sorted(name for name in self.env.found_docs if name.startswith("notebooks/"))
        names = [name for name in names if first <= Path(name).name[:2] <= last]
        self.content = [f"/{name}" for name in names]
        self.options |= {"hidden": None, "maxdepth": 1}
        cards = f'<ul class="cards">{"".join(map(self._card, names))}</ul>'
        return [nodes.raw("", cards, format="html"), *super().run()]

    def _card(self, docname: str) -> str:
        """A lesson's title, the question that it opens with, and its first colourful picture."""
        book = json.loads(Path(self.env.doc2path(docname)).read_text("utf-8"))
        prose = "\n".join(text(cell) for cell in book["cells"] if cell["cell_type"] == "markdown")
        title, question = (html.escape(line) for line in re.findall(r"^##? (.*)", prose, re.M)[:2])
        found = (m for b in _bundles(book) for m in PICTURE.finditer("".join(b["text/html"])))
        pictures = [Image.open(io.BytesIO(base64.b64decode(m["png"]))) for m in found]
        picture = max((picture.convert("RGB") for picture in pictures), key=_colourfulness)
        picture.thumbnail((760, 760))
        top = up(self.env.docname)
        name = webp(picture, _folder(RECORDERS[Path(self.env.doctreedir)].folder.parent))
        return (
            f'<li><a href="{top}{html.escape(docname)}.html">'
            f'<img alt="" loading="lazy" src="{top}_pictures/{name}">'
            f"<b>{title}</b><span>{question}</span></a></li>"
        )


def setup(app: Sphinx) -> None:
    app.setup_extension("tools.site.labs")
    app.add_source_suffix(".py", "myst-nb")
    app.add_directive("lessons", Lessons)
    app.connect("source-read", _read)
