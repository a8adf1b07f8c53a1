"""The guarded call of meshio, and the formats that are left to it."""

from __future__ import annotations

import contextlib
import io
import re
import sys
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
from numpy.typing import ArrayLike

from femlite.checks import InputError
from femlite.files.contents import (
    PERIODIC,
    Block,
    Contents,
    foreign,
    integers,
    note_skipped,
    numbers_of,
    plain_text,
)
from femlite.files.lists import MEDIT_HARMLESS
from femlite.files.vtk_cells import shape_of

Arrays = Mapping[str, ArrayLike]

# Where the formats keep the number of a cell's group, as meshio names it.
TAGS = (
    "gmsh:physical", "medit:ref", "su2:tag", "netgen:index",
    "CellEntityIds", "MaterialIDs", "name_to_read",
)  # fmt: skip
PARAVIEW = "In ParaView, apply Tetrahedralize, which makes triangles in 2D, and save it as .vtu."
_EXPORT = (
    'In Netgen, write mesh.Export("a.inp", "Abaqus Format") or, if there are quadrilaterals, '
    'mesh.Export("a.msh", "Gmsh2 Format").'
)
_FORMATS = {  # meshio's reader, and what to do if it fails
    ".vtu": ("vtu", PARAVIEW),
    ".vtk": ("vtk", PARAVIEW),
    ".xdmf": ("xdmf", "femlite reads a single grid only. " + PARAVIEW),
    ".meshb": ("medit", "Save it as text, in a .mesh file."),
    ".xml": ("dolfin", "Read the file from which it was converted, or save the mesh as .vtu."),
    ".vol": ("netgen", _EXPORT),
}
_LAGRANGE = {"curve": "line", "quadrilateral": "quad", "tetrahedron": "tetra"}


def parse(source: Path | bytes, suffix: str) -> tuple[meshio.Mesh, str]:
    """What meshio reads, and what it would have printed. However it fails, an InputError."""
    (reader, cure), printed, captured = _FORMATS[suffix], io.StringIO(), None
    with contextlib.ExitStack() as stack:
        if isinstance(source, bytes):  # numpy reads from real files only
            path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / f"copy{suffix}"
            path.write_bytes(source)
        else:
            path = source
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        if "ipykernel" in sys.modules:  # in a notebook meshio displays its warnings
            from IPython.utils.capture import capture_output

            captured = stack.enter_context(capture_output())
        stack.enter_context(contextlib.redirect_stdout(printed))
        stack.enter_context(contextlib.redirect_stderr(printed))
        try:
            raw = getattr(meshio, reader).read(str(path))
            tables = [raw.points, *(block.data for block in raw.cells)]
            if any(len(table) and np.ndim(table[0]) == 0 for table in tables):
                raise meshio.ReadError("incomplete points or cells")
        except ImportError as error:
            raise InputError(
                f"this format needs the package {error.name}. Install it with "
                f"`pip install {error.name}`, or export the mesh as a Gmsh .msh file."
            ) from error
        except (Exception, SystemExit) as error:
            detail = f"{type(error).__name__}: {error}".splitlines()[0][:200].rstrip(": .")
            raise InputError(
                f"meshio, which reads {suffix} files for femlite, stopped with {detail}. Unless "
                f"the file is cut short or not in {reader} format, it has something that meshio "
                f"cannot read. {cure}"
            ) from error
    displayed = [str(output.data) for output in captured.outputs] if captured else []
    return raw, " ".join([printed.getvalue(), *displayed])


def parse_xml(data: bytes, suffix: str) -> ElementTree.Element:
    """The root of an XML file."""
    try:
        return ElementTree.fromstring(data.lstrip())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(
            f"it is cut short, or not in {_FORMATS[suffix][0]} format, which is XML ({error}). "
            "Copy or export the file again."
        ) from error


def from_meshio(raw: meshio.Mesh, notes: list[str], announced: int = 0) -> Contents:
    """What meshio has read, which must be all the `announced` cells."""
    if (found := sum(map(len, raw.cells))) < announced:
        raise InputError(
            f"{announced - found} of its {announced} cells are cut off, or of types that femlite "
            f"does not have, such as strips, polylines or voxels. {PARAVIEW}"
        )
    blocks = []
    for block in filter(len, raw.cells):
        shape = re.sub(r"^VTK_LAGRANGE_|\d+$", "", block.type).lower()
        if shape == "polyhedron":
            raise foreign(shape)
        if shape == "polygon":
            shape, _ = shape_of(7, block.data.shape[1])
        with numbers_of("its list of cells"):
            blocks.append(Block(_LAGRANGE.get(shape, shape), integers(block.data)))
    arrays = {
        name: np.concatenate([np.ravel(piece) for piece in pieces if len(piece)])
        for name, pieces in raw.cell_data.items()
        if any(map(len, pieces))
    }
    return tagged(raw.points, blocks, arrays, raw.point_data, notes)


