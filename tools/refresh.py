"""Run notebooks and store their outputs: ``python tools/refresh.py [NOTEBOOK ...]``.

Without arguments it refreshes every lesson. A notebook runs in an empty folder, on this Python.
It is rewritten only if every cell ran in time with no error and nothing on stderr.
"""

import argparse
import base64
import io
import itertools
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from PIL import Image

from femlite import atomic

LESSONS = Path(__file__).resolve().parents[1] / "notebooks"
MAX_BYTES = 600_000
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
IMAGE = re.compile(r'<img [^>]*?width="(?P<width>\d+)"[^>]*?;base64,(?P<png>[^"]+)')
PORTABLE_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


class RefreshError(Exception):
    """The notebook's outputs are not fit to store."""


def execute(book: NotebookNode, timeout: int = 120) -> None:
    """Run every cell in place; raise RefreshError on an error, a time-out or text on stderr."""
    # With no folders to search, "python3" can only mean the Python that runs this script.
    kernels = KernelSpecManager(kernel_dirs=[])
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=kernels)
    client = NotebookClient(
        book, km=manager, timeout=timeout, record_timing=False, coalesce_streams=True
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            client.execute(cwd=folder, cleanup_kc=True, stderr=subprocess.DEVNULL)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            raise RefreshError(str(error)) from None

    # An Output widget keeps what happens inside it, errors too, in the widgets' state.
    models = [
        m for kind in book.metadata.get("widgets", {}).values() for m in kind["state"].values()
    ]
    places = [(cell.source, cell.get("outputs", [])) for cell in book.cells]
    places += [("an Output widget", model["state"].get("outputs", [])) for model in models]
    for place, outputs in places:
        for output in outputs:
            if output["output_type"] == "error" or output.get("name") == "stderr":
                message = output.get("text") or output.get("evalue")
                raise RefreshError(f"{place}\n--- gave an error or a warning ---\n{message}")


def strip(book: NotebookNode) -> None:
    """Remove whatever belongs to one run or one machine. Cell ids, tags and marks stay."""
    for key in ("widgets", "jupytext", "vscode"):
        book.metadata.pop(key, None)
    book.metadata.update(nbformat.from_dict(PORTABLE_METADATA))
    for cell in book.cells:
        for key in ("execution", "ExecuteTime", "collapsed", "trusted", "lines_to_next_cell"):
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            cell.execution_count = None  # or a student would think that it has been run
            cell.outputs = [o for o in cell.outputs if o.get("data", {}).keys() != {WIDGET_VIEW}]
        for output in cell.get("outputs", []):
            if "execution_count" in output:
                output.execution_count = None
            bundle = output.get("data", {})
            bundle.pop(WIDGET_VIEW, None)  # without its kernel a widget is dead
            if IMAGE.search(bundle.get("text/html", "")):  # the same picture, with its alt text
                bundle.pop("image/png", None)
                output.metadata.pop("image/png", None)


def compress(png: str, palette: bool, width: float) -> str:
    """The picture in fewer bytes, and at most so wide: exact, or in 256 colours. In base64."""
    picture: Image.Image = Image.open(io.BytesIO(base64.b64decode(png)))
    if picture.mode == "RGBA" and picture.getchannel("A").getextrema() == (255, 255):
        picture = picture.convert("RGB")
    if picture.width > width:
        picture.thumbnail((width, picture.height), Image.Resampling.BOX)
    if palette and picture.mode == "RGB":
        picture = picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1)
    stream = io.BytesIO()
    picture.save(stream, "png", optimize=True)
    return min(png, base64.b64encode(stream.getvalue()).decode(), key=len)


@dataclass
class Picture:
    """A picture in an output: as it was drawn, as it is now stored, and how wide it is shown."""

    bundle: dict[str, str]
    kind: str
    drawn: str
    stored: str
    width: float = math.inf

    def store(self, palette: bool, density: float) -> None:
        smaller = min(self.stored, compress(self.drawn, palette, density * self.width), key=len)
        self.bundle[self.kind] = self.bundle[self.kind].replace(self.stored, smaller)
        self.stored = smaller


def pictures(book: NotebookNode) -> Iterator[Picture]:
    for bundle in (out.get("data", {}) for cell in book.cells for out in cell.get("outputs", [])):
        if png := bundle.get("image/png"):
            yield Picture(bundle, "image/png", png, png)
        for found in IMAGE.finditer(bundle.get("text/html", "")):
            yield Picture(bundle, "text/html", found["png"], found["png"], int(found["width"]))


def shrink(book: NotebookNode) -> None:
    """Compress the pictures. While the notebook is too large, the largest lose colours, and after
    that the pixels that only a sharp screen shows.
    """
    found = list(pictures(book))
    for picture in found:
        picture.store(False, math.inf)
    found.sort(key=lambda picture: -len(picture.stored))
    losses = itertools.product([math.inf, 1.5, 1], found)
    while (size := len(nbformat.writes(book).encode())) >= MAX_BYTES:
        if (loss := next(losses, None)) is None:
            raise RefreshError(
                f"It takes {size // 1000} kB, and the limit is {MAX_BYTES // 1000} kB. "
                "Use fewer or smaller pictures."
            )
        density, picture = loss
        picture.store(True, density)


def refresh(path: Path, timeout: int = 120) -> None:
    """Run one notebook and replace its file, all at once or not at all."""
    before = path.read_bytes()
    book = nbformat.reads(before.decode(), as_version=4)
    execute(book, timeout)
    strip(book)
    shrink(book)
    if path.read_bytes() != before:
        raise RefreshError("It was edited while it ran. Refresh it again.")
    atomic.write(path, nbformat.writes(book) + "\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, default=sorted(LESSONS.glob("*.ipynb")))
    parser.add_argument("--timeout", type=int, default=120, help="seconds a cell may take")
    options = parser.parse_args()
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # as in the tests
    failed = False
    for path in options.notebooks:
        start = time.perf_counter()
        try:
            refresh(path, options.timeout)
        except (RefreshError, OSError, ValueError) as error:
            failed = True
            print(f"{path.name}: FAILED, and left as it was.\n{error}", file=sys.stderr)
        else:
            seconds = time.perf_counter() - start
            print(f"{path.name}: {seconds:.1f} s, {path.stat().st_size // 1000} kB")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
