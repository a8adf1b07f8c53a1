"""Abaqus input files: the nodes, elements, sets and surfaces of each instance, in its place.

meshio cannot serve here. It knows no parts, instances or surfaces, and few element types.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from femlite.checks import InputError, check_cells
from femlite.files.contents import (
    Contents,
    Points,
    blocks_of,
    damaged,
    foreign,
    group_name,
    note_skipped,
    numbers_of,
    plain_text,
)
from femlite.files.gmsh import SIZES

# An element's name is its physics, its number of nodes and its options: CPE4RH is a quadrilateral.
_PLANE = r"(?:CPEG?|CPS|CG?AX|[DAFE]M?C2D|DCC2D|DCC?AX|ACAX|M3D|R3D|F3D|SFM3D|STRI|D?S)"
_ELEMENTS = {
    ("line", 2): r"(?:T[23]D|R[B]?[23]D|RAX|F2D|FAX|DC1D)2\D*|(?:B[23]|PIPE[23]|[SM]AX)[13]\D*",
    ("line", 3): r"(?:T[23]D|DC1D)3\D*|(?:B[23]|PIPE[23]|[SM]AX)2\D*",
    ("triangle", 3): _PLANE + r"3(?:\D\w*)?",
    ("triangle", 6): _PLANE + r"65?(?:\D\w*)?",
    ("quad", 4): _PLANE + r"4(?:\D\w*)?",
    ("quad", 8): _PLANE + r"8(?:\D\w*)?",
    ("quad", 9): _PLANE + r"9(?:\D\w*)?",
    ("tetra", 4): r"[A-Z]*C3D4\D*",
    ("tetra", 10): r"[A-Z]*C3D10\D*",
}
_NO_CELLS = re.compile(r"MASS|ROTARYI|HEATCAP|(SPRING|DASHPOT|CONN|GAP|DCOUP|JOINT)\w*")
_FACES: dict[str, list[tuple[int, ...]]] = {
    "triangle": [(0, 1), (1, 2), (2, 0)],
    "quad": [(0, 1), (1, 2), (2, 3), (3, 0)],
    "tetra": [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)],
}
# Keywords, without their spaces. Those that are applied, and in which turn:
_READ = {"SYSTEM": 0, "NODE": 0, "ELEMENT": 1, "NSET": 2, "ELSET": 2, "SURFACE": 3}
# Their options that are understood. Any other gets a warning.
_OPTIONS = {
    "NODE": "NSET SYSTEM INPUT",
    "ELEMENT": "TYPE ELSET INPUT",
    "NSET": "NSET ELSET GENERATE INSTANCE INTERNAL UNSORTED INPUT",
    "ELSET": "ELSET GENERATE INSTANCE INTERNAL UNSORTED INPUT",
    "SURFACE": "NAME TYPE INTERNAL TRIM COMBINE CROP INPUT",
    "INSTANCE": "NAME PART",
    "SYSTEM": "",
}
_NAMING = ("NSET", "ELSET", "NAME")  # the options that name a set or a surface
# Without these the mesh would surely be wrong:
_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT")
# These describe materials, loads, the analysis and its output. Any other gets a warning.
_HARMLESS = re.compile(
    r"HEADING|(END)?(PART|ASSEMBLY|INSTANCE|STEP|LOADCASE)|RESTART|MONITOR|FILEFORMAT|TIMEPOINTS"
    r"|\w*(SECTION|CONTROLS|OUTPUT|PRINT|FILE|MATERIAL|ELASTIC|PLASTIC|HARDENING)"
    r"|DENSITY|VISCOSITY|CONDUCTIVITY|SPECIFICHEAT|EXPANSION|PERMEABILITY|DAMPING|EOS|DEPVAR|CREEP"
    r"|DAMAGE\w+|\w*TESTDATA|ORIENTATION|HOURGLASSSTIFFNESS|PHYSICALCONSTANTS|AMPLITUDE|TRANSFORM"
    r"|STATIC|DYNAMIC|VISCO|FREQUENCY|BUCKLE|HEATTRANSFER|SOILS|GEOSTATIC|CFD|BULKVISCOSITY"
    r"|COUPLEDTEMPERATURE-DISPLACEMENT|STEADYSTATEDYNAMICS|\w+MASSSCALING|SURFACEINTERACTION"
    r"|SURFACEBEHAVIOR|FRICTION|BOUNDARY|(C|D|DS)(LOAD|FLUX)|S?(FILM|RADIATE)|TEMPERATURE|FIELD"
    r"|INITIALCONDITIONS|FLUIDBOUNDARY|(MOMENTUM|PRESSURE|TRANSPORT)EQUATIONSOLVER"
)


class _Card(NamedTuple):
    """A line `*Keyword, option=value` and the lines of data under it."""

    typed: str
    keyword: str  # in capitals and without spaces, as are the options' names
    options: dict[str, str]
    lines: list[str]


@dataclass
class _Scope:
    """An instance, or the model around the instances. Each has its own numbers and names."""

    name: str = ""
    numbered: dict[str, dict[int, int]] = field(default_factory=lambda: {"NSET": {}, "ELSET": {}})
    sets: dict[tuple[str, str], set[int]] = field(default_factory=dict)  # by keyword and NAME


def read_abaqus(data: bytes, notes: list[str]) -> Contents:
    """The contents of a file, with or without parts and an assembly."""
    cards = _cards(plain_text(data), notes)
    _check_keywords(cards, notes)
    parts, instances, outside = {}, [], []
    rest = iter(cards)
    for card in rest:
        if card.keyword == "PART":
            parts[card.options.get("NAME", "").upper()] = _until_end(card, rest)
        elif card.keyword == "INSTANCE":
            name, own = card.options.get("PART", "").upper(), _until_end(card, rest)
            if name not in parts and not own:
                raise InputError(f"an *Instance is of the part {name!r}, which is not in the file.")
            instances.append((card, parts.get(name, []) + own))
        else:
            outside.append(card)
    count = [card.keyword for card in cards].count
    if count("ENDASSEMBLY") < count("ASSEMBLY"):
        raise damaged("it is cut short, for its *Assembly has no end")
    if count("PART") > (len(parts) if instances else 1):
        raise InputError(
            "it has several parts of one name, or with no *Instance to place them. "
            "In Abaqus, write the input file of the whole model."
        )
    if not instances:
        outside = next(iter(parts.values()), []) + outside
    elif idle := parts.keys() - {card.options.get("PART", "").upper() for card, _ in instances}:
        notes.append(f"parts with no *Instance are left out: {', '.join(sorted(idle))}.")

    meshed = sum(any(card.keyword == "ELEMENT" for card in body) for _, body in instances)
    # A part's set goes by its own name, unless another instance or the assembly may have that too.
    taken = {c.options.get(k, "").upper() for c in outside if c.keyword in _READ for k in _NAMING}
    model = _Model(lambda name: meshed > 1 or name.upper() in taken)
    for card, body in instances:
        name, start = card.options.get("NAME", ""), len(model.points)
        model.instances[name.upper()] = model.read(body, name)
        with numbers_of(card.typed):
            model.points[start:] = _placed(np.reshape(model.points[start:], (-1, 3)), card)
        if meshed > 1:  # many instances of one part make much of a small file
            check_cells(len(model.cells))
    model.read(outside, "")
    return model.contents(notes)


def _cards(data: bytes, notes: list[str]) -> list[_Card]:
    # A keyword line that ends in a comma goes on, if the next line starts with an option.
    data = re.sub(rb"(?m)^[ \t]*\*\*.*\n?", b"", data)
    option = rb"\s*(?:[a-z][\w ]*=|(?:generate|internal|unsorted)\b)"
    data = re.sub(rb"(?i),[ \t]*\n(?=" + option + rb")\s*", b",", data)
    cards: list[_Card] = []
    for line in filter(None, map(bytes.strip, data.split(b"\n"))):
        if line.startswith(b"*"):
            typed, *rest = _fields(group_name(line, notes))
            pairs = [option.partition("=") for option in rest]
            keyword = _plain(typed[1:])
            options = {_option(keyword, key): value.strip().strip('"') for key, _, value in pairs}
            cards.append(_Card(typed, keyword, options, []))
        elif cards:
            cards[-1].lines.append(group_name(line, []))
    return cards


def _plain(word: str) -> str:
    return "".join(word.split()).upper()


def _option(keyword: str, typed: str) -> str:
    """An option's full name. Abaqus takes any beginning that no other option shares."""
    fitting = [name for name in _OPTIONS.get(keyword, "").split() if name.startswith(_plain(typed))]
    return fitting[0] if len(fitting) == 1 else _plain(typed)


