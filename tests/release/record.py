"""Record a release, from its own checkout: ``PYTHONPATH=. python .../record.py FOLDER``.

The tests beside this file hold every later version to what is recorded. Never record over a folder.
"""

import inspect
import json
import pickle
import sys
from importlib import import_module
from pathlib import Path

import numpy as np

import femlite as fl
from femlite import labs

MODULES = ["", "forms", "problems", "plots", "files", "labs", "exercises", "studies", "tables"]
MODULES += ["papers.raviart", "papers.ruas", "papers.zhou"]
METHODS = {
    "tri": ["P2/P1", "P2+/P1disc", "CR/P0", "MINI/P1", "P2/P1/P2disc"],
    "quad": ["Q2/Q1", "T12", "Q2/Q1/T15", "MC1", "Zhou"],
    "tet": ["P2/P1", "P2+/P1disc", "CR/P0", "P2/P1/P1disc"],
}


def mesh_of(cell):
    if cell == "tet":
        return fl.distort(fl.unit_cube(2), 0.5, "random")
    return fl.distort(fl.unit_square(2, cell), 0.5, "random").refine()


def flow_of(mesh, method):
    problem = fl.Problem(
        force=lambda *x: (x[1], *[x[0] ** 2] * (len(x) - 1)),
        viscosity=0.5,
        velocity={"top": np.eye(mesh.dim)[0]},
        traction={"right": np.eye(mesh.dim)[1]},
    )
    if method.count("/") == 1:
        return fl.navier_stokes(mesh, method, problem)
    return fl.three_field(mesh, method, problem, alpha=0.75, beta=0.1)


def numbers(flow):
    fields = {name: getattr(flow, name).coefficients for name in flow.unknowns}
    return fields | {"forces": np.array([flow.force(part) for part in flow.mesh.boundaries])}


def stored():
    """What a user may have pickled."""
    mesh = mesh_of("quad").mark("lid", lambda x, y: y == 1)
    flow_of(mesh, "Zhou")  # a mesh that has been used holds more
    study = fl.convergence(lambda n: {"error": 3 / n**2}, [2, 4, 8], title="A study")
    table = fl.Table({"name": ["a", "=b"], "γ": [0.25, None]}, {"γ": ".1e"}, "A table")
    rule = fl.Rule("tri", [(1 / 3, 1 / 3)], [1], "centre")
    return {"quad": mesh, "tet": mesh_of("tet"), "study": study, "table": table, "rule": rule}


def arguments(function):
    """Each parameter's name, its kind, and its default if it is a plain value."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None

    def default(p):
        if p.default is p.empty:
            return None
        return repr(p.default) if isinstance(p.default, str | float | int | None) else "..."

    return [[p.name, p.kind.name, default(p)] for p in parameters if p.name[0] != "_"]


def specimens():
    """An object of each class, since an instance has attributes that its class has not."""
    mesh = fl.unit_square(2)
    flow, lab = flow_of(mesh, "T12"), labs.basis()
    found = [mesh, flow, flow.problem, flow.velocity, flow.velocity.gradient, flow.stress.space]
    found += [fl.element("Q1"), fl.element("T12"), mesh.cell, fl.limits]
    found += [fl.inf_sup(mesh, "Q2/Q1"), fl.blocks(mesh, "T12"), fl.locate(mesh, mesh.points)]
    found += [fl.forms.grad(flow.velocity.space), lab, *stored().values()]
    return {type(x).__name__: x for x in found}


def interface():
    """Every exported name and public attribute, with its arguments if it is a function."""
    found = {}
    for name in MODULES:
        module = import_module(f"femlite.{name}".rstrip("."))
        for key in module.__all__:
            found[f"{module.__name__}.{key}"] = arguments(getattr(module, key))
    for name, x in specimens().items():
        for key in dir(x):
            if key[0] != "_":
                member = getattr(x, key, None)
                found[f"{name}.{key}"] = arguments(member) if inspect.ismethod(member) else None
    return found


def controls(name):
    """The values that each control of a lab offers when the lab opens."""
    offered = {}
    for key, widget in labs.ALL[name]().controls.items():
        if hasattr(widget, "options"):
            offered[key] = [o[1] if isinstance(o, tuple) else o for o in widget.options]
        else:
            offered[key] = [widget.min, widget.max] if hasattr(widget, "max") else [False, True]
    return json.loads(json.dumps(offered))


def write_json(path, entries):
    lines = [f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in entries.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def record(folder):
    folder.mkdir()
    write_json(folder / "interface.json", interface())
    write_json(folder / "controls.json", {name: controls(name) for name in labs.ALL})
    lessons = {}
    for path in sorted(Path("notebooks").glob("*.ipynb")):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        lessons[path.stem] = ["".join(c["source"]) for c in cells if c["cell_type"] == "code"]
    write_json(folder / "lessons.json", lessons)
    arrays = {
        f"{cell} {method.replace('/', '-')} {name}": values
        for cell, methods in METHODS.items()
        for method in methods
        for name, values in numbers(flow_of(mesh_of(cell), method)).items()
    }
    np.savez_compressed(folder / "coefficients.npz", **arrays)
    (folder / "objects.pickle").write_bytes(pickle.dumps(stored()))
    stored()["table"].to_csv(folder / "table.csv")
    flow_of(mesh_of("quad"), "T12").save(folder / "flow.vtu")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
