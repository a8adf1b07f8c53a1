"""Tables, their exports, and the write that leaves an earlier file whole."""

import csv
import io
import os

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