def _fields(line: str) -> list[str]:
    """What stands between the commas of a line, of which those in quotes do not count."""
    return [word.strip() for word in re.findall(r'(?:"[^"]*"|[^,])+', line) if word.strip()]


def _floats(line: str) -> list[float]:
    """The numbers of a line. An empty place is zero, and Fortran writes 1e-3 as 1D-3."""
    words = line.rstrip(", \t").upper().replace("D", "E").split(",")
    return [float(word.strip() or 0) for word in words]


def _until_end(start: _Card, rest: Iterator[_Card]) -> list[_Card]:
    cards: list[_Card] = []
    for card in rest:
        if card.keyword == "END" + start.keyword:
            return cards
        cards.append(card)
    raise damaged(f"it is cut short, for its {start.typed} has no end")


def _check_keywords(cards: list[_Card], notes: list[str]) -> None:
    for card in cards:
        if card.keyword == "INCLUDE" or (card.keyword in _READ and "INPUT" in card.options):
            raise InputError(
                f"it includes other files, by {card.typed}, input=. "
                "Read the one with the mesh, or paste them in."
            )
        placeholder = card.keyword in (*_READ, "INSTANCE") and "<" in "".join(card.lines)
        if placeholder or card.keyword in _GENERATORS:
            keyword = "*Parameter" if placeholder else card.typed
            raise InputError(
                f"it makes or moves part of its mesh with {keyword}, which femlite does not "
                "apply. Import it into Abaqus/CAE, and write the input file from there."
            )
    if not any(card.keyword == "NODE" for card in cards):
        raise InputError("it has no *Node section, so it is not an Abaqus mesh. Check its name.")
    skipped = []
    for card in cards:
        if card.keyword in _OPTIONS:
            unknown = sorted(card.options.keys() - _OPTIONS[card.keyword].split())
            skipped += [f"the option {name} of {card.typed}" for name in unknown]
        elif not _HARMLESS.fullmatch(card.keyword):
            skipped.append(card.typed)
    note_skipped(skipped, notes)


