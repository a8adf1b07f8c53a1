"""What is stored in the notebooks is fit to hand out. tools/refresh.py makes it so."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tests.project.tree import find, read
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
    assert any("image/png" in output.get("data", {}) for output in outputs(book))
    assert not re.search(r"nbval[-_](skip|ignore)|validate[-_]ignore", read(name), re.IGNORECASE)
    # nbval does not compare the outputs of a cell that was never run.
    counts = [c.execution_count for c in book.cells if c.cell_type == "code" and c.source.strip()]
    assert counts == list(range(1, len(counts) + 1))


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
