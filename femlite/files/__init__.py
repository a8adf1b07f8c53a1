"""Mesh files in and results out."""

from femlite.files.reading import MeshWarning, example, read_mesh
from femlite.files.saving import save_flow

__all__ = ["MeshWarning", "example", "read_mesh", "save_flow"]
