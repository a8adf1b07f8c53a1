"""Tables, their exports, and the write that leaves an earlier file whole."""

import csv
import html
import io
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from femlite import atomic
from femlite.tables import Table

TABLE = Table(
    {"pair": ["Q2/Q1", "T12"], "n": np.array([4, 16]), "β_h": [1 / 3, None], "e": [-2e-3, 0.5]},
    {"e": ".1e"},
    "Errors",
)


def test_text():
    assert repr(TABLE).splitlines() == [
        "Errors",
        "pair    n     β_h         e",
        "Q2/Q1   4  0.3333  -2.0e-03",
        "T12    16           5.0e-01",
    ]
    assert TABLE["n"] == [4, 16] and len(TABLE) == 2 and "e" in TABLE


def test_round_off_has_no_sign():
    assert repr(Table({"x": [-1e-17, -0.01]}, {"x": ".2f"})).split() == ["x", "0.00", "-0.01"]


def test_csv_keeps_every_digit(tmp_path):
    text = TABLE.to_csv(tmp_path / "résumé 1.csv")
    assert (tmp_path / "résumé 1.csv").read_text(encoding="utf-8-sig") == text
    first, second = csv.DictReader(io.StringIO(text))
    assert (float(first["β_h"]), first["e"], second["β_h"]) == (1 / 3, "-0.002", "")


def test_latex(tmp_path):
    lines = TABLE.to_latex(tmp_path / "table.tex").splitlines()
    assert (tmp_path / "table.tex").read_text().splitlines() == lines
    assert r"\begin{tabular}{lrrr}" in lines
    assert r"pair & n & $\beta$\_h & e \\" in lines
    assert r"Q2/Q1 & $4$ & $0.3333$ & $-2.0 \times 10^{-3}$ \\" in lines


def test_text_stays_text():
    table = Table({"=a": ["<b>, 5% & $x$", "@SUM(1)", r"[\input{x}"]}, title="<i>")
    assert "<b>, 5%" not in table._repr_html_() and "<i>" not in table._repr_html_()
    rows = [row[0] for row in csv.reader(io.StringIO(table.to_csv()))]
    assert rows[:3] == ["'=a", "<b>, 5% & $x$", "'@SUM(1)"]
    assert r"$<$b$>$, 5\% \& \$x\$ \\" in table.to_latex()
    assert r"{[}\textbackslash{}input\{x\} \\" in table.to_latex()


@pytest.mark.parametrize("text", ["a\r=1+1", "a\n=1+1", "a\r\n", 'a,"b"\r'])
def test_a_line_end_stays_inside_its_cell(text):
    written = Table({text: [text], "n": [1]}).to_csv()
    assert list(csv.reader(io.StringIO(written, newline=""))) == [[text, "n"], [text, "1"]]


SPELLED = {
    "‖uₕ‖₀": r"$\Vert$u$_h$$\Vert$$_0$",
    "σₓᵧ": r"$\sigma$$_x$$_y$",
    "Aᵀ 10⁻¹": "A$^T$ 10$^-$$^1$",
    "σ̂ γ̇ ũ": r"$\hat{\sigma}$ $\dot{\gamma}$ \~{u}",
    "Scha\u0308fer–Turek": r"Sch\"{a}fer--Turek",
    "½ µ…\t○": r"1$/$2 $\mu$... $\circ$",
}


@pytest.mark.parametrize("text", SPELLED)
def test_latex_spells_out_what_is_not_ascii(text):
    assert Table({"a": [text]}).to_latex().splitlines()[4] == SPELLED[text] + r" \\"


def test_latex_keeps_and_names_what_it_cannot_spell():
    with pytest.warns(UserWarning, match="pdfLaTeX.*水"):
        assert "水" in Table({"a": ["水"]}).to_latex()


def tables_of_the_lessons():
    """Each table that a lesson's stored output shows, as LaTeX."""
    for path in sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb")):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
        page = "".join("".join(data.get("text/html", "")) for data in shown)
        for table in re.findall(r'(?s)<table style="margin-left: 0"><thead>.*?</table>', page):
            rows = [re.findall(r"(?s)<t[hd] .*?>(.*?)</t", row) for row in table.split("<tr>")[1:]]
            columns = [[*map(html.unescape, column)] for column in zip(*rows)]
            yield Table({name: entries for name, *entries in columns}).to_latex()


def test_the_tables_of_the_lessons_need_no_package():
    tables = list(tables_of_the_lessons())
    assert len(tables) > 10 and all(map(str.isascii, tables))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_pdflatex_compiles_them(tmp_path):
    tables = [*tables_of_the_lessons(), TABLE.to_latex(), Table({"a": [*SPELLED]}).to_latex()]
    body = "\n".join([r"\documentclass{article}\begin{document}", *tables, r"\end{document}"])
    (tmp_path / "all.tex").write_text(body, "utf-8")
    run = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "all.tex"], cwd=tmp_path, capture_output=True
    )
    assert run.returncode == 0, run.stdout[-2000:]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (({"a": [1], "b": [1, 2]},), "differ in length"),
        (({"a": 1},), "named lists"),
        (([1, 2],), "named lists"),
        (({"a": [1.5]}, {"b": ".2f"}), "format for 'b'"),
        (({"a": [1.5]}, {"a": "d"}), "does not fit"),
    ],
)
def test_bad_tables(arguments, words):
    with pytest.raises(ValueError, match=words):
        Table(*arguments)


@pytest.mark.parametrize("failure", [OSError, KeyboardInterrupt])
def test_failed_write_leaves_the_earlier_file(tmp_path, failure):
    path = tmp_path / "table.csv"
    path.write_text("earlier")
    with pytest.raises(failure), atomic.replacing(path) as scratch:
        scratch.write_text("half of the")
        raise failure
    assert path.read_text() == "earlier" and os.listdir(tmp_path) == ["table.csv"]


def test_paths_that_cannot_be_written(tmp_path):
    with pytest.raises(FileNotFoundError, match="make it first"):
        TABLE.to_csv(tmp_path / "missing" / "table.csv")
    with pytest.raises(IsADirectoryError):
        TABLE.to_csv(tmp_path)
