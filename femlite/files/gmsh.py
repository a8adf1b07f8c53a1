"""Gmsh files. meshio reads the nodes and elements, and the physical groups are read here.

meshio keeps only the first group of an entity, confuses groups of different dimensions that share
a name, and refuses a "save all" file, where some entities have no group. It does none of this if
it is shown nothing but the nodes and the elements.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Callable

import numpy as np

from femlite.core.checks import InputError
from femlite.files.contents import DAMAGED, Contents, by_tag, group_name, parse, plain_text

_LARGEST_NODE_NUMBER = 50_000_000  # meshio makes an array as long as the largest number
_AGAIN = "Export it from Gmsh again, as version 4.1 or 2.2"


def is_gmsh(data: bytes) -> bool:
    """Whether the file starts as Gmsh's do, whatever its name."""
    return re.search(rb"\$MeshFormat|^\$NOD\s", plain_text(data[:65536])) is not None


def read_gmsh(data: bytes) -> Contents:
    """The contents of a file of version 2 or 4, text or binary."""
    header = re.search(rb"\$MeshFormat\s+([24])(\.\d)?\s+([01])\s+([48])", plain_text(data[:65536]))
    if header is None:
        raise InputError(f"its header is not that of Gmsh's formats 2 and 4. {_AGAIN}.")
    version = "2.2" if header[1] == b"2" else "4.1" if header[2] == b".1" else "4.0"
    binary, size = header[3] == b"1", int(header[4])
    sections = _sections(data if binary else plain_text(data), binary)
    if "PartitionedEntities" in sections:
        raise InputError(f"the mesh is partitioned. {_AGAIN}, without partitions.")

    notes: list[str] = []
    try:
        names = _names(sections.get("PhysicalNames", b"0"), notes)
        _check_nodes(sections["Nodes"], version, binary, size)
        entities = {}
        if version != "2.2" and "Entities" in sections:
            entities = _entities(_numbers(sections["Entities"], binary, size), version)
    except InputError:
        raise
    except (ValueError, IndexError, struct.error) as error:
        raise InputError(f"its groups or nodes are damaged. {DAMAGED}") from error

    start = f"{version} {binary:d} {size}\n".encode() + (struct.pack("i", 1) + b"\n") * binary
    kept = {"MeshFormat": start, "Nodes": sections["Nodes"], "Elements": sections["Elements"]}
    raw = parse(
        b"".join(f"${k}\n".encode() + v + f"$End{k}\n".encode() for k, v in kept.items()), "gmsh"
    )
    if version == "2.2" and not binary:
        _check_element_lines(sections["Elements"], [block.data for block in raw.cells])

    # In version 2 an element carries its group; in version 4, the entity that has the groups.
    contents = Contents(raw.points, raw.cells, notes=notes)
    key = "gmsh:physical" if version == "2.2" else "gmsh:geometrical"
    for k, tags in enumerate(raw.cell_data.get(key, [])):
        dim = raw.cells[k].dim
        for tag, rows in by_tag(tags).items():
            for group in [tag] if version == "2.2" else entities.get((dim, tag), []):
                contents.groups.append((names.get((dim, group)) or str(group), k, rows))
    if names and not contents.groups:
        notes.append(
            "it names physical groups but puts no element in them, which is what Gmsh's "
            '"save all" does to version 2.2. Export it as version 4.1, or without "save all".'
        )
    return contents


def _sections(data: bytes, binary: bool) -> dict[str, bytes]:
    """What stands between each `$Name` and its `$EndName`."""
    if not binary:
        data = b"\n".join(filter(None, map(bytes.strip, data.split(b"\n"))))
    sections, position = {}, 0
    opening = re.compile(rb"\$(\w+)\r?\n")
    while start := opening.search(data, position):
        name = start[1].decode()
        end = data.find(b"$End" + start[1], start.end())
        if end < 0:
            raise InputError(f"it is cut short: its ${name} section has no end. {DAMAGED}")
        if name in sections and name in ("Nodes", "Elements"):
            raise InputError(f"it has two ${name} sections. {_AGAIN}, one mesh to a file.")
        sections[name], position = data[start.end() : end], end + len(b"$End" + start[1])
    if "ParametricNodes" in sections:
        raise _parametric()
    for name in ("Nodes", "Elements"):
        if name not in sections:
            raise InputError(
                f"it has no ${name} section: it is cut short, or was saved before meshing. "
                "In Gmsh, choose Mesh > 2D or 3D, then save the mesh."
            )
    return sections


