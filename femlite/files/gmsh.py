"""Gmsh's .msh files of versions 2 and 4, text or binary.

meshio cannot serve here. It keeps only the first group of an entity, and refuses "save all",
partitions, parametric nodes, incomplete cells, and binary nodes that are not numbered from 1.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured

from femlite.checks import InputError
from femlite.files.contents import (
    PERIODIC,
    Block,
    Contents,
    Indices,
    Points,
    by_tag,
    damaged,
    foreign,
    group_name,
    integers,
    note_skipped,
    numbers_of,
    plain_text,
)

Groups = dict[tuple[int, int], list[int]]  # of each entity, by its dimension and number
Run = tuple[int, Indices, dict[int, Indices]]  # a type, elements' nodes, and each group's rows

# Gmsh's element types, rising in order to 10, and the number of nodes at order p. The second line
# of a shape has the incomplete cells, with nodes on their edges only.
_FAMILIES = [
    ("line", [1, 8, 26, 27, 28, *range(62, 67)], lambda p: p + 1),
    ("triangle", [2, 9, 21, 23, 25, *range(42, 47)], lambda p: (p + 1) * (p + 2) // 2),
    ("triangle", [20, 22, 24, *range(52, 57)], lambda p: 3 * p),
    ("quad", [3, 10, 36, 37, 38, *range(47, 52)], lambda p: (p + 1) ** 2),
    ("quad", [16, 39, 40, 41, *range(57, 62)], lambda p: 4 * p),
    ("tetra", [4, 11, 29, 30, 31, *range(71, 76)], lambda p: (p + 1) * (p + 2) * (p + 3) // 6),
    ("tetra", [137, 32, 33, *range(79, 84)], lambda p: 6 * p - 2),
]
_TYPES = {15: ("vertex", 1)} | {
    number: (shape, count(order))
    for shape, numbers, count in _FAMILIES
    for order, number in enumerate(numbers, 11 - len(numbers))
}
SIZES = set(_TYPES.values())  # every (shape, number of nodes) that Gmsh writes, in any format
_FOREIGN = {
    "hexahedron": [5, 12, 17, *range(92, 106)],
    "prism": [6, 13, 18, 90, 91, *range(106, 118)],
    "pyramid": [7, 14, 19, *range(118, 132)],
}
_READ = re.compile("MeshFormat|PhysicalNames|(Partitioned)?Entities|(Parametric)?Nodes|Elements")
_HARMLESS = re.compile(
    "(Node|Element|ElementNode)Data|InterpolationScheme|Parametrizations|GhostElements|Comments?"
)
_AGAIN = "Export it from Gmsh again, as version 4.1 or 2.2"


def is_gmsh(data: bytes) -> bool:
    """Whether the file starts as Gmsh's do, whatever its name."""
    return re.search(rb"\$MeshFormat|^\s*\$NO[DE]\s", plain_text(data[:65536])) is not None


