"""Read a mesh file: tell its format, and say in which file anything went wrong."""

from __future__ import annotations

import errno
import os
from pathlib import Path

from femlite.atomic import SLASHES, is_mangled
from femlite.checks import InputError, check_memory, choose, warn
from femlite.core.c_mesh import Mesh
from femlite.files.abaqus import read_abaqus
from femlite.files.borrowed import read_dolfin, read_meshb, read_netgen, read_xdmf
from femlite.files.building import build_mesh
from femlite.files.contents import Contents, plain_text
from femlite.files.gmsh import is_gmsh, read_gmsh
from femlite.files.lists import read_medit, read_su2
from femlite.files.vtk import read_vtk, read_vtu

# meshio has more readers, but some of them never return from a file that is cut short.
_READERS = {
    ".inp": read_abaqus, ".mesh": read_medit, ".su2": read_su2, ".vtu": read_vtu, ".vtk": read_vtk,
    ".meshb": read_meshb, ".vol": read_netgen,
}  # fmt: skip
_WITH_FILES_BESIDE = {".xdmf": read_xdmf, ".xml": read_dolfin}
_GEOMETRY = (".geo", ".step", ".stp", ".iges", ".igs", ".brep", ".stl")
_MEMORY_PER_BYTE = 20  # of the file, while its numbers are held in lists


class MeshWarning(UserWarning):
    """The mesh that was read is not quite what the file holds."""


def read_mesh(path: str | os.PathLike[str], curved: bool = False) -> Mesh:
    """The mesh in a file. Its groups of facets become parts; a group with no name is "3".

    With `curved`, second-order triangles and quadrilaterals keep their nodes and so their shape.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f'read_mesh takes the name of a file, such as "pipe.msh", not {path!r}.')
    path = Path(path).expanduser()
    data = _bytes(path)
    notes: list[str] = []  # what the reader has skipped, and what was then changed
    changes: list[str] = []
    try:
        mesh = build_mesh(_contents(path, data, notes), changes, curved)
    except InputError as error:  # what was skipped may be its cause
        also = "".join(f"\nAlso, {note}" for note in dict.fromkeys(notes))
        raise type(error)(f"Cannot read {path.name!r}: {error}{also}") from error.__cause__
    for note in dict.fromkeys(notes + changes):
        warn(f"{path.name}: {note}", MeshWarning)
    return mesh


def example(name: str) -> Path:
    """The path of a file that comes with femlite: "cylinder.msh", or its source "cylinder.geo"."""
    folder = Path(__file__).with_name("examples")
    return folder / choose(name, sorted(path.name for path in folder.iterdir()), "example file")


def _bytes(path: Path) -> bytes:
    if not os.path.exists(path):
        where = "No such file" if path.is_absolute() else f"No such file in {Path.cwd()}"
        cure = SLASHES if is_mangled(path) else "check its name and folder"
        raise FileNotFoundError(errno.ENOENT, f"{where}; {cure}", str(path))
    if not path.is_file():
        code = errno.EISDIR if path.is_dir() else errno.EINVAL
        raise OSError(code, "This is not a file; give the name of the mesh file", str(path))
    check_memory(path.stat().st_size * _MEMORY_PER_BYTE, f"Reading {path.name!r}")
    return path.read_bytes()


def _contents(path: Path, data: bytes, notes: list[str]) -> Contents:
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
        return read_gmsh(data, notes)
    if suffix in _READERS:
        return _READERS[suffix](data, notes)
    if suffix in _WITH_FILES_BESIDE:
        return _WITH_FILES_BESIDE[suffix](path, data, notes)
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
        "its ending is none of .msh, .inp, .mesh, .su2, .vtu and .vtk. "
        "Export the mesh in one of these formats, or convert it with `meshio convert`."
    )
