"""Tables of results that display in a notebook and export to CSV and LaTeX."""

from __future__ import annotations

import csv
import html
import io
import os
import re
import unicodedata
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from types import MappingProxyType
from typing import Any

from femlite import atomic
from femlite.checks import InputError, warn

__all__ = ["Table"]

# Each word is a character and the name that LaTeX has for it in mathematics, with no package.
_NAMES = """
    αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda
    μmu νnu ξxi πpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega
    ΓGamma ΔDelta ∆Delta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ℓell
    ×times ·cdot ⋅cdot ÷div ±pm ∓mp ∘circ ○circ •bullet ●bullet ⊗otimes ⊕oplus ⊙odot ∧wedge
    ≤le ≥ge ⩽le ⩾ge ≪ll ≫gg ≈approx ≃simeq ∼sim ≅cong ≡equiv ≠ne ∝propto ⊥perp ⊤top ∥parallel
    ∈in ∉notin ⊂subset ⊆subseteq ⊃supset ∪cup ∩cap ∅emptyset ∀forall ∃exists ∞infty
    ∇nabla ∂partial √surd ∫int ∮oint ∑sum ∏prod ‖Vert ⟨langle ⟩rangle △triangle †dagger
    →to ←leftarrow ↔leftrightarrow ↦mapsto ⇒Rightarrow ⇔Leftrightarrow ↑uparrow ↓downarrow
    ↗nearrow ↘searrow ✓surd ✔surd ✗times ✘times ⋯cdots
"""
_MATHEMATICS = (
    {word[0]: "\\" + word[1:] for word in _NAMES.split()}
    | {"<": "<", ">": ">", "|": "|", "−": "-", "°": r"^\circ", "′": "'", "⁄": "/", "ο": "o"}
    | {"ᵧ": "_y"}  # Unicode has no subscript y, and this gamma stands in for it
)
_TEXT = (
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"[": "{[}", "*": "{*}"}  # at the start of a row these would be options of the \\ before it
    | {"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "§": r"\S{}"}
    | {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "æ": r"\ae{}", "œ": r"\oe{}"}
)
_ACCENTS = {  # combining marks, on a letter and in mathematics
    "\u0300": ("`", "grave"), "\u0301": ("'", "acute"), "\u0302": ("^", "hat"),
    "\u0303": ("~", "tilde"), "\u0304": ("=", "bar"), "\u0305": ("=", "bar"),
    "\u0306": ("u", "breve"), "\u0307": (".", "dot"), "\u0308": ('"', "ddot"),
    "\u030a": ("r", "mathring"), "\u030c": ("v", "check"), "\u0327": ("c", "underline"),
}  # fmt: skip


