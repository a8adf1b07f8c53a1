"""Run notebooks and store their outputs: ``python tools/refresh.py [NOTEBOOK ...]``.

Without arguments it refreshes every lesson. A notebook runs in an empty folder, on this Python.
It is rewritten only if every cell ran in time with no error and nothing on stderr.
"""

import argparse
import base64
import io
import os
import subprocess
import sys
import tempfile
import time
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
        for output in cell.get("outputs", []):
            # Without its kernel a widget is dead; the picture stored beside it is not.
            output.get("data", {}).pop(WIDGET_VIEW, None)


def compress(png: str, palette: bool = False) -> str:
    """The same picture in fewer bytes: exactly, or in 256 colours. Both ends are base64."""
    picture: Image.Image = Image.open(io.BytesIO(base64.b64decode(png)))
    if picture.mode == "RGBA" and picture.getchannel("A").getextrema() == (255, 255):
        picture = picture.convert("RGB")
    if palette and picture.mode == "RGB":
        picture = picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1)
    stream = io.BytesIO()
    picture.save(stream, "png", optimize=True)
    return min(png, base64.b64encode(stream.getvalue()).decode(), key=len)


def shrink(book: NotebookNode) -> None:
    """Compress the pictures; if the notebook is still too large, the largest lose colours."""
    bundles = [out.get("data", {}) for cell in book.cells for out in cell.get("outputs", [])]
    bundles = [bundle for bundle in bundles if "image/png" in bundle]
    for bundle in bundles:
        bundle["image/png"] = compress(bundle["image/png"])
    bundles.sort(key=lambda bundle: len(bundle["image/png"]))
    while (size := len(nbformat.writes(book).encode())) >= MAX_BYTES:
        if not bundles:
            raise RefreshError(
                f"It takes {size // 1000} kB, and the limit is {MAX_BYTES // 1000} kB. "
                "Use fewer or smaller pictures."
            )
        largest = bundles.pop()
        largest["image/png"] = compress(largest["image/png"], palette=True)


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
