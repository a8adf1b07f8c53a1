"""Sphinx settings. The source folder is the project's root, so relative links work as on disk."""

import os
import re
import sys
import textwrap
import tomllib
from pathlib import Path

from docutils import nodes
from sphinx import addnodes

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))  # for tools.site

project = "femlite"
author = "The femlite developers"
copyright = "The femlite developers, BSD-3-Clause"
release = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.githubpages",
    "sphinx.ext.mathjax",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",  # the site carries MathJax, so it needs no network
    "tools.site.pages",
]

# Only these are published. Solutions and assignments lie deeper in course/.
root_doc = "docs/index"
include_patterns = [
    "README.md",
    "docs/*.md",
    "notebooks/*.ipynb",
    "course/*.md",
    "course/demos/*.md",
    "femlite/core/*.py",
]
exclude_patterns = [".*", "**/.*", "build"]

nb_execution_mode = "off"
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]
myst_enable_extensions = ["amsmath", "colon_fence", "dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

autodoc_member_order = "bysource"
autodoc_default_options = {"members": True}
autodoc_typehints = "none"  # numpy's aliases expand to several lines each

html_theme = "sphinx_book_theme"
html_title = "femlite"
html_theme_options = {"navbar_persistent": []}  # or there are two search boxes
if repository := os.environ.get("GITHUB_REPOSITORY"):  # the workflow knows where the project lives
    address = f"https://github.com/{repository}"
    html_theme_options |= {"repository_url": address, "use_repository_button": True}
html_sourcelink_suffix = ""
html_static_path = ["static"]
html_css_files = ["site.css"]


def unlink_unpublished(app, doctree):
    """Make plain text of a link to a file or folder that exists but is not a page of the site.

    MyST would offer such a file as a download, and so publish any solution that a page mentions.
    """
    here = Path(app.env.doc2path(app.env.docname)).parent
    kinds = (addnodes.pending_xref, addnodes.download_reference)
    for link in list(doctree.findall(lambda node: isinstance(node, kinds))):
        if link.get("reftype") != "myst":
            continue
        target = link["reftarget"].partition("#")[0]
        if link.get("refdomain") == "doc":
            unpublished = target not in app.env.found_docs
        else:
            unpublished = bool(target) and (here / target).exists()
        if unpublished:
            link.replace_self(nodes.inline("", "", *link.children))


def escape(paragraph):
    """A docstring's paragraph as reStructuredText: `code` is code, and the rest is not markup."""
    if re.search(r"^( |>>>|- )|  .*\n", paragraph, re.MULTILINE):  # an example, a list or columns
        return ".. code-block:: text\n\n" + textwrap.indent(textwrap.dedent(paragraph), "   ")
    parts = re.split(r"`+([^`]+)`+", paragraph)
    parts[::2] = [re.sub(r"([^\w\s]|_)", r"\\\1", text) for text in parts[::2]]
    parts[1::2] = [rf"\ ``{code.strip()}``\ " for code in parts[1::2]]
    return "".join(parts)


def keep_docstring_plain(app, what, name, obj, options, lines):
    """Docstrings are written to be read in a notebook, where |K| and u*v are mathematics."""
    paragraphs = re.split(r"\n\s*\n", "\n".join(lines).strip("\n"))
    lines[:] = [*"\n\n".join(map(escape, paragraphs)).splitlines(), ""]


def drop_unused(app, failure):
    """MathJax comes in many builds, and the theme with maps for debugging. No page loads those."""
    static = Path(app.outdir) / "_static"
    for path in [*static.glob("mathjax/*.js"), *static.rglob("*.map")]:
        if path != static / app.config.mathjax_path:
            path.unlink()


def setup(app):
    app.connect("build-finished", drop_unused, priority=900)
    app.connect("autodoc-process-docstring", keep_docstring_plain)
    app.connect("doctree-read", unlink_unpublished, priority=100)
