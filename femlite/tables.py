"""Tables of results that display in a notebook and export to CSV and LaTeX."""

from __future__ import annotations

import csv
import html
import io
import os
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from types import MappingProxyType
from typing import Any

from femlite import atomic
from femlite.core.checks import InputError

__all__ = ["Table"]

_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta κkappa λlambda μmu νnu ξxi πpi ρrho "
    "σsigma τtau φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΠPi ΣSigma ΦPhi ΨPsi ΩOmega"
)
_SYMBOLS = "×times ·cdot ≤le ≥ge ≈approx ≠ne ±pm ∞infty ∇nabla ∂partial √surd →to ∈in ∫int ‖Vert"
_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {word[0]: f"$\\{word[1:]}$" for word in f"{_GREEK} {_SYMBOLS}".split()}
    | {character: f"$^{digit}$" for digit, character in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
    | {character: f"$_{digit}$" for digit, character in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "−": "$-$", "⁻": "$^-$", "\n": " ", "\r": " "}
    | {"[": "{[}", "*": "{*}"}  # at the start of a row these would be options of the \\ before it
)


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
        buffer = io.StringIO()
        rows = [self._columns, *zip(*self._columns.values(), strict=True)]
        csv.writer(buffer, lineterminator="\n").writerows(map(_csv_entry, row) for row in rows)
        text = buffer.getvalue()
        if path is not None:  # Excel takes a file for UTF-8 only if it has a byte-order mark
            atomic.write(path, text if text.isascii() else "\ufeff" + text)
        return text

    def to_latex(self, path: str | os.PathLike[str] | None = None) -> str:
        """The table as displayed, as a `tabular` that needs no package; also written to `path`."""
        columns = [
            [name.translate(_LATEX), *map(_latex_entry, values, self._shown(name))]
            for name, values in self._columns.items()
        ]
        rows = [" & ".join(row) + r" \\" for row in zip(*columns, strict=True)]
        alignment = "".join("l" if self._is_text(name) else "r" for name in self._columns)
        lines = [f"% {line}" for line in self.title.splitlines()]
        lines += [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", *rows[:1], r"\hline", *rows[1:]]
        text = "\n".join([*lines, r"\hline", r"\end{tabular}", ""])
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


def _csv_entry(value: Any) -> str:
    """A number in full, or text that a spreadsheet will not run as a formula."""
    text = "" if value is None else str(value)
    formula = not isinstance(value, Real) and text.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + text if formula else text


def _latex_entry(value: Any, shown: str) -> str:
    number = re.fullmatch(r"([-+]?[\d.]+)(?:e([-+]\d+))?", shown)
    if isinstance(value, str) or number is None:
        return shown.translate(_LATEX)
    digits, exponent = number.groups()
    return rf"${digits} \times 10^{{{int(exponent)}}}$" if exponent else f"${digits}$"
