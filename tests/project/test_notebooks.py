"""What is stored in the notebooks is fit to hand out. tools/refresh.py makes it so."""

import base64
import copy
import io
import re
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output
from PIL import Image

from tests.project.tree import ROOT, find, read
from tools import refresh

MACHINE_PATH = re.compile(r"[\s\"'(]/(home|Users|root|tmp|var|opt|work)/|\b[A-Z]:\\\\Users")


def outputs(book):
    return [output for cell in book.cells for output in cell.get("outputs", [])]


@pytest.mark.parametrize("name", find("notebooks/*.ipynb", "course/**/*.ipynb"))
def test_nothing_of_one_run_is_stored(name):
    text = read(name)
    book = nbformat.reads(text, as_version=4)
    nbformat.validate(book)
    assert book.metadata.kernelspec.name == "python3"
    assert not [o for o in outputs(book) if o.output_type == "error" or o.get("name") == "stderr"]
    assert "widgets" not in book.metadata
    assert refresh.WIDGET_VIEW not in text
    assert not MACHINE_PATH.search(text)
    assert len(text.encode()) <= refresh.MAX_BYTES


@pytest.mark.parametrize("name", find("notebooks/*.ipynb"))
def test_a_lesson_has_pictures_and_nbval_compares_all_of_it(name):
    book = nbformat.reads(read(name), as_version=4)
    assert list(refresh.pictures(book))
    assert not re.search(r"nbval[-_](skip|ignore)|validate[-_]ignore", read(name), re.IGNORECASE)
    assert {part.get("execution_count") for part in [*book.cells, *outputs(book)]} == {None}


@pytest.mark.parametrize("name", find("notebooks/*.ipynb"))
def test_a_lab_is_stored_as_a_still_and_its_cell_needs_no_other(name):
    book = nbformat.reads(read(name), as_version=4)
    cells = [c for c in book.cells if c.cell_type == "code" and re.search(r"\blabs\.", c.source)]
    assert cells
    for cell in cells:
        still = cell.outputs[-1]
        assert "femlite-still" in still.data["text/html"]
        assert re.search(r'<img alt="[^"]{20}', still.data["text/html"])
        exec(cell.source, {})


def write(path, *sources):
    nbformat.write(new_notebook(cells=[new_code_cell(source) for source in sources]), path)
    return path.read_bytes()


def test_refresh_stores_the_same_portable_outputs_each_time(tmp_path):
    path = tmp_path / "lesson.ipynb"
    write(path, "print(6 * 7)", "import ipywidgets; ipywidgets.IntSlider()")
    ids = [cell.id for cell in nbformat.read(path, 4).cells]
    refresh.refresh(path)
    book, first = nbformat.read(path, 4), path.read_bytes()
    assert [cell.id for cell in book.cells] == ids
    assert outputs(book)[0].text == "42\n"
    assert outputs(book)[1].data == {"text/plain": "IntSlider(value=0)"}
    assert book.metadata == refresh.PORTABLE_METADATA
    refresh.refresh(path)
    assert path.read_bytes() == first


def test_nbval_passes_over_pictures_and_compares_the_text_beside_them(tmp_path):
    html = '<img alt="a &gt; b" src="data:image/png;base64,{}"> drag {}'
    stored = new_output("display_data", {"text/html": html.format("AAAA", 5)})
    show = "display({{'text/html': {!r}}}, raw=True)".format
    cells = [new_code_cell(show(html.format("BBBB", drag)), outputs=[stored]) for drag in (5, 6)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "lesson.ipynb")
    command = [sys.executable, "-m", "pytest", "-v", "-c", "pyproject.toml", tmp_path]
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert "Cell 0 PASSED" in report and "Cell 1 FAILED" in report


def test_a_picture_too_large_to_store_loses_sharpness_and_keeps_its_alt_text(monkeypatch):
    noise, stream = np.random.default_rng(0).integers(256, size=(200, 400, 3)), io.BytesIO()
    Image.fromarray(noise.astype(np.uint8)).save(stream, "png")
    png = base64.b64encode(stream.getvalue()).decode()
    tag = '<img alt="noise" width="200" src="data:image/png;base64,'
    output = new_output("display_data", {"text/html": f'{tag}{png}">', "image/png": png})
    book = new_notebook(cells=[new_code_cell(outputs=[output])])
    refresh.strip(book)
    for limit, width in [(400_000, 400), (120_000, 400), (70_000, 300), (35_000, 200)]:
        monkeypatch.setattr(refresh, "MAX_BYTES", limit)
        refresh.shrink(smaller := copy.deepcopy(book))
        (picture,) = refresh.pictures(smaller)
        assert Image.open(io.BytesIO(base64.b64decode(picture.stored))).width == width
        assert picture.bundle["text/html"].startswith(tag)
    monkeypatch.setattr(refresh, "MAX_BYTES", 1000)
    with pytest.raises(refresh.RefreshError, match="fewer or smaller"):
        refresh.shrink(book)


@pytest.mark.parametrize(
    ("source", "timeout", "message"),
    [
        ("1 / 0", 60, "division by zero"),
        ("import warnings; warnings.warn('take care')", 60, "take care"),
        ("import ipywidgets\nwith ipywidgets.Output(): 1 / 0", 60, "division by zero"),
        ("import time; time.sleep(3)", 1, "timed out"),
    ],
)
def test_refresh_leaves_a_failing_notebook_as_it_was(tmp_path, source, timeout, message):
    before = write(tmp_path / "lesson.ipynb", source)
    with pytest.raises(refresh.RefreshError, match=message):
        refresh.refresh(tmp_path / "lesson.ipynb", timeout)
    assert (tmp_path / "lesson.ipynb").read_bytes() == before
