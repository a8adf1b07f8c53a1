"""Curved and revolved meshes against the independent tables, but for their largest meshes."""

from collections import defaultdict
from functools import cache

import numpy as np
import pytest
import sympy

import femlite as fl
from femlite.core.b_quadrature import gauss
from femlite.forms import div, inner, strain
from femlite.problems import circle, disk_mesh, sphere_in_tube, sphere_mesh, swirling_disk
from tests.core.helpers import annulus, reference

x, y = sympy.symbols("x y")


def cases(table, problems, keys, large):
    """The rows that one computation answers."""
    groups = defaultdict(list)
    for row in reference(table):
        key = tuple(row[k] for k in keys)
        if row["problem"] in problems and row["elements"] != "converged" and key[-1] not in large:
            groups[key].append(row)
    return pytest.mark.parametrize("rows", groups.values(), ids=map(" ".join, groups))


def curved_cases(*problems, large=("8", "16")):
    return cases("curved", problems, ["problem", "elements", "cells", "n"], large)


def revolved_cases(problem, large=("16x16", "24x24", "32x32", "96x20")):
    return cases("axisymmetric", [problem], ["elements", "alpha", "mesh"], large)


def cell_of(row):
    return "quad" if row["elements"].startswith("Q") else "tri"


def assert_rows(rows, found, rel, abs=1e-11):
    for row in rows:
        assert found[row["quantity"]] == pytest.approx(float(row["value"]), rel, abs), row


@cache
def couette(name):
    speed = (4 / (x**2 + y**2) - 1) / 3
    solved = fl.manufactured((-y * speed, x * speed), 0)
    if name == "couette_exact":
        return solved
    scale = np.hypot if name == "couette" else lambda x, y: 1
    inner_wall = lambda x, y: (-y / scale(x, y), x / scale(x, y))
    return fl.Problem(velocity={"inner": inner_wall}, exact=solved.exact)


@curved_cases("disk", "couette", "couette_rigid", "couette_exact")
def test_round_walls(rows):
    row = rows[0]
    if row["problem"] == "disk":
        mesh, radii, problem = disk_mesh(int(row["n"]), cell_of(row)), {"wall": 1}, swirling_disk()
    else:
        mesh, radii = annulus(int(row["n"]), cell_of(row)), {"inner": 1, "outer": 2}
        problem = couette(row["problem"])
    for name in radii if row["cells"] == "curved" else ():
        mesh = mesh.curved(name, circle(radii[name]))
    # The table's tolerance is for degree 10. Straight quadrilaterals get only 5 unless they ask.
    rule = gauss(mesh.cell, 10) if mesh.is_plain and not mesh.is_affine else None
    flow = fl.stokes(mesh, row["elements"], problem, rule=rule)
    assert sum(flow.unknowns.values()) == int(row["unknowns"])
    assert_rows(rows, flow.errors() | {"area": mesh.volumes.sum()}, 1e-6)


@pytest.mark.parametrize(("curved", "order"), [(False, 1.5), (True, 2)])
def test_a_polygon_costs_half_an_order(curved, order):
    meshes = [disk_mesh(n) for n in (4, 8)]
    meshes = [mesh.curved("wall", circle()) if curved else mesh for mesh in meshes]
    coarse, fine = (fl.stokes(m, "P2/P1", swirling_disk()).errors()["velocity_h1"] for m in meshes)
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.06)


def by_strain(u, p, v, q):
    return 2 * inner(strain(u), strain(v)) - inner(p, div(v)) - inner(div(u), q)


@curved_cases("sphere", large=("8", "12", "16"))
def test_sphere(rows):
    row = rows[0]
    mesh = sphere_mesh(int(row["n"]), cell_of(row)).revolved()
    mesh = mesh.curved("sphere", circle()) if row["cells"] == "curved" else mesh
    flows = {
        "wall_factor_gradient": fl.stokes(mesh, row["elements"], sphere_in_tube()),
        "wall_factor_strain": fl.solve(mesh, row["elements"], by_strain, sphere_in_tube()),
    }
    assert_rows(rows, {k: f.force("sphere")[0] / (6 * np.pi) for k, f in flows.items()}, 1e-6)


@pytest.mark.parametrize(("cell", "elements"), [("tri", "P2/P1"), ("quad", "Q2/Q1")])
def test_the_wall_factor_reaches_its_limit(cell, elements):
    mesh = sphere_mesh(12, cell).curved("sphere", circle()).revolved()
    force = fl.stokes(mesh, elements, sphere_in_tube()).force("sphere")
    assert force / (6 * np.pi) == pytest.approx([5.94737, 0], rel=1e-4)


def pipe(row):
    return fl.unit_square(int(row["mesh"].split("x")[0])).revolved()


@revolved_cases("inf_sup", large=("24x24", "32x32"))
def test_constants_about_the_axis(rows):
    mesh, elements = pipe(rows[0]), rows[0]["elements"]
    for row in rows:
        if row["quantity"] == "pressure":
            check = fl.inf_sup(mesh, elements)
        else:
            check = fl.stress_inf_sup(mesh, elements, row["quantity"] == "divergence_free")
        assert check.constant == pytest.approx(float(row["value"]), rel=1e-6)


@cache
def cavity():
    u_x = 128 * x**2 * (1 - x) ** 2 * (1 - y**2) * (1 - 3 * y**2)
    u_y = -128 * x * (1 - x) * (1 - 2 * x) * y * (1 - y**2) ** 2
    return fl.manufactured((u_x, u_y), (x - 0.5) * (y**2 - 0.5))


@revolved_cases("cavity")
def test_cavity_about_the_axis(rows):
    flow = fl.three_field(pipe(rows[0]), rows[0]["elements"], cavity(), float(rows[0]["alpha"]))
    assert_rows(rows, flow.errors(), 1e-5)


@revolved_cases("jet")
def test_round_jet(rows):
    sizes = {"32x5": (32, 5, 0.02), "96x20": (96, 20, 0.001)}[rows[0]["mesh"]]
    mesh = fl.problems.stick_slip_mesh(*sizes).revolved()
    flow = fl.three_field(mesh, rows[0]["elements"], fl.problems.round_jet())
    entries = {"xx": (0, 0), "yy": (1, 1), "xy": (0, 1), "hoop": (2, 2)}
    fields = {f"stress_{name}": flow.stress[entry] for name, entry in entries.items()}
    fields |= {"u_x": flow.velocity[0], "p": flow.pressure}
    for row in rows:
        if row["quantity"] == "max_abs_stress_xy":
            found = abs(flow.stress(np.linspace(20.1, 21, 181), 1)[0, 1]).max()
        else:
            found = fields[row["quantity"]](float(row["x"]), float(row["y"]))
        assert found == pytest.approx(float(row["value"]), rel=1e-6, abs=1e-8), row
