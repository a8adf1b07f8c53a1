"""Measure the figures of docs/validation.md: ``python tools/validate.py [turek_2d.msh]``.

The rows of each table are printed as they stand on that page, less the reference values.
"""

import csv
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import femlite as fl
from femlite import problems
from femlite.papers import raviart, ruas, zhou

REFERENCE = Path(__file__).resolve().parents[1] / "tests" / "core" / "reference"
FIELDS = ("velocity_h1", "pressure_l2", "stress_l2")
CAVITY = problems.polynomial_cavity()
Rows = Iterator[tuple[object, ...]]


def listed(values: Iterable[float], form: str = ".2f") -> str:
    return ", ".join(format(value, form) for value in values)


def orders(flows: Iterable[fl.Flow], refinement: float = 2) -> str:
    """The orders of ∇u, p and, if there is one, σ, between a coarse flow and a fine one."""
    coarse, fine = (flow.errors() for flow in flows)
    ratios = np.array([coarse[name] / fine[name] for name in FIELDS if name in fine])
    return listed(np.log(ratios) / np.log(refinement))


def recompute(table: str, row: dict[str, str]) -> dict[str, float]:
    """Our values for one row of a reference table, under the names of its columns."""
    name = row["elements"]
    if table == "stick_slip":
        flow = fl.three_field(problems.stick_slip_mesh(), name, problems.stick_slip())
        u, s = flow.velocity(float(row["x"]), 1), flow.stress(float(row["x"]), 1)
        return {"u_x": u[0], "stress_xx": s[0, 0], "stress_yy": s[1, 1], "stress_xy": s[0, 1]}
    mesh = fl.unit_square(int(row["n"]), "quad" if name[0] == "Q" else "tri")
    if table == "errors_two_field":
        problem = problems.polynomial_cavity(float(row["viscosity"]))
        return getattr(fl, row["equation"])(mesh, name, problem, rule=row["rule"]).errors()
    if table == "errors_three_field":
        flow = fl.three_field(mesh, name, CAVITY, float(row["alpha"]))
        return (fl.recover(flow) if row["recovered"] == "yes" else flow).errors()
    if table == "inf_sup_pressure":
        check = fl.inf_sup(mesh, name)
        return {"reduced": check.reduced, "spurious": check.spurious}
    kinds = {"divergence_free": True, "all_velocities": False}
    return {key: fl.stress_inf_sup(mesh, name, on, modes=1).constant for key, on in kinds.items()}


def reference_tables() -> Rows:
    names = ["errors_three_field", "errors_two_field", "inf_sup_pressure", "inf_sup_stress"]
    for path in (REFERENCE / f"{name}.csv" for name in [*names, "stick_slip"]):
        rows = csv.DictReader(path.read_text("utf-8").splitlines()[1:])
        pairs = [(v, r[k]) for r in rows for k, v in recompute(path.stem, r).items() if r[k]]
        ours, theirs = np.array(pairs, dtype=float).T
        worst = (abs(ours - theirs) / np.where(theirs == 0, 1, abs(theirs))).max()
        yield f"`{path.name}`", len(pairs), f"{worst:.0e}"


def raviart_orders() -> Rows:
    def wake(n: int) -> fl.Mesh:
        xs, ys = np.linspace(-0.5, 1, 3 * n + 1), np.linspace(-0.5, 1.5, 4 * n + 1)
        return fl.rectangle(xs, ys, "tri")

    square, cube = (lambda n: fl.unit_square(n, "tri")), fl.unit_cube
    kovasznay, vortex = problems.kovasznay(40), problems.cube_vortex
    cases: list[tuple[Any, ...]] = [
        ("Stokes, polynomial", fl.stokes, square, CAVITY, (16, 32), (16, 32)),
        ("Kovasznay, Re = 40", fl.navier_stokes, wake, kovasznay, (6, 9), (6, 9)),
        ("Stokes, 3D", fl.stokes, cube, vortex(), (2, 4), (6, 8)),
        ("Navier-Stokes, 3D", fl.navier_stokes, cube, vortex(0.5), (2, 3)),
    ]
    for label, solver, mesh, problem, *sizes in cases:
        for pair, (coarse, fine) in zip(["P2+/P1disc", "CR/P0"], sizes):
            flows = [solver(mesh(n), pair, problem) for n in (coarse, fine)]
            yield label, pair, f"{coarse} to {fine}", orders(flows, fine / coarse)


