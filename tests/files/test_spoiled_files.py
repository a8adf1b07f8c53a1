"""However a small file is spoiled, reading it gives a mesh or an InputError, in little memory."""

import tracemalloc
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from femlite import InputError
from femlite.files import MeshWarning, read_mesh

MESHES = Path(__file__).with_name("meshes")
NAMES = [
    "v22.msh", "v22_binary.msh", "v22_parametric.msh", "v40.msh", "v41.msh", "v41_all_binary.msh",
    "partitioned.msh", "assembly.inp", "second_order.inp", "medit.mesh", "second_order.su2",
    "third_order.vtk", "v51.vtk", "pieces.vtu",
]  # fmt: skip
WORDS = st.sampled_from(
    [
        *(b"%d" % n for n in (-1, 0, 1, 2, 3, 11, 99, 999_999_999, 2**31, 2**63, 10**400)),
        *b'0.5 1e308 nan -inf x , " * $Nodes *Node *System End \0 \xff \xff\xff\xff\x7f'.split(),
        b"",
    ]
)


@st.composite
def spoiled(draw, data):
    """The file cut, with some bytes overwritten, or with a line changed, doubled or dropped."""
    how = draw(st.sampled_from(["cut", "overwrite", "change", "change", "double", "drop"]))
    if how in ("cut", "overwrite"):
        at, word = draw(st.integers(0, len(data))), draw(WORDS)
        return data[:at] if how == "cut" else data[:at] + word + data[at + len(word) :]
    lines = data.split(b"\n")
    k = draw(st.integers(0, len(lines) - 1))
    words = lines[k].split() or [b""]
    j = draw(st.integers(0, len(words) - 1))
    words[j] = draw(WORDS) + b"," * words[j].endswith(b",")
    lines[k : k + 1] = {"change": [b" ".join(words)], "double": [lines[k]] * 2, "drop": []}[how]
    return b"\n".join(lines)


@pytest.mark.parametrize("name", NAMES)
def test_a_mesh_or_an_input_error(tmp_path, name):
    @settings(max_examples=60, derandomize=True, database=None, deadline=None)
    @given(spoiled((MESHES / name).read_bytes()))
    def check(data):
        (tmp_path / name).write_bytes(data)
        tracemalloc.start()
        try:
            with warnings.catch_warnings(action="ignore", category=MeshWarning):
                assert read_mesh(tmp_path / name).volumes.min() > 0
        except InputError as error:
            assert str(error).startswith(f"Cannot read {name!r}")
        finally:
            _, peak = tracemalloc.get_traced_memory()
            tracemalloc.stop()
        assert peak < 20e6  # so no count in the file was believed before it was checked

    check()
