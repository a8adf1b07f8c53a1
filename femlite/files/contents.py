"""What a mesh file holds, in one form for every format, and what the readers share."""

from __future__ import annotations

import codecs
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike, NDArray

from femlite.checks import InputError

Indices = NDArray[np.intp]
Points = NDArray[np.float64]

# The shapes that femlite has: their dimension and number of corners.
SHAPES = {"vertex": (0, 1), "line": (1, 2), "triangle": (2, 3), "quad": (2, 4), "tetra": (3, 4)}

PERIODIC = (
    "its periodic links are not applied, because femlite has no periodic conditions. The linked "
    "sides are ordinary boundaries, and walls unless the problem gives them a condition."
)


@dataclass
class Block:
    """Cells of one shape and order.

    A row of `nodes` holds places in the list of points, the corners first. In a cell of second
    order the middles of the edges follow, in VTK's order.
    """

    shape: str
    nodes: Indices

    def __post_init__(self) -> None:
        if self.shape not in SHAPES:
            raise foreign(self.shape)
        self.dim, count = SHAPES[self.shape]
        if self.nodes.shape[1] < count:
            raise damaged(f"a {self.shape} has fewer than {count} nodes")

    @property
    def corners(self) -> Indices:
        """The corners of each cell, in order around it."""
        return self.nodes[:, : SHAPES[self.shape][1]]


@dataclass
class Contents:
    """Points, blocks of cells of every dimension, and groups, all in the order of the file."""

    points: Points
    blocks: list[Block] = field(default_factory=list)
    groups: list[tuple[str, Block]] = field(default_factory=list)
    node_groups: dict[str, Indices] = field(default_factory=dict)

    @property
    def dim(self) -> int:
        """The highest dimension of a cell."""
        return max((block.dim for block in self.blocks), default=0)

    def add(self, block: Block, tags: ArrayLike = ()) -> None:
        """Add cells, each of which is in the group that its tag numbers."""
        self.blocks.append(block)
        for tag, rows in by_tag(tags).items():
            self.groups.append((str(tag), Block(block.shape, block.nodes[rows])))

    def name_by_nodes(self, tags: ArrayLike) -> None:
        """Fall back on the tags of the nodes, if no facet is in a group."""
        if not any(block.dim == self.dim - 1 for _, block in self.groups):
            self.node_groups = {str(tag): nodes for tag, nodes in by_tag(tags).items()}

    def check_nodes(self) -> None:
        """Make sure that each cell's nodes are among the points."""
        if any(b.nodes.min() < 0 or b.nodes.max() >= len(self.points) for b in self.blocks):
            raise damaged("a cell refers to a node that is not in the file")

    def renumber(self, new: Indices, first: int = 0) -> None:
        """Put new[k] in the place of node first + k, in every cell."""
        self.blocks = [Block(b.shape, new[b.nodes - first]) for b in self.blocks]
        self.groups = [(name, Block(b.shape, new[b.nodes - first])) for name, b in self.groups]


def by_tag(tags: ArrayLike) -> dict[int, Indices]:
    """The positions of each tag but 0 and -1, which mean no group."""
    tags = np.asarray(tags, float).ravel()
    distinct = np.unique(tags[np.isfinite(tags)])
    return {int(tag): np.flatnonzero(tags == tag) for tag in distinct if tag not in (0, -1)}


def blocks_of(cells: Iterable[tuple[str, Sequence[int]]]) -> list[Block]:
    """Cells given one by one as (shape, nodes), in blocks that keep their order."""
    runs = groupby(cells, key=lambda cell: (cell[0], len(cell[1])))
    return [Block(shape, np.array([n for _, n in run], np.intp)) for (shape, _), run in runs]


def integers(values: ArrayLike) -> Indices:
    """Numbers that were read as floats but must be whole."""
    values = np.asarray(values, float)
    if not ((np.abs(values) < 2**53) & (values == np.round(values))).all():
        raise ValueError("a number is not whole")
    return values.astype(np.intp)


def count_from_zero(contents: Contents, notes: list[str]) -> Contents:
    """Mend Gmsh's .mesh and .vtk, whose cells count from its first node tag, which is not saved."""
    low = min((block.nodes.min() for block in contents.blocks), default=0)
    high = max((block.nodes.max() for block in contents.blocks), default=0)
    count = len(contents.points)
    if high >= count > high - low:
        contents.renumber(np.arange(count), high + 1 - count)  # Gmsh lists unused points first
        if high - low + 1 < count:
            notes.append(
                "its cells refer to nodes past the last one, as Gmsh's do if Mesh.FirstNodeTag is "
                f"set, so {high + 1 - count} was taken off. Check the result with mesh.plot()."
            )
    return contents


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


def note_skipped(keywords: Iterable[str], notes: list[str]) -> None:
    """Name whatever a reader has neither applied nor knows to leave the mesh alone."""
    if distinct := list(dict.fromkeys(keywords)):
        names = ", ".join(distinct[:30]) + ", and more" * (len(distinct) > 30)
        notes.append(
            f"femlite does not apply {names}. If that moves, adds, joins or names nodes or "
            "cells, the mesh is not the one that was meant: check it with mesh.plot()."
        )


def damaged(cause: str) -> InputError:
    """The error for a file that breaks the rules of its own format, and for no other."""
    return InputError(f"it is damaged: {cause}. Copy or export the file again.")


def foreign(shape: str) -> InputError:
    """The error for a kind of cell that femlite does not have."""
    return InputError(
        f"it has cells of type {shape}, and femlite has triangles, quadrilaterals and tetrahedra "
        "only. Mesh it again with those: in Gmsh, leave out Recombine in 3D."
    )


@contextmanager
def numbers_of(section: str) -> Iterator[None]:
    """Report numbers that are missing, too many or no numbers as damage to this section."""
    try:
        with np.errstate(all="ignore"):  # what is not finite is refused when the mesh is built
            yield
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError) as error:
        raise damaged(f"{section} is cut short or has a wrong entry ({error!s:.100})") from error
