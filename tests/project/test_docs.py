"""The manual's examples run, and links between pages lead somewhere."""

import json
import os
import re
import subprocess
import sys
import textwrap
from urllib.parse import unquote

import pytest

from tests.project.tree import ROOT, find, read

EXAMPLE = re.compile(r"^( *)```python\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
CODE_OR_MATHEMATICS = re.compile(r"```.*?```|`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]*\$", re.DOTALL)
LINK = re.compile(r"(?:\]\(|\b(?:href|src)=\"|^\[[^^\]]+\]: +)([^)\"\s]+)", re.MULTILINE)


def examples(page):
    """The page's Python blocks as one script, each line keeping its number."""
    script = ""
    for block in EXAMPLE.finditer(page):
        script += "\n" * (page.count("\n", 0, block.start(2)) - script.count("\n"))
        script += textwrap.dedent(block[2])
    return script


def prose(name):
    if not name.endswith(".ipynb"):
        return read(name)
    cells = json.loads(read(name))["cells"]
    return "\n\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")


def relative_links(text):
    targets = LINK.findall(CODE_OR_MATHEMATICS.sub("", text))
    return [unquote(target) for target in targets if not re.match(r"[a-z]+:", target)]


def slug(heading):
    """An anchor, less the case and punctuation that GitHub, Jupyter and Sphinx disagree on."""
    return re.sub(r"[\W_]", "", heading).lower()


def test_examples_and_links_are_found():
    page = "[a](b.md#c) [d](https://e.org) $f[i](x)$\n```python\nx = g[0](1)\n```\n"
    page += '- <img src="h%20i.png">\n  ```python\n  y = x\n  ```\n```sh\nls\n```\n'
    assert examples(page) == "\n\nx = g[0](1)\n\n\n\ny = x\n"
    assert relative_links(page) == ["b.md#c", "h i.png"]


@pytest.mark.parametrize("name", [n for n in find("README.md", "docs/*.md") if examples(read(n))])
def test_examples_run(name, tmp_path):
    (tmp_path / "page.py").write_text(examples(read(name)), "utf-8")
    variables = os.environ | {"MPLBACKEND": "agg", "PYTHONUTF8": "1"}
    result = subprocess.run(
        [sys.executable, "page.py"], cwd=tmp_path, env=variables, capture_output=True, timeout=200
    )
    assert result.returncode == 0, f"Line numbers are those of {name}:\n{result.stderr.decode()}"


@pytest.mark.parametrize(
    "name", find("*.md", "docs/*.md", "course/**/*.md", "course/**/*.ipynb", "notebooks/*.ipynb")
)
def test_links_resolve(name):
    for link in relative_links(prose(name)):
        file, _, anchor = link.partition("#")
        target = ((ROOT / name).parent / file).resolve() if file else ROOT / name
        assert target.exists(), f"{link} leads nowhere"
        if name.startswith("notebooks/"):
            assert target.is_relative_to(ROOT / "notebooks"), f"A student's copy lacks {link}"
        if anchor and target.suffix in (".md", ".ipynb"):
            headings = re.findall(r"^#+ (.*)", prose(str(target)), re.MULTILINE)
            assert slug(anchor) in map(slug, headings), f"{link} names no heading"


def test_the_manual_and_the_core_give_one_reading_order():
    files = [name.split("/")[-1][:-3] for name in find("femlite/core/[a-z]*.py")]
    in_manual = re.findall(r"^\| `(\w_\w+)\.py` \| (.*) \|$", read("docs/architecture.md"), re.M)
    in_core = re.findall(r"^(\w_\w+)  +(.*)$", read("femlite/core/__init__.py"), re.M)
    assert [name for name, _ in in_core] == files
    assert [(n, slug(idea)) for n, idea in in_manual] == [(n, slug(idea)) for n, idea in in_core]


def test_no_line_of_a_formula_begins_as_a_list_item_does():
    """Markdown would make a list of it, and the reader would see raw TeX."""
    for name in find("docs/*.md", "course/**/*.md", "course/**/*.ipynb", "notebooks/*.ipynb"):
        text = re.sub(r"(?s)```.*?```|`[^`]*`", "", prose(name))
        for _, formula in re.findall(r"(?s)(\$\$?)(.+?)\1", text):
            assert not re.search(r"\n *[-+*] ", formula), f"{name}: {formula}"
