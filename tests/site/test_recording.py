"""What was computed is used again, but never for other code."""

from tools.site import recording

CELL = """from femlite import labs, plots
@labs.lab("Toy", a=labs.Slider("a", 1, 3))
def toy(a):
    return labs.View(plots.message(str(a)), {"twice": 2 * a})
toy()"""


def test_the_cache_lasts_until_the_cell_or_the_library_changes(tmp_path, monkeypatch):
    script = tmp_path / "toy.js"
    record = lambda cell: recording.record(cell, [], tmp_path / "cache", script)
    assert record(CELL) == (3, 3)
    first = script.read_text("utf-8")
    assert record(CELL) == (3, 0)
    assert script.read_text("utf-8") == first and "<b>6</b>" in first

    assert record(CELL.replace("2 * a", "3 * a")) == (3, 3)
    assert "<b>9</b>" in script.read_text("utf-8")

    (library := tmp_path / "library").mkdir()
    monkeypatch.setattr(recording, "LIBRARY", library)
    monkeypatch.setattr(recording, "_code", recording._code.__wrapped__)
    before = recording.edition(CELL)
    (library / "solver.py").write_text("x = 1", "utf-8")
    assert recording.edition(CELL) != before
