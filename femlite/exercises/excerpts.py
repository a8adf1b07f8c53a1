"""A few lines of the core, read from its source, for the lessons to show."""

import ast
import html
import textwrap
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from pygments.lexers import PythonLexer
from pygments.token import STANDARD_TYPES

from femlite.checks import choose

# Lessons ask by name, so students' copies keep working when the code moves. Never drop a name.
# Each has its file and definition and, for a part of that, words of its first and last lines.
EXCERPTS = {
    "complex step": ("a_cells", "jacobian"),
    "rules": ("b_quadrature", "RULES"),
    "jacobian": ("d_points", "Points.jacobian"),
    "cell map": ("d_points", "Points.x"),
    "radius": ("d_points", "Points.swept"),
    "basis": ("e_elements", "Element.__init__", "The inverse of this matrix", "np.linalg.inv"),
    "bubble": ("e_elements", "StressElement.components"),
    "turned bubble": ("e_elements", "StressElement._turned"),
    "simplex elements": ("f_catalogue", "_on_simplex"),
    "quadrilateral elements": ("f_catalogue", "_ON_QUAD"),
    "T12": ("f_catalogue", "T12"),
    "T15": ("f_catalogue", "T15"),
    "hoop strain": ("g_spaces", "Space.families.table", "slopes = element", "with_third_slope"),
    "assembly": ("j_assembly", "matrix"),
    "derivative": ("j_assembly", "Batch.D"),
    "boundary values": ("l_solve", "solution", "The first step", "x = system.start + step"),
    "newton": ("l_solve", "newton"),
    "stokes": ("m_equations", "stokes.form"),
    "convection": ("m_equations", "convection"),
    "navier-stokes": ("m_equations", "navier_stokes.weak_form"),
    "three fields": ("m_equations", "three_field.form"),
    "inf-sup": ("n_inf_sup", "inf_sup", "def left", "least_modes"),
    "stress inf-sup": ("n_inf_sup", "stress_inf_sup", "def left", "least_modes"),
    "I_h": ("o_recovery", "I_h"),
    "J_h": ("o_recovery", "J_h"),
}
_COLOURS = {"k": "keyword", "ow": "keyword", "nf": "def", "c1": "comment", "sd": "comment"}


@dataclass(frozen=True)
class Excerpt:
    """Lines of source, which show themselves under the name of their file."""

    file: str
    text: str

    def __repr__(self) -> str:
        return f"# {self.file}\n{self.text}"

    def _repr_html_(self) -> str:
        code = ""  # not by pygments' formatter, whose markup changes from release to release
        for token, text in PythonLexer().get_tokens(self.text):
            role, text = _COLOURS.get(STANDARD_TYPES[token]), html.escape(text, quote=False)
            style = f"color: var(--jp-mirror-editor-{role}-color)"  # JupyterLab's, in either theme
            code += f'<span style="{style}">{text}</span>' if role else text
        return (
            '<div class="femlite-excerpt" style="border-left: 3px solid #0072b2; padding: 0 1em">'
            f"<small>From <code>{html.escape(self.file)}</code></small>"
            f'<pre style="margin: 0.3em 0; white-space: pre-wrap">{code}</pre></div>'
        )


def _defines(node: ast.stmt, name: str) -> bool:
    targets = [*getattr(node, "targets", []), getattr(node, "target", node)]
    return any(name in (getattr(x, "id", None), getattr(x, "name", None)) for x in targets)


def excerpt(name: str) -> Excerpt:
    """The lines of the core that carry an idea, such as "stokes", "assembly" or "newton"."""
    module, definition, *ends = EXCERPTS[choose(name, EXCERPTS, "excerpt")]
    source = (files("femlite.core") / f"{module}.py").read_text("utf-8")
    node: Any = ast.parse(source)
    for part in definition.split("."):
        node = next(child for child in node.body if _defines(child, part))
    lines = source.splitlines()[node.lineno - 1 : node.end_lineno]
    if ends:
        lines = lines[next(k for k, line in enumerate(lines) if ends[0] in line) :]
        lines = lines[: 1 + next(k for k, line in enumerate(lines) if ends[1] in line)]
    return Excerpt(f"femlite/core/{module}.py", textwrap.dedent("\n".join(lines)))