def _names(section: bytes, notes: list[str]) -> dict[tuple[int, int], str]:
    """The names of the groups by (dimension, number), from lines such as `1 3 "inlet"`."""
    rows = [line.split(maxsplit=2) for line in section.strip().splitlines()[1:]]
    return {(int(d), int(n)): group_name(name.strip(b'"'), notes) for d, n, name in rows}


def _numbers(section: bytes, binary: bool, size: int) -> Callable[[str], int]:
    """A function that takes the section's next number: "i" an int, "n" a count, "d" a double."""
    position = 0
    word = re.compile(rb"\s*(\S*)")

    def take(kind: str) -> int:
        nonlocal position
        if binary:
            code = "=" + kind.replace("n", "Q" if size == 8 else "I")
            (value,) = struct.unpack_from(code, section, position)
            position += struct.calcsize(code)
        else:
            found = word.match(section, position)
            assert found is not None  # the pattern matches the empty string too
            value, position = (float if kind == "d" else int)(found[1]), found.end()
        return 0 if kind == "d" else value  # no coordinate is needed here

    return take


def _entities(take: Callable[[str], int], version: str) -> dict[tuple[int, int], list[int]]:
    """The groups of each geometrical entity, by (dimension, number)."""
    groups = {}
    for dim, count in enumerate([take("n") for _ in range(4)]):
        for _ in range(count):
            number = take("i")
            for _ in range(3 if dim == 0 and version == "4.1" else 6):  # its bounding box
                take("d")
            groups[dim, number] = [abs(take("i")) for _ in range(take("n"))]  # sign: orientation
            for _ in range(take("n") if dim > 0 else 0):  # the entities that bound it
                take("i")
    return groups


def _check_nodes(section: bytes, version: str, binary: bool, size: int) -> None:
    """Refuse the nodes that meshio would misread, or take a great deal of memory for."""
    smallest = largest = 1
    if version == "2.2":
        first, _, rest = section.partition(b"\n")
        count = int(first)
        if not binary and count:
            numbers = [int(word) for word in rest.split()[::4]]
            if len(numbers) != count:
                raise InputError(f"it announces {count} nodes but has {len(numbers)}. {DAMAGED}")
            smallest, largest = min(numbers), max(numbers)
    else:
        take = _numbers(section, binary, size)
        blocks, count = take("n"), take("n")
        if version == "4.1" and count:
            smallest, largest = take("n"), take("n")
            if sum(_block_size(take) for _ in range(blocks)) != count:
                raise InputError(f"it does not have the {count} nodes it announces. {DAMAGED}")
    if count == 0:
        raise InputError("it has no nodes. In Gmsh, choose Mesh > 2D or 3D, then save the mesh.")
    if count > len(section):
        raise InputError(f"it is too short for the {count} nodes it announces. {DAMAGED}")
    if smallest < 1 or largest > _LARGEST_NODE_NUMBER:
        raise InputError(
            f"its nodes are numbered from {smallest} to {largest}. "
            "Open it in Gmsh and save it again, which numbers them from 1."
        )


def _block_size(take: Callable[[str], int]) -> int:
    """Pass over one block of nodes of version 4.1."""
    _, _, parametric, count = map(take, "iiin")
    if parametric:
        raise _parametric()
    for kind in "nddd":
        for _ in range(count):
            take(kind)
    return count


def _check_element_lines(section: bytes, blocks: list[np.ndarray]) -> None:
    """meshio takes a line's last numbers for its nodes, and stops at the announced count."""
    lines = section.splitlines()[1:]
    widths = [block.shape[1] for block in blocks for _ in block]
    if len(lines) != len(widths):
        raise InputError(f"it announces {len(widths)} elements but has {len(lines)}. {DAMAGED}")
    for line, width in zip(lines, widths, strict=True):
        words = line.split()
        if len(words) != 3 + int(words[2]) + width:
            raise InputError(f"element {int(words[0])} does not list {width} nodes. {DAMAGED}")


def _parametric() -> InputError:
    return InputError(f'its nodes are parametric. {_AGAIN}, without "save parametric coordinates".')
