"""Imports run one way, and the heavy packages load on first use."""

import ast
import subprocess
import sys
from importlib.util import resolve_name

import pytest

from tests.project.tree import find, read

BESIDE_THE_CORE = {
    "arrays",
    "checks",
    "display",
    "fields",
    "matrices",
    "meshes",
    "results",
    "solvers",
}
LAYERS = [
    {"core", *BESIDE_THE_CORE, "forms", "_moved", "atomic", "tables"},
    {"plots", "diagrams", "files", "problems", "papers", "studies", "_stored"}
    | {"continuation", "viscoelastic"},
    {"labs", "exercises"},
    {"cli", "__main__"},
]
LAYER = {part: level for level, parts in enumerate(LAYERS) for part in parts}
HEAVY = {"sympy", "meshio", "matplotlib", "ipywidgets", "IPython", "tqdm"}


def imports(node, package, deferred=False):
    """Each name that is imported at run time, and whether that waits until a function is called."""
    if isinstance(node, ast.Import):
        yield from ((alias.name, deferred) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        module = resolve_name("." * node.level + (node.module or ""), package)
        yield from ((f"{module}.{alias.name}", deferred) for alias in node.names)
    elif not (isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test)):
        for child in ast.iter_child_nodes(node):
            yield from imports(child, package, deferred or isinstance(node, ast.FunctionDef))


@pytest.mark.parametrize("part", sorted(LAYER))
def test_imports_run_one_way(part):
    files = find(f"femlite/{part}.py", f"femlite/{part}/**/*.py")
    assert files
    for file in files:
        package = ".".join(file.split("/")[:-1])
        for name, deferred in imports(ast.parse(read(file)), package):
            top, target, *_ = [*name.split("."), ""]
            if top == "femlite":
                convenience = deferred and target in ("plots", "files")  # .plot() and .save()
                assert convenience or LAYER.get(target, 0) <= LAYER[part], f"{file} imports {name}"
            elif part in ("core", *BESIDE_THE_CORE):
                assert top in {"numpy", "scipy", *sys.stdlib_module_names}, f"{file} imports {name}"


def test_every_part_of_the_package_has_a_layer():
    parts = {file.split("/")[1].removesuffix(".py") for file in find("femlite/**/*.py")}
    assert parts - {"__init__"} == set(LAYER)


def test_a_solve_loads_nothing_heavy():
    script = (
        "import sys, femlite as fl\n"
        "fl.stokes(fl.unit_square(2, 'quad'), 'Q2/Q1', fl.Problem(force=lambda x, y: (y, 0)))\n"
        "print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "scipy" in loaded
    assert not HEAVY & loaded