def driven_cavity() -> Rows:
    for reynolds, sources in [(100, ["Ghia"]), (400, ["Ghia"]), (1000, ["Ghia", "Botella"])]:
        problem, flow, flows = problems.lid_driven_cavity(reynolds), None, []
        for n in (16, 32):
            flow = fl.navier_stokes(raviart.cavity_mesh(n), "P2+/P1disc", problem, start=flow)
            flows.append(flow)
        for source in sources:
            known = [raviart.cavity_profile(reynolds, component, source) for component in "uv"]
            distances = (listed((k.distance(f) for k in known), ".4f") for f in flows)
            yield reynolds, known[0].source, *distances


def ruas_orders() -> Rows:
    distorted = lambda kind: lambda n: fl.distort(fl.unit_square(n), 0.5, kind)
    triangles = lambda n: fl.distort(fl.unit_square(n // 2, "tri"), 0.5, "random")
    cases: list[tuple[str, Callable[[int], fl.Mesh], list[str]]] = [
        ("Squares", fl.unit_square, ["T12", "T15", "Q2/Q1/T15"]),
        ("Zigzag", distorted("zigzag"), ["T12", "T15"]),
        ("Unstructured", lambda n: ruas.quadrilaterals(triangles(n)), ["T12", "T15"]),
    ]
    for label, mesh, names in cases:
        for name in names:
            yield label, name, orders(fl.three_field(mesh(n), name, CAVITY) for n in (8, 16))


def ruas_constants() -> Rows:
    for name in ["T12", "T15", "Q2"]:
        checks = (
            [fl.stress_inf_sup(fl.unit_square(n), name, free, modes=1) for n in (4, 8, 16)]
            for free in (True, False)
        )
        yield name, *(listed((check.constant for check in three), ".3f") for three in checks)


def rotation() -> Rows:
    mesh, R = fl.distort(fl.unit_square(4), 0.7, "random"), np.array([[0.8, -0.6], [0.6, 0.8]])
    cells = [np.roll(cell, k % 4)[:: (-1) ** (k // 4)] for k, cell in enumerate(mesh.cells)]
    whirl = fl.Problem(force=lambda x, y: (-y, x))  # this force is its own rotation
    x = np.random.default_rng(0).uniform(size=(2, 100))
    for name in ["T12", "T15"]:
        before = fl.three_field(mesh, name, whirl).stress(*x)
        after = fl.three_field(fl.Mesh(mesh.points @ R.T, cells), name, whirl).stress(*R @ x)
        error = abs(after - np.einsum("ij,jkn,lk->iln", R, before, R)).max() / abs(before).max()
        yield name, "below 1e-10" if error < 1e-10 else f"{error:.0e}"  # round-off varies


def stick_slip() -> Rows:
    mesh, problem = problems.stick_slip_mesh(), problems.stick_slip()
    counts = [fl.three_field(mesh, name, problem).unknowns for name in ["Q2", "T12", "T15"]]
    yield "Velocity and pressure unknowns", f"{counts[0]['velocity']}, {counts[0]['pressure']}"
    yield "Stress unknowns of Q2, T12, T15", listed((c["stress"] for c in counts), "d")
    flow = fl.three_field(problems.stick_slip_mesh(80, 18, first=1e-4), "T12", problem)
    speeds = flow.velocity(20 + np.array([0.1, 0.2, 0.5, 1, 0.005]), 1)[0]
    yield "Surface speed at 0.1, 0.2, 0.5, 1 past the lip", listed(speeds[:4], ".4f")
    yield "Inlet pressure", f"{flow.pressure(0, 0.5):.4f}"
    yield "Speed / 2√r, at r = 0.005 past the lip", f"{speeds[4] / (2 * np.sqrt(0.005)):.4f}"


def zhou_orders() -> Rows:
    for kind, alpha, beta in [
        *[("uniform", *pair) for pair in [(0.5, 0), (0.1, 1), (0.9, 0.01), (1, 0)]],
        *[(kind, 0.5, 0) for kind in ["random widths", "zigzag"]],
    ]:
        meshes = [zhou.macro_mesh(n, kind) for n in (16, 32)]
        raw = [fl.three_field(mesh, "Zhou", zhou.vortex(), alpha, beta) for mesh in meshes]
        yield kind.capitalize(), alpha, beta, orders(raw), orders(map(fl.recover, raw))


def poissons_ratio() -> Rows:
    for nu in (0.49, 0.4999, 0.499999):
        beta = (1 - 2 * nu) / (2 * nu)
        ours, locking = (
            fl.three_field(fl.unit_square(16), name, zhou.vortex(), 0.5, beta).errors()
            for name in ["Zhou", "Q1/P1disc/Q0"]
        )
        yield nu, listed((ours[name] for name in FIELDS), ".4f"), f"{locking[FIELDS[0]]:.2f}"


def cook() -> Rows:
    problem, beta = problems.cook_membrane()
    for name, n in [("Zhou", 64), ("T12", 16), ("T12", 64)]:
        flow = fl.three_field(problems.cook_mesh(n), name, problem, 0.5, beta)
        yield name, n, f"{flow.velocity(48, 60)[1]:.3f}"


def disk() -> Rows:
    for name, cell in [("P2/P1", "tri"), ("P2+/P1disc", "tri"), ("Q2/Q1", "quad")]:
        straight, found = [problems.disk_mesh(n, cell) for n in (8, 16)], []
        for meshes in (straight, [mesh.curved("wall", problems.circle()) for mesh in straight]):
            coarse, fine = (fl.stokes(m, name, problems.swirling_disk()).errors() for m in meshes)
            found.append(listed(np.log2(coarse[k] / fine[k]) for k in (FIELDS[0], "velocity_l2")))
        yield name, *found


def sphere() -> Rows:
    for name, cell in [("P2/P1", "tri"), ("Q2/Q1", "quad")]:
        straight = problems.sphere_mesh(12, cell).revolved()
        meshes = [straight, straight.curved("sphere", problems.circle())]
        drags = [fl.stokes(m, name, problems.sphere_in_tube()).force("sphere")[0] for m in meshes]
        yield name, *(f"{drag / (6 * np.pi):.5f}" for drag in drags)


def constants_about_the_axis() -> Rows:
    meshes = [fl.unit_square(n).revolved() for n in (4, 8, 16)]
    for name in ("T12", "T15", "Q2"):
        checks = [[fl.stress_inf_sup(m, name, on, modes=1) for m in meshes] for on in (True, False)]
        yield name, *(listed((check.constant for check in row), ".3f") for row in checks)


def cylinder(path: str | Path) -> Rows:
    """In this mesh the cylinder's centre is the origin, and the parts have numbers."""
    mesh = fl.read_mesh(path).mark("cylinder", lambda x, y: np.hypot(x, y) < 0.06)
    flow = fl.navier_stokes(mesh, "P2/P1", problems.cylinder(inlet="3", outlet="2", floor=-0.2))
    drag, lift = 500 * flow.force("cylinder")
    yield "Drag coefficient", f"{drag:.4f}"
    yield "Lift coefficient", f"{lift:.5f}"
    yield "Pressure, front less back", f"{flow.pressure(-0.05, 0) - flow.pressure(0.05, 0):.5f}"


def markdown(row: tuple[object, ...]) -> str:
    return f"| {' | '.join(map(str, row))} |"


TABLES = [reference_tables, raviart_orders, driven_cavity, ruas_orders, ruas_constants, rotation]
TABLES += [stick_slip, zhou_orders, poissons_ratio, cook, disk, sphere, constants_about_the_axis]

if __name__ == "__main__":
    for table in TABLES:
        print(f"\n{table.__name__}", *map(markdown, table()), sep="\n", flush=True)
    for path in sys.argv[1:]:
        print("\ncylinder", *map(markdown, cylinder(path)), sep="\n")
