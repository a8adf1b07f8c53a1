import ast
import html
import re

import pytest

from femlite.exercises.excerpts import EXCERPTS, excerpt
from tests.project.tree import read


@pytest.mark.parametrize("name", EXCERPTS)
def test_an_excerpt_is_a_few_whole_statements_of_its_file(name):
    shown = excerpt(name)
    assert ast.parse(shown.text).body
    assert len(shown.text.splitlines()) <= 20
    assert " ".join(shown.text.split()) in " ".join(read(shown.file).split())
    assert shown.text in html.unescape(re.sub("<[^>]*>", "", shown._repr_html_()))