class Table:
    """Named columns of equal length: `Table({"h": [0.5, 0.25], "error": [0.1, 0.025]})`.

    `formats` gives a column a format such as ".2e"; other floats show four significant digits.
    None is an empty entry. `table["h"]` is a column, as a list of its unrounded values.
    """

    def __init__(
        self,
        columns: Mapping[str, Iterable[Any]],
        formats: Mapping[str, str] | None = None,
        title: str = "",
    ) -> None:
        if not hasattr(columns, "items") or not all(
            isinstance(column, Iterable) and not isinstance(column, str)
            for _, column in columns.items()
        ):
            raise InputError('A table is made of named lists, such as {"h": [0.5, 0.25]}.')
        self._columns = {str(name): tuple(column) for name, column in columns.items()}
        self._formats = dict(formats or {})
        self.title = str(title)
        lengths = {name: len(column) for name, column in self._columns.items()}
        if len(set(lengths.values())) > 1:
            raise InputError(f"The columns differ in length, {lengths}; fill the gaps with None.")
        for name, spec in self._formats.items():
            if name not in self._columns:
                raise InputError(
                    f"There is a format for {name!r}, but the columns are {[*lengths]}."
                )
            try:
                self._shown(name)
            except (ValueError, TypeError) as error:
                raise InputError(
                    f"The format {spec!r} does not fit column {name!r}; try '.3e' or '.2f'."
                ) from error

    @property
    def columns(self) -> Mapping[str, tuple[Any, ...]]:
        """The unrounded values, by the name of their column."""
        return MappingProxyType(self._columns)

    def __getitem__(self, name: str) -> list[Any]:
        if name not in self._columns:
            raise KeyError(f"No column {name!r}; the columns are {list(self._columns)}.")
        return list(self._columns[name])

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __len__(self) -> int:
        """The number of rows."""
        return max(map(len, self._columns.values()), default=0)

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """The table as CSV, with every digit of its numbers; also written to `path`, if given."""
        text = "".join(map(_csv_row, [self._columns, *zip(*self._columns.values(), strict=True)]))
        if path is not None:  # Excel takes a file for UTF-8 only if it has a byte-order mark
            atomic.write(path, text if text.isascii() else "\ufeff" + text)
        return text

    def to_latex(self, path: str | os.PathLike[str] | None = None) -> str:
        """The table as displayed, as a `tabular` that needs no package; also written to `path`."""
        columns = [
            [_latex(name), *map(_latex_entry, values, self._shown(name))]
            for name, values in self._columns.items()
        ]
        rows = [" & ".join(row) + r" \\" for row in zip(*columns, strict=True)]
        alignment = "".join("l" if self._is_text(name) else "r" for name in self._columns)
        lines = [f"% {line}" for line in self.title.splitlines()]
        lines += [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", *rows[:1], r"\hline", *rows[1:]]
        text = "\n".join([*lines, r"\hline", r"\end{tabular}", ""])
        if others := " ".join(sorted({c for row in rows for c in row if not c.isascii()})):
            warn(f"pdfLaTeX may need a package for {others}, or else use XeLaTeX or LuaLaTeX.")
        if path is not None:
            atomic.write(path, text)
        return text

    def __repr__(self) -> str:
        columns = []
        for name in self._columns:
            entries = [name, *self._shown(name)]
            pad = str.ljust if self._is_text(name) else str.rjust
            width = max(map(len, entries))
            columns.append([pad(entry, width) for entry in entries])
        rows = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
        return "\n".join([self.title, *rows] if self.title else rows)

    def _repr_html_(self) -> str:
        def cell(tag: str, name: str, entry: str) -> str:
            side = "left" if self._is_text(name) else "right"
            return f'<{tag} style="text-align: {side}">{html.escape(entry)}</{tag}>'

        head = "".join(cell("th", name, name) for name in self._columns)
        columns = [[cell("td", name, e) for e in self._shown(name)] for name in self._columns]
        body = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
        title = f"<p><b>{html.escape(self.title)}</b></p>" if self.title else ""
        return (
            f'<div class="tex2jax_ignore mathjax_ignore">{title}'
            f'<table style="margin-left: 0"><thead><tr>{head}</tr></thead>'
            f"<tbody>{body}</tbody></table></div>"
        )

    def _is_text(self, name: str) -> bool:
        return next((isinstance(v, str) for v in self._columns[name] if v is not None), False)

    def _shown(self, name: str) -> list[str]:
        return [_format(value, self._formats.get(name)) for value in self._columns[name]]


def _format(value: Any, spec: str | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if spec is None:
        spec = ".4g" if isinstance(value, Real) and not isinstance(value, Integral) else ""
    text = spec.format(value) if "{" in spec else format(value, spec)
    return re.sub(r"^-(?=0\.?0*(e\+00|%)?$)", "", text)  # round-off decides the sign of -0.000


def _csv_row(values: Iterable[Any]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerow(map(_csv_entry, values))  # only with \r\n does it quote both
    return buffer.getvalue().removesuffix("\r\n") + "\n"


def _csv_entry(value: Any) -> str:
    """A number in full, or text that a spreadsheet will not run as a formula."""
    text = "" if value is None else str(value)
    formula = not isinstance(value, Real) and text.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + text if formula else text


def _latex_entry(value: Any, shown: str) -> str:
    number = re.fullmatch(r"([-+]?[\d.]+)(?:e([-+]\d+))?", shown)
    if isinstance(value, str) or number is None:
        return _latex(shown)
    digits, exponent = number.groups()
    return rf"${digits} \times 10^{{{int(exponent)}}}$" if exponent else f"${digits}$"


def _latex(text: str) -> str:
    """Text in ASCII that LaTeX prints as it is. A character that LaTeX lacks is kept."""
    letters = re.findall(r"(?s).[\u0300-\u036f]*", unicodedata.normalize("NFC", text))
    return "".join(map(_letter, letters))


def _letter(letter: str) -> str:
    """One character, with its accents."""
    if letter in _MATHEMATICS:
        return f"${_MATHEMATICS[letter]}$"
    if letter in _TEXT or letter.isascii():
        return _TEXT.get(letter, letter if letter.isprintable() else " ")
    *base, mark = list(unicodedata.normalize("NFD", letter))
    if base and mark in _ACCENTS and (inner := _latex("".join(base))).isascii():
        on_letter, in_mathematics = _ACCENTS[mark]
        if inner.startswith("$"):
            return f"$\\{in_mathematics}{{{inner.strip('$')}}}$"
        return f"\\{on_letter}{{{inner}}}"
    plain = unicodedata.normalize("NFKC", letter)  # ₕ is h, ℝ is R, and ½ is 1⁄2
    level = {"<sub>": "_", "<super>": "^"}.get(unicodedata.decomposition(letter[0]).split(" ")[0])
    if level and (plain.isascii() or plain in _MATHEMATICS):
        return f"${level}{_MATHEMATICS.get(plain, plain)}$"
    return letter if plain == letter else _latex(plain)
