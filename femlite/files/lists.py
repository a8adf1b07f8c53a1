"""Medit's and SU2's text files, which are both a few keywords, each with a list of numbers.

meshio knows neither's cells of higher order, and loses Medit's digits and SU2's names.
"""

from __future__ import annotations

import re

import numpy as np

from femlite.checks import InputError
from femlite.files.contents import (
    PERIODIC,
    SHAPES,
    Block,
    Contents,
    Points,
    blocks_of,
    count_from_zero,
    damaged,
    foreign,
    group_name,
    integers,
    note_skipped,
    numbers_of,
    plain_text,
)
from femlite.files.gmsh import SIZES
from femlite.files.vtk_cells import shape_of

_MEDIT_SHAPES = {
    "Edges": "line", "Triangles": "triangle", "Quadrilaterals": "quad", "Tetrahedra": "tetra",
    "Prisms": "prism", "Pyramids": "pyramid", "Hexahedra": "hexahedron", "Hexaedra": "hexahedron",
}  # fmt: skip
# These tie the mesh to its geometry, or steer a mesher.
MEDIT_HARMLESS = re.compile(
    r"MeshVersionFormatted|End|Corners|Ridges|(Required|Normal|Tangent|SubDomain|SolAt)\w*"
    r"|\w+OnGeometr\w+|\w+OnSupport\w+|AngleOfCornerBound|MaximalAngleOfCorner|hVertices|BoundingBox"
)


def read_medit(data: bytes, notes: list[str]) -> Contents:
    """The contents of a .mesh file. Its references number the groups."""
    text = plain_text(data).decode(errors="replace")
    prose = r'(Identifier\w*|Geometry|MeshSupportOfVertices)\s+("[^"]*"|.*)|"[^"]*"|#.*'
    text = re.sub(r"(?<=[\d.])[dD](?=[-+]\d)", "e", re.sub(prose, "", text))  # Fortran's 1D-3
    _, *pieces = re.split(r"(?i)(?<!\S)(?!nan\b|inf\b)([a-z]\w*)(?!\S)", text)
    keywords = pieces[::2]
    if "Dimension" not in keywords or keywords.count("Vertices") != 1:
        raise InputError(
            "it is cut short, or not in medit format, which has a Dimension and one list of "
            "Vertices. MFEM and Netgen also use the ending .mesh: export .vtk or .inp from them."
        )
    with numbers_of("Dimension"):
        dim = int(pieces[2 * keywords.index("Dimension") + 1])
    with numbers_of("Vertices"):
        count, *words = pieces[2 * keywords.index("Vertices") + 1].split()
        table = _table(words, int(count), dim + 1)
        contents, references = Contents(table[:, :dim]), integers(table[:, dim])

    skipped = []
    for keyword, body in zip(keywords, pieces[1::2]):
        if shape := _MEDIT_SHAPES.get(re.sub(r"[PQ]\d+$", "", keyword)):
            with numbers_of(keyword):
                _medit_cells(contents, shape, body)
        elif keyword not in ("Dimension", "Vertices") and not MEDIT_HARMLESS.fullmatch(keyword):
            skipped.append(keyword)
    note_skipped(skipped, notes)
    contents.name_by_nodes(references)
    return count_from_zero(contents, notes)


def _table(words: list[str], count: int, width: int) -> Points:
    if len(words) != count * width:
        raise ValueError(f"{len(words)} numbers do not make {count} rows of {width}")
    return np.array(words, float).reshape(count, width)


def _medit_cells(contents: Contents, shape: str, body: str) -> None:
    count, *words = body.split()
    if int(count) == len(words) == 0:
        return
    # Gmsh lists quadrilaterals of every order under one keyword, so a row tells its own length.
    width = len(body.strip().rpartition("\n")[2].split())
    if shape in SHAPES and (len(words) != int(count) * width or (shape, width - 1) not in SIZES):
        width = SHAPES[shape][1] + 1
    table = integers(_table(words, int(count), width))
    contents.add(Block(shape, table[:, :-1] - 1), table[:, -1])


def read_su2(data: bytes, notes: list[str]) -> Contents:
    """The contents of a file with one zone. Its markers name the groups."""
    text = re.sub(rb"(?m)^[ \t]*%.*", b"", plain_text(data))
    _, *pieces = re.split(rb"(?m)^[ \t]*([A-Za-z]\w*)[ \t]*=", text)
    keywords = [keyword.decode() for keyword in pieces[::2]]
    if any(keywords.count(keyword) != 1 for keyword in ("NDIME", "NELEM", "NPOIN")):
        raise InputError(
            "it is cut short, has several zones, or is not in SU2 format: it must have NDIME, "
            "NELEM and NPOIN, each once. Save each zone to a file of its own."
        )
    if "SEND_TO" in keywords:
        raise InputError(
            "it has a SEND_RECEIVE marker, so it is one partition of a mesh, or has periodic "
            "ghost cells. Read the file from which SU2 made it."
        )
    with numbers_of("NDIME"):
        dim = int(pieces[2 * keywords.index("NDIME") + 1].replace(b"%", b" ").split()[0])
        contents = Contents(np.zeros((0, dim)))

    name, skipped = "", []
    for keyword, body in zip(keywords, pieces[1::2]):
        value, *lines = body.split(b"\n")
        value = re.split(rb"\s%" if keyword == "MARKER_TAG" else b"%", value)[0]
        rows = [row for line in lines if (row := line.partition(b"%")[0].split())]
        with numbers_of(keyword):
            if keyword in ("NPOIN", "NELEM", "MARKER_ELEMS") and int(value.split()[0]) != len(rows):
                raise damaged(f"{keyword} announces {int(value.split()[0])} but has {len(rows)}")
            if keyword == "NPOIN":
                contents.points = np.array([row[:dim] for row in rows], float).reshape(-1, dim)
            elif keyword == "NELEM":
                contents.blocks += blocks_of(_su2_cell(row, numbered=True) for row in rows)
            elif keyword == "MARKER_TAG":
                name = group_name(value, notes)
            elif keyword == "MARKER_ELEMS":
                blocks = blocks_of(_su2_cell(row, numbered=False) for row in rows)
                contents.blocks += blocks
                contents.groups += [(name, block) for block in blocks]
            elif keyword == "NMARK" and int(value) > keywords.count("MARKER_ELEMS"):
                notes.append(f"it lacks some of its {int(value)} markers, so it may be cut short.")
            elif keyword == "NPERIODIC" and int(value) > 1:  # the first is the identity
                notes.append(PERIODIC)
            elif not re.fullmatch(
                r"NDIME|NMARK|[NI]ZONE|N?PERIODIC\w*|FFD_\w+|AO[AS]_\w+", keyword
            ):
                skipped.append(keyword)
    note_skipped(skipped, notes)
    return contents


def _su2_cell(row: list[bytes], numbered: bool) -> tuple[str, list[int]]:
    """A row has a VTK type, the nodes, and perhaps the cell's own number."""
    kind, *nodes = map(int, row)
    shape, count = shape_of(kind)
    if shape not in SHAPES:
        raise foreign(shape)
    if len(nodes) > count + 1:  # of order 3 or more, from Gmsh, which numbers all but facets
        count = len(nodes) - numbered
    if len(nodes) < count or (shape, count) not in SIZES:
        raise ValueError(f"a {shape} cannot have {len(nodes)} nodes")
    return shape, nodes[:count]