def read_gmsh(data: bytes, notes: list[str]) -> Contents:
    """The contents of a file. Its physical groups go by their names, or else their numbers."""
    header = re.search(
        rb"\$MeshFormat\s+(2(?:\.\d+)?|4(?:\.[01]0*)?)\s+([01])\s+([48])\s+(\0)?",
        plain_text(data[:65536]),
    )
    if header is None:
        raise InputError(f"its header is not that of Gmsh's versions 2, 4.0 and 4.1. {_AGAIN}.")
    version = float(header[1])
    order = "" if header[2] == b"0" else ">" if header[4] else "<"  # of the bytes in a number
    sections = _sections(data if order else _stripped(data), notes)

    def numbers(name: str) -> _Numbers:
        return _Numbers(sections[name], order, int(header[3]))

    with numbers_of("$PhysicalNames"):
        rows = [line.split(maxsplit=2) for line in sections.get("PhysicalNames", b"").splitlines()]
        names = {(int(d), int(n)): group_name(s.strip(b'"'), notes) for d, n, s in rows[1:]}
    groups: Groups = {}
    for name in ("Entities", "PartitionedEntities"):
        if version >= 4 and name in sections:
            with numbers_of(f"${name}"):
                groups |= _entities(numbers(name), version, name != "Entities")
    with numbers_of("$Nodes"):
        parametric = "Nodes" not in sections
        source = numbers("ParametricNodes" if parametric else "Nodes")
        table = _nodes(source, version) if version >= 4 else _old_nodes(source, parametric)
        labels, first, which = np.unique(
            integers(table[:, 0]), return_index=True, return_inverse=True
        )
    if not len(labels):
        raise InputError("it has no nodes. In Gmsh, choose Mesh > 2D or 3D, then save the mesh.")
    if not np.array_equal(table, table[first[which]], equal_nan=True):
        raise damaged("two of its nodes have one number")

    contents = Contents(table[:, 1:])
    with numbers_of("$Elements"):
        source = numbers("Elements")
        for kind, nodes, tags in (
            _elements(source, version, groups) if version >= 4 else _old_elements(source)
        ):
            if kind == 11:  # Gmsh has the last two edges of a tetrahedron the other way round
                nodes[:, 8:] = nodes[:, [9, 8]]
            found = np.searchsorted(labels, nodes) % len(labels)
            block = Block(_TYPES[kind][0], np.where(labels[found] == nodes, first[found], -1))
            contents.add(block)
            for tag, chosen in tags.items():
                name = names.get((block.dim, tag)) or str(tag)
                contents.groups.append((name, Block(block.shape, block.nodes[chosen])))
    facets = contents.dim - 1
    filled = {name for name, block in contents.groups if block.dim == facets}
    if names and not contents.groups:
        notes.append(
            "it names physical groups but puts no element in them, which is what Gmsh's "
            '"save all" does to version 2.2. Export it as version 4.1, or without "save all".'
        )
    elif empty := {name for (dim, _), name in names.items() if dim == facets} - filled - {""}:
        notes.append(f"the physical groups {sorted(empty)} have no facets, and are left out.")
    return contents


def _stripped(data: bytes) -> bytes:
    return b"\n".join(filter(None, map(bytes.strip, plain_text(data).split(b"\n"))))


def _sections(data: bytes, notes: list[str]) -> dict[str, bytes]:
    """What stands between each `$Name` and its `$EndName`."""
    sections: dict[str, bytes] = {}
    position, opening = 0, re.compile(rb"\$([A-Za-z][\w -]*)\r?\n")
    while start := opening.search(data, position):
        name, end = start[1].decode(), data.find(b"$End" + start[1], start.end())
        if name.startswith("End"):
            raise damaged(f"its ${name} has no start")
        if end < 0:
            raise damaged(f"it is cut short, for its ${name} section has no end")
        body, position = data[start.end() : end], end + len(b"$End" + start[1])
        if sections.setdefault(name, body) != body and _READ.fullmatch(name):
            raise InputError(f"it has two ${name} sections. {_AGAIN}, one mesh to a file.")
    if "Elements" not in sections or not sections.keys() & {"Nodes", "ParametricNodes"}:
        raise InputError(
            "it has no $Nodes or no $Elements section: it is cut short, or was saved before "
            "meshing. In Gmsh, choose Mesh > 2D or 3D, then save the mesh."
        )
    if sections.pop("Periodic", b"").strip(b"0\0\r\n"):
        notes.append(PERIODIC)
    unknown = (
        name for name in sections if not (_READ.fullmatch(name) or _HARMLESS.fullmatch(name))
    )
    note_skipped((f"the section ${name}" for name in unknown), notes)
    return sections


class _Numbers:
    """A section's numbers in turn. Their kinds are "i" for int, "n" for size_t, "d" for double."""

    def __init__(self, section: bytes, order: str, size: int) -> None:
        self.section, self.order, self.position = section, order, 0
        self.types = {"i": f"{order}i4", "n": f"{order}u{size}", "d": f"{order}f8"}
        self.words = np.array([] if order else section.split(), float)

    def table(self, count: int, kinds: str) -> Points:
        """The next `count` rows, each with a number for every letter of `kinds`."""
        row = np.dtype([("", self.types[kind]) for kind in kinds])
        start = self.position
        self.position += count * (row.itemsize if self.order else len(kinds))
        if not start <= self.position <= len(self.section if self.order else self.words):
            raise ValueError(f"it announces {count} entries that it does not have")
        if self.order:
            return structured_to_unstructured(np.frombuffer(self.section, row, count, start), float)
        return self.words[start : self.position].reshape(count, len(kinds))

    def take(self, kinds: str) -> list[int]:
        """The next few whole numbers."""
        return integers(self.table(1, kinds)[0]).tolist()

    def counted(self, kinds: str = "i") -> list[int]:
        """A list of whole numbers that starts with its length."""
        return integers(self.table(self.take("n")[0], kinds)).ravel().tolist()

    def first_line(self) -> int:
        """The count with which a section of version 2 starts, in text even if the rest is not."""
        line = self.section.partition(b"\n")[0]
        self.position = len(line) + 1 if self.order else 1
        return int(line)

    def finish(self) -> None:
        """Make sure that nothing is left."""
        if self.section[self.position :].strip() if self.order else len(self.words) > self.position:
            raise ValueError("it has more entries than it announces")


