"""What was released keeps working, and what it stored still opens. v1 is commit 2542f39."""

import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest

import femlite as fl
from femlite import forms
from tests.release import record

V1 = Path(__file__).parent / "v1"


def recorded(name):
    return json.loads((V1 / f"{name}.json").read_text("utf-8"))


def test_names_and_arguments():
    now = record.interface()
    for name, before in recorded("interface").items():
        assert name in now, f"{name} has gone"
        if before is None:
            continue
        after = {key: (kind, default) for key, kind, default in now[name]}
        in_order = [key for key, kind, _ in before if kind.startswith("POSITIONAL")]
        assert list(after)[: len(in_order)] == in_order, name
        for key, kind, default in before:
            if kind.startswith("VAR"):
                assert kind in [kind for kind, _ in after.values()], name
                continue
            new_kind, new_default = after.pop(key)
            assert new_kind in (kind, "POSITIONAL_OR_KEYWORD"), f"{name}({key})"
            assert default is None or new_default == default, f"{name}({key})"
        required = [k for k, (kind, default) in after.items() if not default and "VAR" not in kind]
        assert not required, name


@pytest.mark.parametrize("lab", recorded("controls"))
def test_lab_controls(lab):
    now = record.controls(lab)
    for name, values in recorded("controls")[lab].items():
        for value in values:
            in_range = isinstance(value, int | float) and min(now[name]) <= value <= max(now[name])
            assert value in now[name] or (len(now[name]) == 2 and in_range), f"{name}={value}"


@pytest.mark.parametrize("lesson", recorded("lessons"))
def test_a_students_copy_of_a_lesson_runs(lesson, tmp_path):
    script = (
        "import json, sys\n"
        "from IPython.core.interactiveshell import InteractiveShell\n"
        "shell = InteractiveShell.instance()\n"
        "for cell in json.load(sys.stdin):\n"
        "    shell.run_cell(cell).raise_error()\n"
    )
    result = subprocess.run(
        [sys.executable, "-c", script],
        input=json.dumps(recorded("lessons")[lesson]),
        cwd=tmp_path,
        env=os.environ | {"MPLBACKEND": "agg", "PYTHONUTF8": "1", "IPYTHONDIR": str(tmp_path)},
        capture_output=True,
        encoding="utf-8",
    )
    assert (result.returncode, result.stderr) == (0, ""), result.stdout[-3000:]


@pytest.mark.parametrize(
    ("cell", "method"), [(cell, m) for cell, methods in record.METHODS.items() for m in methods]
)
def test_coefficients_keep_their_order_and_forces_their_values(cell, method):
    with np.load(V1 / "coefficients.npz") as before:
        for name, values in record.numbers(record.flow_of(record.mesh_of(cell), method)).items():
            old = before[f"{cell} {method.replace('/', '-')} {name}"]
            np.testing.assert_allclose(values, old, atol=1e-8 * abs(old).max(), err_msg=name)


def test_pickles_open_whole():
    old, new = pickle.loads((V1 / "objects.pickle").read_bytes()), record.stored()
    for cell, method in [("quad", "Zhou"), ("tet", "P2/P1")]:
        a, b = old[cell], new[cell]
        assert (type(a), repr(a), a.h) == (fl.Mesh, repr(b), pytest.approx(b.h))
        np.testing.assert_array_equal(a.cells, b.cells)
        np.testing.assert_equal(dict(a.boundaries), dict(b.boundaries))
        flows = [record.flow_of(mesh, method) for mesh in (a, b)]
        np.testing.assert_allclose(*(flow.velocity.coefficients for flow in flows), atol=1e-10)
    for name in ("table", "study"):
        assert (type(old[name]), repr(old[name])) == (type(new[name]), repr(new[name]))
        assert old[name].to_latex() == new[name].to_latex()
    assert old["study"].orders == {"error": pytest.approx(2)}
    assert old["rule"].cell is new["rule"].cell


def test_a_pickle_opens_before_femlite_is_imported():
    script = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb'))['tet'].summary)"
    output = subprocess.check_output([sys.executable, "-c", script, V1 / "objects.pickle"])
    assert output.split() == [b"48", b"tetrahedra"]


def test_files_keep_their_formats(tmp_path):
    record.stored()["table"].to_csv(tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_bytes() == (V1 / "table.csv").read_bytes()
    record.flow_of(record.mesh_of("quad"), "T12").save(tmp_path / "flow.vtu")
    old, new = meshio.read(V1 / "flow.vtu"), meshio.read(tmp_path / "flow.vtu")
    np.testing.assert_allclose(new.points, old.points, atol=1e-14)
    np.testing.assert_equal(new.cells_dict, old.cells_dict)
    np.testing.assert_equal(new.cell_data, old.cell_data)
    for name, values in old.point_data.items():
        np.testing.assert_allclose(new.point_data[name], values, atol=1e-8)


def test_the_papers_files_keep_their_old_names():
    from femlite.papers.ruas_cost import cost

    from femlite.papers import zhou_operators

    assert (cost, zhou_operators.j_h) == (fl.papers.ruas.cost, fl.papers.zhou.j_h)


def test_an_operand_gets_one_normal_for_each_facet():
    Q = fl.Space(fl.unit_square(2), "Q1")
    flux = lambda at: np.einsum("cqd,cd->cq", at.x, at.normals)[:, None] * Q.values(at)
    matrix = forms.inner(forms.value(Q), forms.Operand(Q, flux, 2), facets=Q.mesh.boundary_facets)
    assert matrix.sum() == pytest.approx(2)  # ∫ x · n is twice the area


def test_fields_go_into_arrays_and_tuples():
    u = fl.Space(fl.unit_square(2), "Q1", "vector").interpolate(lambda x, y: (x, y))
    assert np.stack([u, u]).shape == (2,)
    assert (u.gradient + (u, 0))(0.5, 0.25) == pytest.approx(np.array([[1.5, 0.25], [0, 1]]))  # noqa: RUF005
