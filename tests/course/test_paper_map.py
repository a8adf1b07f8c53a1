"""The tests that the pages name exist, and the map leaves out no numbered statement."""

import re

import pytest

from tests.project.tree import ROOT, read

NAME = re.compile(r"`([\w/]+\.py)?(?:::(\w+))?`")
STATEMENTS = {
    "Raviart": {"Section": 3, "Theorem": 4, "Remark": 2, "Example": 2, "Hypothesis H.": 2},
    "Ruas": {"Section": 6, "Theorem": 2, "Proposition": 4, "Figure": 7, "Remark": 3},
    "Zhou": {"Section": 3},
}


def named_tests(page):
    """Each `file::test`, as a pair. A bare `::test` is in the file that was named last."""
    file = None
    for path, test in NAME.findall(page):
        file = path or file
        if test:
            yield file, test


def unknown(page):
    def exists(file, test):
        return (ROOT / "tests" / file).is_file() and f"\ndef {test}(" in read(f"tests/{file}")

    return [f"{file}::{test}" for file, test in named_tests(page) if not exists(file, test)]


def test_a_wrong_file_or_function_is_noticed():
    page = "`course/test_paper_map.py::unknown`, `::test_gone` and `gone.py::unknown`"
    assert unknown(page) == ["course/test_paper_map.py::test_gone", "gone.py::unknown"]


@pytest.mark.parametrize(
    "name", ["course/paper-map.md", "course/misprints.md", "docs/validation.md"]
)
def test_every_test_named_exists(name):
    page = read(name)
    assert len(list(named_tests(page))) == page.count("::test_") > 0
    assert not unknown(page)


@pytest.mark.parametrize("paper", STATEMENTS)
def test_every_numbered_statement_is_on_the_map(paper):
    part = read("course/paper-map.md").split(f"\n## {paper}")[1].split("\n## ")[0]
    for kind, count in STATEMENTS[paper].items():
        for number in range(1, count + 1):
            assert re.search(rf"{re.escape(kind)} ?{number}\b", part), f"{kind} {number}"
