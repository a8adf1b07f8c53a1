"""What the tests of the readers share."""

import pytest

from femlite.files import read_mesh


@pytest.fixture
def read(tmp_path, capfd):
    """Write a file and read it. Nothing may be printed."""

    def write_and_read(content, name="mesh.msh"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_mesh(tmp_path / name)

    yield write_and_read
    assert capfd.readouterr() == ("", "")
