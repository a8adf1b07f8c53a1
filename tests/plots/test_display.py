"""In a notebook a picture shows once, sharp, and with its alt text."""

import base64
import io
import os
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image

from tests.browser import driver
from tools.refresh import execute, strip

ALT = 'A <b>"square"</b> & its halves'
START = """import femlite as fl
from femlite import plots
mesh = fl.unit_square(1, "tri")
"""
ONCE = [
    START + f"mesh.plot(alt={ALT!r})",
    "plots.mesh(mesh)",
    "figure = mesh.plot()",
    "figure",
    "import matplotlib.pyplot as plt\nmesh.plot()\nplt.title('mine')\nplt.show()",
    "figure, ax = plt.subplots()\nmesh.plot(ax=ax)",
    "figure, ax = plt.subplots()\nmesh.plot(ax=ax);",
]


@pytest.fixture(scope="module")
def book():
    book = new_notebook(cells=[*map(new_code_cell, [*ONCE, "plt.get_fignums()"])])
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("MPLBACKEND", raising=False)
        execute(book)
    return book


def test_each_way_of_drawing_shows_one_picture(book):
    for cell in book.cells[:-1]:
        assert ["image/png" in output.data for output in cell.outputs] == [True], cell.source
    assert book.cells[-1].outputs[0].data["text/plain"] == "[]"


def test_a_picture_has_two_pixels_to_each_of_the_page(book):
    for cell in book.cells[:5]:
        (output,) = cell.outputs
        image = Image.open(io.BytesIO(base64.b64decode(output.data["image/png"])))
        assert image.width == 2 * output.metadata["image/png"]["width"] == 1120


@pytest.mark.browser
def test_alt_text_reaches_the_page_before_and_after_a_run(book, tmp_path):
    if driver.find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(driver.NO_CHROMIUM)
    strip(stored := new_notebook(cells=book.cells[:2]))
    nbformat.write(stored, tmp_path / "stored.ipynb")
    with driver.jupyterlab(tmp_path) as session:
        lesson = session.open("stored.ipynb")  # which is not trusted, so its HTML is sanitised
        for step in (lesson.wait_until_idle, lesson.run_all):
            step()
            images = lesson.page.locator(".jp-OutputArea img")
            images.nth(1).wait_for()
            mine, ours = images.evaluate_all(
                "all => all.map(i => [i.alt, i.width, i.naturalWidth])"
            )
            assert mine == [ALT, 560, 1120]
            assert ours[0].startswith("Mesh of 2 triangles")


@pytest.mark.parametrize("path", sorted(driver.LESSONS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_every_picture_of_a_lesson_has_alt_text(path):
    for cell in nbformat.read(path, 4).cells:
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            images = re.findall(r"<img [^>]*>", data.get("text/html", ""))
            assert images or "image/png" not in data, f"Use plots.diagram for:\n{cell.source}"
            assert all(re.search(r'alt="[^"]{10}', image) for image in images), cell.source
