"""docs/validation.md shows what tools/validate.py measures."""

import runpy

import pytest

from tests.files.test_other_projects_meshes import FOLDER
from tests.project.tree import ROOT, read

TOOL = runpy.run_path(str(ROOT / "tools" / "validate.py"))


def missing(rows):
    lines, page = list(map(TOOL["markdown"], rows)), read("docs/validation.md")
    assert lines
    return [line for line in lines if f"\n{line}" not in page]


@pytest.mark.parametrize("table", TOOL["TABLES"], ids=lambda table: table.__name__)
def test_the_page_has_the_measured_rows(table):
    assert not missing(table())


@pytest.mark.skipif(not FOLDER.is_dir(), reason="the cylinder's mesh is another project's")
def test_the_page_has_the_cylinders_rows():
    assert not missing(TOOL["cylinder"](FOLDER / "turek_2d.msh"))
