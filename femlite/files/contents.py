"""What a mesh file holds, in one form for every format, and the guarded call of meshio."""

from __future__ import annotations

import codecs
import contextlib
import io
import sys
import tempfile
import unicodedata
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import meshio
import numpy as np
from numpy.typing import NDArray

from femlite.core.checks import InputError

Indices = NDArray[np.intp]

DAMAGED = "Copy or export the file again."

# Where the formats keep the number of a cell's group, as meshio names it.
_TAGS = (
    "gmsh:physical", "medit:ref", "su2:tag", "netgen:index",
    "CellEntityIds", "MaterialIDs", "name_to_read",
)  # fmt: skip


@dataclass
class Contents:
    """Points, blocks of cells of every dimension, and groups, all numbered as in the file."""

    points: NDArray[np.float64]
    blocks: list[meshio.CellBlock]
    groups: list[tuple[str, int, Indices]] = field(default_factory=list)  # name, block, its rows
    node_groups: dict[str, Indices] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # what the user should be warned of


def parse(source: Path | bytes, file_format: str) -> meshio.Mesh:
    """Run one of meshio's readers in silence; however it fails, the result is an InputError."""
    with contextlib.ExitStack() as stack:
        if isinstance(source, bytes):  # numpy reads from real files only
            path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "copy"
            path.write_bytes(source)
        else:
            path = source
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
        if "ipykernel" in sys.modules:  # in a notebook meshio displays its warnings instead
            from IPython.utils.capture import capture_output

            stack.enter_context(capture_output())
        try:
            raw = getattr(meshio, file_format).read(str(path))
            tables = [raw.points, *(block.data for block in raw.cells)]
            if any(len(table) and np.ndim(table[0]) == 0 for table in tables):
                raise meshio.ReadError("incomplete points or cells")
            return raw
        except ImportError as error:
            raise InputError(
                f"this format needs the package {error.name}. Install it with "
                f"`pip install {error.name}`, or export the mesh as a Gmsh .msh file."
            ) from error
        except (Exception, SystemExit) as error:
            detail = f"{type(error).__name__}: {error}".splitlines()[0][:200].rstrip(": ")
            raise InputError(
                f"it is cut short, damaged, or not in {file_format} format. {DAMAGED}\n"
                f"meshio stopped with {detail}"
            ) from error


def from_meshio(raw: meshio.Mesh) -> Contents:
    """Take the groups from meshio's named sets and numbered tags; 0 and -1 mean no group."""
    contents = Contents(raw.points, raw.cells, node_groups=dict(raw.point_sets))
    for name, blocks in raw.cell_sets.items():
        contents.groups += [(name, k, rows) for k, rows in enumerate(blocks) if rows is not None]
    key = next((key for key in _TAGS if key in raw.cell_data), None)
    for k, tags in enumerate(raw.cell_data.get(key, [])):
        contents.groups += [(str(tag), k, rows) for tag, rows in by_tag(tags).items()]
    facets = max((block.dim for block in raw.cells), default=0) - 1
    if not any(raw.cells[k].dim == facets for _, k, _ in contents.groups):
        references = by_tag(raw.point_data.get("medit:ref", np.zeros(0)))
        contents.node_groups |= {str(tag): nodes for tag, nodes in references.items()}
    return contents


def by_tag(tags: NDArray[np.number]) -> dict[int, Indices]:
    """The positions of each tag but 0 and -1."""
    return {int(t): np.flatnonzero(tags == t) for t in np.unique(tags) if t not in (0, -1)}


def plain_text(data: bytes) -> bytes:
    """Text as editors save it, without its byte-order mark, UTF-16 or Windows line ends."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    return data.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def group_name(data: bytes, notes: list[str]) -> str:
    """A group's name, with its accents composed as a keyboard types them."""
    try:
        name = data.decode()
    except UnicodeDecodeError:
        name = data.decode("cp1252", errors="replace")
        notes.append(
            f"the name {name!r} is not in UTF-8 and was read as Western European text. "
            "If it looks wrong, save the file as UTF-8."
        )
    return unicodedata.normalize("NFC", name.strip())