def _width(number: int) -> int:
    """The number of nodes of an element of this type."""
    if number not in _TYPES:
        raise foreign(next((k for k, v in _FOREIGN.items() if number in v), f"{number} in Gmsh"))
    return _TYPES[number][1]


# Version 4: nodes and elements come in blocks, one for each entity of the geometry.


def _entities(source: _Numbers, version: float, partitioned: bool) -> Groups:
    groups = {}
    if partitioned:
        source.take("n")
        source.counted("ii")  # the ghost entities
    for dim, count in enumerate(source.take("nnnn")):
        for _ in range(count):
            number, *parent = source.take("iii" if partitioned else "i")
            if partitioned:
                source.counted()
            source.table(3 if dim == 0 and version == 4.1 else 6, "d")  # its bounding box
            tags = [abs(tag) for tag in source.counted()]  # the sign is an orientation
            between_partitions = partitioned and parent[0] != dim
            groups[dim, number] = [] if between_partitions else tags
            if dim > 0:
                source.counted()  # the entities that bound it
    source.finish()
    return groups


def _nodes(source: _Numbers, version: float) -> Points:
    """Rows of (number, x, y, z)."""
    tables = [np.zeros((0, 4))]
    for _ in range(source.take("nnnn" if version == 4.1 else "nn")[0]):
        *entity, parametric, count = source.take("iiin")
        dim = entity[0 if version == 4.1 else 1]
        coordinates = "ddd" + "ddd"[:dim] * bool(parametric)
        if version == 4.1:
            table = np.hstack([source.table(count, "n"), source.table(count, coordinates)])
        else:
            table = source.table(count, "i" + coordinates)
        tables.append(table[:, :4])
    source.finish()
    return np.concatenate(tables)


def _elements(source: _Numbers, version: float, groups: Groups) -> Iterator[Run]:
    for _ in range(source.take("nnnn" if version == 4.1 else "nn")[0]):
        a, b, kind, count = source.take("iiin")
        table = source.table(count, ("n" if version == 4.1 else "i") * (1 + _width(kind)))
        tags = groups.get((a, b) if version == 4.1 else (b, a), [])
        if count:
            yield kind, integers(table[:, 1:]), dict.fromkeys(tags, np.arange(count))
    source.finish()


# Version 2: one list of nodes, and one of elements, each of which carries its group.


def _old_nodes(source: _Numbers, parametric: bool) -> Points:
    count, rows = source.first_line(), []
    for _ in range(count * parametric):
        rows.append(source.table(1, "iddd"))
        dim, _ = source.take("ii")
        source.table(dim % 3, "d")
    table = np.concatenate(rows) if rows else source.table(count, "iddd")
    source.finish()
    return table


def _old_elements(source: _Numbers) -> Iterator[Run]:
    count, rows = source.first_line(), []  # number, type, how many tags, the tags, the nodes
    if source.order:
        rest = len(source.section) - source.position
        words = np.frombuffer(source.section, source.types["i"], rest // 4, source.position)
        while len(words):  # runs of elements, under their type, their number and how many tags
            kind, length, tags = words[:3].tolist()
            width = 1 + max(tags, 0) + _width(kind)
            run, words = np.split(words[3:], [length * width])
            rows += [[n, kind, tags, *row] for n, *row in run.reshape(length, width).tolist()]
    else:
        rows = [list(map(int, line.split())) for line in source.section.splitlines()[1:]]
    if len(rows) != count:
        raise damaged(f"it announces {count} elements but has {len(rows)}")
    for row in rows:
        if row[2] < 0 or len(row) != 3 + row[2] + _width(row[1]):
            raise damaged(f"element {row[0]} does not list {_width(row[1])} nodes")
    for kind, group in groupby(rows, key=lambda row: row[1]):
        table = integers([[row[3] if row[2] else 0, *row[3 + row[2] :]] for row in group])
        yield kind, table[:, 1:], by_tag(table[:, 0])