def _unit(vector: Points) -> Points:
    if not 0 < (length := math.hypot(*vector)) < math.inf:
        raise ValueError("an axis has no direction")
    return vector / length


def _placed(points: Points, instance: _Card) -> Points:
    """The points moved by the instance's first line, then turned about the axis of its second."""
    for row in map(_floats, instance.lines):
        if len(row) <= 3:
            points = points + np.array([*row, 0, 0][:3])
        else:
            a, b, (degrees,) = np.split(np.array(row), [3, 6])
            turn = Rotation.from_rotvec(degrees * _unit(b - a), degrees=True).as_matrix()
            points = a + (points - a) @ turn.round(15).T  # so that a right angle is exact
    return points


def _system(lines: list[str]) -> tuple[Points, Points]:
    """The origin and axes of a *System, which gives a point on x and one in the x-y plane."""
    origin, *others = np.reshape([x for line in lines for x in _floats(line)] or [0] * 3, (-1, 3))
    x = others[0] - origin if others else np.array([1, 0, 0])
    z = _unit(np.cross(x, others[1] - origin)) if others[1:] else np.array([0, 0, 1])
    y = _unit(np.cross(z, x))
    return origin, np.array([np.cross(y, z), y, z])


def _coordinates(card: _Card) -> Points:
    points = np.reshape([[*_floats(line), 0, 0, 0][1:4] for line in card.lines], (-1, 3))
    system = card.options.get("SYSTEM", "R").upper()
    if system == "C":
        r, angle, z = points.T * [[1], [np.pi / 180], [1]]
        return np.column_stack([r * np.cos(angle), r * np.sin(angle), z])
    if system != "R":
        raise InputError(f"femlite does not apply *Node, system={system}. Give x, y and z.")
    return points


