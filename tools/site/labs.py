"""A Sphinx extension: labs that respond. A pool of processes records them while Sphinx works."""

import html
import multiprocessing
import os
import shutil
from concurrent.futures import Future, ProcessPoolExecutor
from pathlib import Path
from typing import ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from tools.site.prompts import LabCell
from tools.site.recording import digest, edition, record


def up(docname: str) -> str:
    """The way from a page to the top of the site."""
    return "../" * docname.count("/")


class Recorder:
    """The labs of one build."""

    def __init__(self, app: Sphinx) -> None:
        os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
        workers = min(os.cpu_count() or 1, 8)
        self.pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
        self.cache = Path(app.doctreedir).parent / "lab-cache"
        self.folder = Path(app.outdir) / "_labs"
        self.folder.mkdir(parents=True, exist_ok=True)
        self.jobs: dict[str, tuple[str, LabCell, Future[tuple[int, int]]]] = {}

    def place(
        self, docname: str, cell: LabCell, still: str = "", play: str = ""
    ) -> tuple[str, str]:
        """Start on a lab. Returns its name, and the HTML that stands for it in the page."""
        name = digest(f"{docname} {len(self.jobs)} {cell.source}")
        job = (record, cell.source, cell.states, self.cache, self.folder / f"{name}.js")
        self.jobs[name] = docname, cell, self.pool.submit(*job)
        top = up(docname)
        return name, (
            f'<div class="lab tex2jax_ignore mathjax_ignore" id="lab-{name}" data-top="{top}" '
            f'data-play="{html.escape(play)}"><noscript>{still}</noscript></div>'
            f'<script defer src="{top}_labs/{name}.js"></script>'
        )

    def finish(self, app: Sphinx, failure: Exception | None) -> None:
        self.pool.shutdown(cancel_futures=failure is not None)
        if failure is not None:
            return
        counts = []
        for docname, _, job in self.jobs.values():
            if error := job.exception():
                logging.getLogger(__name__).warning("%s", error, location=docname)
            else:
                counts.append(job.result())
        states, fresh = (sum(count[k] for count in counts) for k in (0, 1))
        print(f"{len(counts)} labs in {states} states, of which {fresh} were computed afresh")
        if app.config.whole_site:
            used = {edition(cell.source) for _, cell, _ in self.jobs.values()}
            for folder in self.cache.glob("*"):
                if folder.name not in used:
                    shutil.rmtree(folder, ignore_errors=True)


RECORDERS: dict[Path, Recorder] = {}  # by the doctree folder of each build


class LabDirective(SphinxDirective):
    """A lab in a Markdown page. The content is its cell, and `play` names a control that moves."""

    has_content = True
    option_spec: ClassVar = {"play": directives.unchanged}

    def run(self) -> list[nodes.Node]:
        cell, still = LabCell("\n".join(self.content)), "This lab needs JavaScript."
        recorder = RECORDERS[Path(self.env.doctreedir)]
        _, place = recorder.place(self.env.docname, cell, still, self.options.get("play", ""))
        return [nodes.raw("", place, format="html")]


def _start(app: Sphinx) -> None:
    RECORDERS[Path(app.doctreedir)] = recorder = Recorder(app)
    app.connect("build-finished", recorder.finish)


def setup(app: Sphinx) -> None:
    app.add_config_value("whole_site", True, "")
    app.add_directive("lab", LabDirective)
    app.add_js_file("lab.js")
    app.add_css_file("lab.css")
    app.connect("builder-inited", _start)