def tagged(
    points: ArrayLike, blocks: list[Block], on_cells: Arrays, on_points: Arrays, notes: list[str]
) -> Contents:
    """Points and cells, in the groups that one of the arrays on them numbers."""
    sizes = [len(block.nodes) for block in blocks]
    arrays = {name: np.asarray(a) for name, a in on_cells.items() if np.size(a) == sum(sizes)}
    key = next((key for key in TAGS if key in arrays), "")
    contents = Contents(np.asarray(points, float))
    for block, tags in zip(blocks, np.split(arrays.get(key, np.zeros(0)), np.cumsum(sizes))):
        contents.add(block, tags)
    contents.name_by_nodes(on_points.get("medit:ref", ()))
    others = [repr(name) for name, values in arrays.items() if (values == values.round()).all()]
    if not key and others and any(block.dim == contents.dim - 1 for block in blocks):
        notes.append(
            f"its facets make no parts, for they are not tagged by an array that femlite knows. "
            f"If {' or '.join(others)} holds their tags, rename it to 'CellEntityIds'."
        )
    sets = [repr(name) for name, values in on_points.items() if _numbers_sets(name, values)]
    if sets and not contents.node_groups and all(b.dim != contents.dim - 1 for b in blocks):
        notes.append(
            f"sets of nodes make no parts in this format. If {' or '.join(sets)} marks parts of "
            "the boundary, name them with mesh.mark, or save the mesh as .inp."
        )
    if (arrays.get("vtkGhostType", np.zeros(0)) >= 32).any():
        note_skipped(["vtkGhostType, which hides some cells"], notes)
    return contents


def _numbers_sets(name: str, values: ArrayLike) -> bool:
    """Whether an array on the points has a few whole numbers, and is not a program's own."""
    values = np.asarray(values)
    is_whole = values.dtype.kind in "iu" and not re.match("vtk|gmsh:|medit:", name)
    return is_whole and 1 < len(np.unique(values)) <= len(values) / 2


def read_xdmf(path: Path, data: bytes, notes: list[str]) -> Contents:
    """A single grid, whose numbers are in the file or beside it."""
    root = parse_xml(data, ".xdmf")
    items = list(root.iter("DataItem"))
    if any(item.get("Format", "XML") != "XML" for item in items):
        return from_meshio(parse(path, ".xdmf")[0], notes)
    for item in items:  # text, of which this keeps every digit
        item.attrib |= {"Format": "XML", "Precision": "8"}
    return from_meshio(parse(ElementTree.tostring(root), ".xdmf")[0], notes)


def read_meshb(data: bytes, notes: list[str]) -> Contents:
    """Medit's binary file. meshio passes over what it does not know, but prints its name."""
    raw, printed = parse(data, ".meshb")
    skipped = re.findall(r"Gmf(\w+) type", printed)
    note_skipped((name for name in skipped if not MEDIT_HARMLESS.fullmatch(name)), notes)
    if "End-of-file" in printed:
        notes.append("it has no End, so it may be cut short and lack cells or parts.")
    return from_meshio(raw, notes)


def read_netgen(data: bytes, notes: list[str]) -> Contents:
    """A .vol file in the layout of earlier Netgens, which meshio writes too."""
    if new := re.search(rb"(face|edge)descriptors|edgesegmentsgi3|curvedelements", data):
        raise InputError(
            f"it is in the layout of a recent Netgen, with {new[0].decode()}, which femlite does "
            f"not read. {_EXPORT}"
        )
    raw, _ = parse(plain_text(data), ".vol")
    if raw.info and raw.info.get("netgen:identifications") is not None:
        notes.append(PERIODIC)
    contents = from_meshio(raw, notes)
    facets = contents.dim - 1
    if names := [f"{n} for {name!r}" for name, (n, dim) in raw.field_data.items() if dim == facets]:
        notes.append(f"its parts go by their numbers, not their bcnames: {', '.join(names)}.")
    return contents


def read_dolfin(path: Path, data: bytes, notes: list[str]) -> Contents:
    """A mesh of legacy FEniCS, with the tags of facets in its <domains>."""
    root = parse_xml(data, ".xml")
    contents = from_meshio(parse(data, ".xml")[0], notes)
    with numbers_of("its <mesh>"):
        (cells,) = contents.blocks
        for name, count in (("vertices", len(contents.points)), ("cells", len(cells.nodes))):
            if len({row.get("index") for row in root.iterfind(f".//{name}/*")}) != count:
                raise ValueError(f"some {name} are missing")
        facets, tags = [], []
        for row in root.iterfind(f".//domains/*[@dim='{cells.dim - 1}']/value"):
            cell, k, tag = (int(row.get(a, "")) for a in ("cell_index", "local_entity", "value"))
            facets.append(np.delete(np.sort(cells.nodes[cell]), k))  # opposite the kth lowest
            tags.append(tag if tag < 2**63 else 0)  # the largest size_t means no tag
        if facets:
            contents.add(Block("line" if cells.dim == 2 else "triangle", np.array(facets)), tags)
    nodes = [*root, *root.iterfind("mesh/*"), *root.iterfind("mesh/domains/*")]
    known = ("mesh", "vertices", "cells", "domains", "mesh_value_collection")
    skipped = [
        f"<{node.tag}>" for node in nodes if node.tag not in known and (len(node) or node.attrib)
    ]
    beside = path.with_name(f"{path.stem}_facet_region.xml")
    note_skipped(skipped + [f"the tags in {beside.name}"] * beside.exists(), notes)
    return contents
