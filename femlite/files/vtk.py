"""VTK's files, .vtu and .vtk. meshio decodes a .vtu, and is kept from what it would misread."""

from __future__ import annotations

import base64
import re
from itertools import islice, pairwise
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from numpy.typing import ArrayLike

from femlite.checks import InputError
from femlite.files.borrowed import PARAVIEW, TAGS, from_meshio, parse, parse_xml, tagged
from femlite.files.contents import (
    Contents,
    Points,
    blocks_of,
    count_from_zero,
    damaged,
    integers,
    note_skipped,
    numbers_of,
    plain_text,
)
from femlite.files.vtk_cells import shape_of

_KEYWORDS = re.compile(
    rb"DATASET|POINTS|CELLS|OFFSETS|CONNECTIVITY|CELL_TYPES|\w*DATA|FIELD|INFORMATION|\w*NAMES?"
    rb"|\w*SCALARS|LOOKUP_TABLE|VECTORS|NORMALS|TENSORS|TEXTURE_COORDINATES|\w+_IDS|EDGE_FLAGS"
    rb"|ASCII|BINARY"
)
_CODES = {
    "float": "f4", "double": "f8", "char": "i1", "short": "i2", "int": "i4", "long": "i8",
    "int8": "i1", "int16": "i2", "int32": "i4", "int64": "i8", "vtkidtype": "i4",
}  # fmt: skip


def read_vtu(data: bytes, notes: list[str]) -> Contents:
    """All pieces of a file, joined where they have the same point. meshio keeps only the last."""
    head, _, appended = data.partition(b"<AppendedData")
    if appended and b"</AppendedData>" not in appended:
        raise damaged("it is cut short, for its AppendedData has no end")
    root = parse_xml(head + b"</VTKFile>" * bool(appended), ".vtu")
    if root.get("type") != "UnstructuredGrid":
        raise InputError(f"it holds no VTK UnstructuredGrid. {PARAVIEW}")
    if "LZ4" in root.get("compressor", ""):
        raise InputError("it is compressed with LZ4. Save it with ZLib, LZMA or no compression.")
    others = {node.tag for node in root.iterfind("*/*")} - {"Piece", "FieldData"}
    note_skipped((f"<{tag}>" for tag in sorted(others)), notes)

    whole, owners = Contents(np.zeros((0, 3))), np.zeros(0, int)
    for k, piece in enumerate(root.iterfind("*/Piece")):
        with numbers_of("a Piece"):
            if not (count := int(piece.get("NumberOfCells", ""))):
                continue
            part = from_meshio(parse(_alone(piece, root, appended), ".vtu")[0], notes, count)
            part.check_nodes()
            part.renumber(len(whole.points) + np.arange(len(part.points)))
            points = np.pad(part.points, [(0, 0), (0, 3 - part.points.shape[1])])
        whole.points, owners = np.vstack([whole.points, points]), np.r_[owners, [k] * len(points)]
        whole.blocks += part.blocks
        whole.groups += part.groups
        whole.node_groups = part.node_groups if k == 0 else {}
    if len(set(owners)) > 1:
        _, first, which = np.unique(whole.points, axis=0, return_index=True, return_inverse=True)
        twin = first[which.ravel()]
        whole.renumber(np.where(owners[twin] != owners, twin, np.arange(len(twin))))
    return whole


def _alone(piece: Element, root: Element, appended: bytes) -> bytes:
    """A file of this piece only, with its arrays inside it, and none that cannot hold tags."""
    starts = sorted(int(array.get("offset", 0)) for array in root.iter("DataArray"))
    opening, _, store = appended.rpartition(b"</AppendedData>")[0].partition(b"_")
    for section in piece:
        arrays = section.findall("DataArray")
        if section.tag == "CellData":
            arrays = [a for a in arrays if a.get("NumberOfComponents", "1") in ("", "1")]
        elif section.tag not in ("Points", "Cells"):
            arrays = [a for a in arrays if "Int" in a.get("type", "") or a.get("Name") in TAGS]
        section[:] = arrays
    for array in piece.iter("DataArray"):
        if array.get("format") == "appended":
            start = int(array.get("offset", ""))
            stored = store[start : next((end for end in starts if end > start), None)]
            array.text = (stored if b"base64" in opening else _encoded(stored, root)).decode()
            array.set("format", "binary")
        elif array.get("format", "ascii") == "ascii" and array.get("type") == "Float32":
            array.set("type", "Float64")  # which keeps every digit
    file = Element("VTKFile", root.attrib, version="1.0")  # meshio refuses later versions
    SubElement(file, "UnstructuredGrid").append(piece)
    return tostring(file)


def _encoded(raw: bytes, root: Element) -> bytes:
    """An array in base 64. A compressed one starts with its blocks' sizes, encoded apart."""
    size = 8 if root.get("header_type") == "UInt64" else 4
    big = root.get("byte_order") == "BigEndian"
    blocks = int.from_bytes(raw[:size], "big" if big else "little")
    cut = size * (3 + blocks) if root.get("compressor") else 0
    return base64.b64encode(raw[:cut]) + base64.b64encode(raw[cut:])