def _elements(card: _Card) -> Iterator[tuple[int, str, list[str]]]:
    """Each element's number, its shape, and its nodes as they are written."""
    name = card.options.get("TYPE", "").upper()
    kind = next((kind for kind, names in _ELEMENTS.items() if re.fullmatch(names, name)), None)
    if kind is None:
        raise foreign(name or "unknown, for an *Element has no type=")
    shape, count = kind
    rows: list[list[str]] = []
    goes_on = False
    for line in card.lines:
        if not goes_on:
            rows.append([])
        rows[-1] += filter(str.strip, line.split(","))
        missing = 1 + count - len(rows[-1])
        goes_on = missing > 0 or (missing < 0 and line.endswith(","))
    # Gmsh writes cells of order 3 and more under the name of the linear cell.
    if rows and (shape, len(rows[0]) - 1) in SIZES:
        count = len(rows[0]) - 1
    for number, *nodes in rows:
        if len(nodes) != count:
            raise damaged(f"element {int(number)} does not list {count} nodes")
        if kind == ("line", 3):  # Abaqus lists the middle node between the ends
            nodes = [nodes[0], nodes[2], nodes[1]]
        yield int(number), shape, nodes


class _Model:
    """All nodes and elements, each with its place in one list, and the names that they have."""

    def __init__(self, is_shared: Callable[[str], bool]) -> None:
        self.is_shared = is_shared
        self.points: list[Points] = []
        self.cells: list[tuple[str, list[int]]] = []
        self.instances: dict[str, _Scope] = {}
        self.named: dict[tuple[str, str], set[Any]] = {}  # the sets of all scopes, and surfaces
        self.listed: set[str] = set()  # the names of sets that have a keyword of their own
        self.spelling: dict[str, str] = {}
        self.left_out: list[str] = []

    def read(self, cards: list[_Card], instance: str) -> _Scope:
        """Add what one scope defines: nodes first, then elements, sets and surfaces."""
        scope, (origin, axes) = _Scope(instance), _system([])
        nodes = scope.numbered["NSET"]
        for card in sorted(
            (c for c in cards if c.keyword in _READ), key=lambda c: _READ[c.keyword]
        ):
            with numbers_of(card.typed):
                if card.keyword == "SYSTEM":
                    origin, axes = _system(card.lines)
                elif card.keyword == "NODE":
                    numbers = [int(line.partition(",")[0]) for line in card.lines]
                    if len(nodes.keys() | numbers) < len(nodes) + len(numbers):
                        raise InputError("it has two nodes with one number. Renumber one of them.")
                    self._number(card, scope, "NSET", numbers, len(self.points))
                    self.points.extend(origin + _coordinates(card) @ axes)
                elif card.keyword == "SURFACE":
                    self._surface(card, scope)
                elif card.keyword != "ELEMENT":
                    self._set(card, scope)
                elif _NO_CELLS.fullmatch(name := card.options.get("TYPE", "").upper()):
                    self.left_out.append(f"the elements of type {name}")
                else:
                    new = list(_elements(card))
                    self._number(card, scope, "ELSET", [row[0] for row in new], len(self.cells))
                    self.cells += [
                        (shape, [self._node(word, scope) for word in row]) for _, shape, row in new
                    ]
        return scope

    def contents(self, notes: list[str]) -> Contents:
        """What has been read. Adds to `notes` what has not."""
        note_skipped(self.left_out, notes)
        contents = Contents(np.reshape(self.points, (-1, 3)), blocks_of(self.cells))
        corners = {n for block in contents.blocks for n in block.corners.ravel().tolist()}
        for kind, name in sorted(self.named, key=lambda key: key[1].upper() not in self.listed):
            members = self.named[kind, name]
            if kind == "NSET":
                contents.node_groups[name] = np.array(sorted(members), np.intp)
                continue
            cells = [self.cells[m] if kind == "ELSET" else m for m in sorted(members)]
            nodes = self.named.get(("NSET", name)) if kind == "SURFACE" else None
            if nodes and {n for _, row in cells for n in row} & corners != nodes & corners:
                notes.append(f"{name!r} is a node set, so the surface is named '{name}.surface'.")
                name += ".surface"
            contents.groups += [(name, block) for block in blocks_of(cells)]
        return contents

    def _number(self, card: _Card, scope: _Scope, kind: str, numbers: list[int], at: int) -> None:
        """Give new nodes or elements their numbers, and put them in the set that the card names."""
        places = range(at, at + len(numbers))
        scope.numbered[kind].update(zip(numbers, places))
        if kind in card.options:
            self._name(scope, kind, card.options[kind], places)

    def _name(self, scope: _Scope, kind: str, name: str, members: Iterable[Any]) -> None:
        """Add to a set or surface. Its name is the same in any case, and spelled as at first."""
        members = set(members)
        scope.sets.setdefault((kind, name.upper()), set()).update(members)
        name = self.spelling.setdefault(name.upper(), name)
        name = f"{scope.name}.{name}" if scope.name and self.is_shared(name) else name
        self.named.setdefault((kind, name), set()).update(members)

    def _node(self, word: str, scope: _Scope) -> int:
        """The place of the node `7` or `Pipe-1.7`, or -1 if there is none."""
        instance, _, number = word.rpartition(".")
        home = self.instances.get(instance.strip(' "').upper()) if instance else scope
        return home.numbered["NSET"].get(int(number), -1) if home else -1

    def _members(self, word: str, kind: str, scope: _Scope, card: _Card) -> set[int]:
        """The nodes or elements that `7`, `Inlet` or `Pipe-1.Inlet` stands for."""
        name = word.replace('"', "").upper()
        instance, _, inner = name.partition(".")
        if instance in self.instances and inner:
            scope, name = self.instances[instance], inner
        if name.isdecimal() and int(name) in scope.numbered[kind]:
            return {scope.numbered[kind][int(name)]}
        if (kind, name) not in scope.sets:
            self.left_out.append(f"{word!r} in a {card.typed}, which the file does not define")
        return scope.sets.get((kind, name), set())

    def _set(self, card: _Card, scope: _Scope) -> None:
        kind, members = card.keyword, set()
        instance = card.options.get("INSTANCE", "").upper()
        if instance and self.instances and instance not in self.instances:
            self.left_out.append(f"a {card.typed} of {instance!r}, an instance that is not there")
            return
        home = self.instances.get(instance, scope)
        if not home.numbered["NSET"] and len(self.instances) == 1:
            (home,) = self.instances.values()
        known = home.numbered[kind]
        for line in card.lines:
            if "GENERATE" in card.options:  # it may pass over numbers that are not in use
                first, last, step = [*map(int, _fields(line)), 1][:3]
                if not (0 <= first <= last < 10**9 and step > 0):
                    raise damaged(f"the range {line!r} of a set does not fit Abaqus's numbers")
                span = range(first, last + 1, step)
                members |= {known[n] for n in min(span, known, key=len) if n in span and n in known}
            else:
                for word in _fields(line):
                    own = not instance and (kind, word.replace('"', "").upper()) in scope.sets
                    members |= self._members(word, kind, scope if own else home, card)
        if kind == "NSET" and "ELSET" in card.options:
            for element in self._members(card.options["ELSET"], "ELSET", home, card):
                members.update(self.cells[element][1])
        if kind not in card.options:
            raise ValueError("it has no name")
        self._name(scope, kind, card.options[kind], members)
        self.listed.add(card.options[kind].upper())

    def _surface(self, card: _Card, scope: _Scope) -> None:
        """Lines of `nodes`, or of `elements, face`. An element with no face is itself a facet."""
        name, kind = card.options.get("NAME", ""), card.options.get("TYPE", "ELEMENT").upper()
        if kind not in ("NODE", "ELEMENT") or card.options.keys() & {"COMBINE", "CROP"}:
            self.left_out.append(f"the {card.typed} {name!r}")
            return
        for word, *rest in map(_fields, card.lines):
            if kind == "NODE":
                self._name(scope, "NSET", name, self._members(word, "NSET", scope, card))
                continue
            face, facets = re.fullmatch(r"[SE]([1-6])", "".join(rest).upper()), []
            for element in self._members(word, "ELSET", scope, card):
                shape, nodes = self.cells[element]
                if face and shape in _FACES:
                    corners = tuple(nodes[k] for k in _FACES[shape][int(face[1]) - 1])
                    facets.append(("line" if len(corners) == 2 else "triangle", corners))
                elif rest or shape == "line":
                    facets.append((shape, tuple(nodes)))
                else:
                    self.left_out.append(f"the {card.typed} {name!r}, which names no faces")
            self._name(scope, "SURFACE", name, facets)
