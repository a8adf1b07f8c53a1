"""Read a mesh file: tell its format, and say in which file anything went wrong."""

from __future__ import annotations

import errno
import os
import re
from pathlib import Path

from femlite.core.checks import InputError, check_memory, choose, warn
from femlite.core.geometry.mesh import Mesh
from femlite.files.abaqus import read_abaqus
from femlite.files.building import build_mesh
from femlite.files.contents import DAMAGED, Contents, from_meshio, parse, plain_text
from femlite.files.gmsh import is_gmsh, read_gmsh

# meshio's readers by suffix. Some of its others never return from a file that is cut short.
_FORMATS = {
    ".mesh": "medit", ".meshb": "medit", ".vtu": "vtu", ".vtk": "vtk", ".xdmf": "xdmf",
    ".xml": "dolfin", ".su2": "su2", ".vol": "netgen",
}  # fmt: skip
_GEOMETRY = (".geo", ".step", ".stp", ".iges", ".igs", ".brep", ".stl")
_MEMORY_PER_BYTE = 20  # of the file, while meshio holds its numbers in lists


class MeshWarning(UserWarning):
    """The mesh that was read is not quite what the file holds."""


def read_mesh(path: str | os.PathLike[str]) -> Mesh:
    """The mesh in a file. Its groups of facets become parts; a group with no name is "3"."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f'read_mesh takes the name of a file, such as "pipe.msh", not {path!r}.')
    path = Path(path).expanduser()
    data = _bytes(path)
    try:
        contents = _contents(path, data)
        mesh = build_mesh(contents)
    except InputError as error:
        raise type(error)(f"Cannot read {path.name!r}: {error}") from error.__cause__
    for note in contents.notes:
        warn(f"{path.name}: {note}", MeshWarning)
    return mesh


def example(name: str) -> Path:
    """The path of a file that comes with femlite: "cylinder.msh", or its source "cylinder.geo"."""
    folder = Path(__file__).with_name("examples")
    return folder / choose(name, sorted(path.name for path in folder.iterdir()), "example file")


def _bytes(path: Path) -> bytes:
    if not path.exists():
        where = "No such file" if path.is_absolute() else f"No such file in {Path.cwd()}"
        raise FileNotFoundError(errno.ENOENT, f"{where}; check its name and folder", str(path))
    if not path.is_file():
        code = errno.EISDIR if path.is_dir() else errno.EINVAL
        raise OSError(code, "This is not a file; give the name of the mesh file", str(path))
    check_memory(path.stat().st_size * _MEMORY_PER_BYTE, f"Reading {path.name!r}")
    return path.read_bytes()


def _contents(path: Path, data: bytes) -> Contents:
    suffix = path.suffix.lower()
    start = plain_text(data[:1024]).lstrip()
    if not start and len(data) <= 1024:
        raise InputError("the file is empty. Export the mesh again.")
    if start.startswith(b"version https://git-lfs"):
        raise InputError("it only points to a file kept in Git LFS. Fetch it with `git lfs pull`.")
    if start.lower().startswith((b"<!doctype html", b"<html")):
        raise InputError("it is a web page, not a mesh. Download the raw file instead.")
    if start.startswith((b"\x1f\x8b", b"PK\x03\x04")):
        raise InputError("it is a compressed archive. Unpack it, and read the mesh inside.")
    if is_gmsh(data):
        return read_gmsh(data)
    if suffix == ".inp":
        return read_abaqus(data)
    if suffix == ".mesh":
        return from_meshio(parse(plain_text(data), "medit"))
    if suffix in _FORMATS:
        contents = from_meshio(parse(path, _FORMATS[suffix]))
        announced = re.search(rb"\nCELL_TYPES (\d+)", data) if suffix == ".vtk" else None
        if announced and int(announced[1]) != sum(map(len, contents.blocks)):
            raise InputError(f"it is cut short: some of its cells have no type. {DAMAGED}")
        return contents
    if suffix in _GEOMETRY:
        raise InputError(
            f"it is a geometry, not yet a mesh. Mesh it: `gmsh -2 {path.name}`, or -3."
        )
    if suffix == ".msh":
        raise InputError(
            "it is not a Gmsh file, which starts with $MeshFormat (Fluent and FreeFEM also use "
            "the ending .msh). Export the mesh from Gmsh, or as .inp, .mesh or .vtu."
        )
    raise InputError(
        f"its ending is none of .msh, .inp, {', '.join(_FORMATS)}. "
        "Export the mesh in one of these formats, or convert it with `meshio convert`."
    )