def read_vtk(data: bytes, notes: list[str]) -> Contents:
    """A legacy file. Each array of an unstructured grid is found by its heading.

    meshio fails on Gmsh's cells of high order, and on much that ParaView puts beside the mesh.
    """
    binary = re.match(rb"(?i).*\n.*\n\s*BINARY", data) is not None
    data = (data if binary else plain_text(data)) + b"\n"
    if re.search(rb"(?i)DATASET\s+POLYDATA", data):
        raise InputError(f"it holds POLYDATA, not a grid. {PARAVIEW}")
    if not re.search(rb"(?i)DATASET\s+UNSTRUCTURED_GRID", data):
        if not binary:  # "double" keeps every digit
            data = re.sub(rb"(?i)((POINTS|COORDINATES) +\d+ +)float", rb"\1double", data)
        return from_meshio(parse(data, ".vtk")[0], notes)

    def find(heading: str) -> re.Match[bytes] | None:
        return _heading(heading).search(data)

    points, listed, typed = map(
        find, [r"POINTS (\d+) (\w+)", r"CELLS (\d+) (\d+)", r"CELL_TYPES (\d+)"]
    )
    if not (points and listed and typed):
        raise damaged("it is cut short, for it lacks POINTS, CELLS or CELL_TYPES")
    # Keywords are in capitals. So may a field's name be, but two counts and a type follow it.
    body = data.split(b"\n", 2)[-1]
    keywords = re.findall(rb"\n([A-Z_]{4,})(?! \d+ \d+ [a-z])(?: [ -~]*)?(?=\n)", body)
    note_skipped((word.decode() for word in keywords if not _KEYWORDS.fullmatch(word)), notes)
    if keywords.count(b"POINTS") > 1 or keywords.count(b"CELLS") > 1:
        raise InputError("it has several lists of POINTS or CELLS. Save one grid to a file.")
    with numbers_of("POINTS"):
        coordinates = _array(points, 3 * int(points[1]), points[2], binary).reshape(-1, 3)
    with numbers_of("CELLS"):
        offsets, joined = find(r"OFFSETS (\w+)"), find(r"CONNECTIVITY (\w+)")
        if offsets and joined:  # since version 5.1
            ends = integers(_array(offsets, int(listed[1]), offsets[1], binary)).tolist()
            nodes = integers(_array(joined, int(listed[2]), joined[1], binary)).tolist()
            rows = [nodes[start:end] for start, end in pairwise(ends)]
        else:  # each cell starts with its length
            rest = iter(integers(_array(listed, int(listed[2]), b"int", binary)).tolist())
            rows = [list(islice(rest, length)) for length in rest]
        kinds = integers(_array(typed, int(typed[1]), b"int", binary)).tolist()
        blocks = blocks_of(
            (shape_of(kind, len(row))[0], [row[k] for k in (0, 1, 3, 2)] if kind == 8 else row)
            for kind, row in zip(kinds, rows, strict=True)  # type 8 is a pixel, listed row by row
        )

    arrays: dict[bytes, dict[str, ArrayLike]] = {b"CELL": {}, b"POINT": {}}
    _, *sections = _heading(r"(CELL|POINT)_DATA (\d+)").split(data[typed.end() :])
    for place, count, section in zip(sections[::3], sections[1::3], sections[2::3]):
        scalars = r"SCALARS (\S+) (\w+)(?:[\x20\t]+1)?(?: LOOKUP_TABLE \S+)?"
        heading = rf"(?:{scalars}|(\S+) 1 {int(count)} ([a-z]\w+))"  # or an array of a FIELD
        for found in _heading(heading).finditer(b"\n" + section):
            name, kind = (found[1] or found[3]).decode(errors="replace"), found[2] or found[4]
            is_whole = name in TAGS or re.search(rb"int|char|short|long", kind)
            if is_whole or (place.upper() == b"CELL" and kind.lower() in (b"float", b"double")):
                with numbers_of(f"the array {name!r}"):
                    values = _array(found, int(count), kind, binary)
                    arrays[place.upper()][name] = integers(values) if is_whole else values
    contents = tagged(coordinates, blocks, arrays[b"CELL"], arrays[b"POINT"], notes)
    return count_from_zero(contents, notes)


def _heading(pattern: str) -> re.Pattern[bytes]:
    """A line of its own, in any case and with any spaces."""
    return re.compile(rb"(?i)\n[ \t]*%b[ \t\r]*\n" % pattern.replace(" ", r"\s+").encode())


def _array(heading: re.Match[bytes], count: int, kind: bytes, binary: bool) -> Points:
    """The `count` numbers under a heading. Text keeps every digit, whatever its type."""
    if not binary:
        words = heading.string[heading.end() :].split(maxsplit=count)
        if words[count:] and re.match(rb"[-+.\d]+\s", words[count]):
            raise ValueError(f"it has more than {count} numbers")
        return np.array(words[:count], float).reshape(count)
    code = _CODES.get(re.sub("(un)?signed_|vtktypeu?", "", kind.decode().lower()))
    if code is None:
        raise ValueError(f"{kind.decode()} is no type of number")
    return np.frombuffer(heading.string, f">{code}", count, heading.end()).astype(float)
