"""Abaqus input files, reduced to the keywords and element names that meshio understands."""

from __future__ import annotations

import re

import numpy as np

from femlite.core.checks import InputError
from femlite.files.contents import DAMAGED, Contents, from_meshio, group_name, parse, plain_text

# An element's name is its physics, its number of nodes and its options: CPE4RH is a quadrilateral.
_PLANE = re.compile(r"(?:CPEG?|CPS|CAX|CGAX|DC2D|DCAX|AC2D|M3D|R3D|SFM3D|S)([34689])(?:[A-Z]\w*)?")
_SOLID = re.compile(r"[DAF]?C3D(\d+)[A-Z]*")
_KNOWN = {"3": "CPS3", "4": "CPS4", "6": "CPE6", "8": "S8R", "9": "S9R5"}


def read_abaqus(data: bytes) -> Contents:
    """The contents of a file with one part. Sets must list numbers, not other sets."""
    notes: list[str] = []
    keywords = _keywords(plain_text(data), notes)
    count = [keyword for keyword, _, _ in keywords].count
    if any(count(f"END {block}") < count(block) for block in ("PART", "ASSEMBLY")):
        raise InputError(f"it is cut short: a *Part or *Assembly has no end. {DAMAGED}")
    if count("INCLUDE"):
        raise InputError("it includes other files. Read the one with the mesh, or paste them in.")
    nodes = [line for keyword, _, lines in keywords if keyword == "NODE" for line in lines]
    if not nodes:
        raise InputError("it has no *Node section, so it is not an Abaqus mesh. Check its name.")
    if count("INSTANCE") > 1 or len({line.split(",")[0] for line in nodes}) < len(nodes):
        raise InputError(
            "it has several parts, or two nodes with one number. In Abaqus, write it with "
            '"Do not use parts and assemblies in input files".'
        )

    text = ["*NODE", *nodes]
    names: list[str] = []  # meshio gets a set's place in this list: a name may come twice
    whole_blocks: list[str | None] = []
    for keyword, options, lines in keywords:
        if keyword == "ELEMENT" and lines:
            text += [f"*ELEMENT, TYPE={_known_type(options.get('TYPE', ''))}", *lines]
            whole_blocks.append(options.get("ELSET"))
    for keyword, options, lines in keywords:
        if keyword in ("NSET", "ELSET") and lines and keyword in options:
            if not all(re.fullmatch(r"[\d,\s]+", line) for line in lines):
                notes.append(f"the set {options[keyword]!r} lists other sets, and is left out.")
                continue
            if "GENERATE" in options:
                lines = [_generated(line, len(data)) for line in lines]
            text += [f"*{keyword}, {keyword}={len(names)}", *lines]
            names.append(options[keyword])

    read = from_meshio(parse("\n".join(text).encode(), "abaqus"))
    for block in read.blocks:
        if block.type == "line3":  # Abaqus lists the middle node between the ends
            block.data = block.data[:, [0, 2, 1]]
    contents = Contents(read.points, read.blocks, notes=notes)
    contents.groups = [(names[int(place)], k, rows) for place, k, rows in read.groups]
    for k, name in enumerate(whole_blocks):
        if name:
            contents.groups.append((name, k, np.arange(len(read.blocks[k]))))
    for place, members in read.node_groups.items():
        name = names[int(place)]
        contents.node_groups[name] = np.union1d(contents.node_groups.get(name, members), members)
    return contents


def _keywords(data: bytes, notes: list[str]) -> list[tuple[str, dict[str, str], list[str]]]:
    """Each `*Keyword, option=value` with the lines of data under it."""
    keywords: list[tuple[str, dict[str, str], list[str]]] = []
    for line in map(bytes.strip, data.split(b"\n")):
        if line.startswith(b"**") or not line:
            continue
        if line.startswith(b"*"):
            keyword, *rest = group_name(line[1:], notes).split(",")
            pairs = [option.partition("=") for option in rest]
            options = {key.strip().upper(): value.strip(' "') for key, _, value in pairs}
            keywords.append((keyword.strip().upper(), options, []))
        elif keywords:
            keywords[-1][2].append(line.decode("ascii", errors="replace").rstrip(", "))
    return keywords


def _known_type(name: str) -> str:
    """The name under which meshio knows an element of this shape."""
    name = name.upper()
    if plane := _PLANE.fullmatch(name):
        return _KNOWN[plane[1]]
    return f"C3D{solid[1]}" if (solid := _SOLID.fullmatch(name)) else name


def _generated(line: str, most: int) -> str:
    """The numbers that `first, last[, step]` stands for."""
    try:
        first, last, step = [*map(int, line.split(",")), 1][:3]
        numbers = range(first, last + 1, step)
    except ValueError:
        numbers = range(0)
    if not numbers or numbers[most:]:
        raise InputError(f"the range {line!r} of one of its sets does not fit the mesh. {DAMAGED}")
    return ",".join(map(str, numbers))
