"""Each mistake gets a ValueError that names the cause and the cure."""

import math
import subprocess
import sys

import numpy as np
import pytest
import sympy

import femlite as fl
from tests.core.helpers import two_squares

QUADS, TRIS = fl.unit_square(4), fl.unit_square(4, "tri")
LID = fl.problems.lid_driven_cavity()
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
OPEN = dict.fromkeys(["left", "right", "bottom", "top"], (0, 0))
X, Y = sympy.symbols("x y")


def solve(**data):
    return fl.stokes(QUADS, "Q2/Q1", fl.Problem(**data))


def bilinear(nodes):
    return fl.Element("mine", "quad", lambda x, y: [1, x, y, x * y], nodes)


MISTAKES = {
    "Did you mean 'P1disc'": lambda: fl.stokes(QUADS, "Q2/P1dsc", LID),
    "Did you mean 'Taylor-Hood'": lambda: fl.stokes(QUADS, "Tailor-Hood", LID),
    "Did you mean 'Zhou'": lambda: fl.three_field(QUADS, "Zhuo", LID),
    "Did you mean 'top'": lambda: solve(velocity={"tpo": (1, 0)}),
    "Did you mean 'right'": lambda: solve().force("rigth"),
    "no named parts.*mark": lambda: fl.stokes(fl.Mesh(QUADS.points, QUADS.cells), "Q2/Q1", LID),
    "Q2 is an element on quadrilaterals, but the mesh has tri": lambda: fl.stokes(
        TRIS, "Q2/Q1", LID
    ),
    "mine is an element on quad": lambda: fl.stokes(
        TRIS, (bilinear(QUADS.cell.vertices), "P0"), LID
    ),
    "three_field takes three": lambda: fl.stokes(QUADS, "T12", LID),
    "velocity/pressure/stress": lambda: fl.three_field(QUADS, "Q2/Q1", LID),
    "velocity comes first": lambda: fl.stokes(QUADS, "P1disc/Q2", LID),
    "mesh must be a Mesh": lambda: fl.stokes("Q2/Q1", QUADS, LID),
    "problem must be a Problem": lambda: fl.stokes(QUADS, "Q2/Q1", fl.problems.stick_slip),
    "selects no boundary facet": lambda: QUADS.mark("inlet", lambda x, y: x == 2),
    "true or false": lambda: QUADS.mark("inlet", lambda x, y: x - 1),
    "net inflow of 1,": lambda: solve(velocity={"left": (1, 0)}),
    "net outflow of 0.01,": lambda: solve(velocity={"left": (1, 0), "right": (1.01, 0)}),
    "net inflow": lambda: fl.stokes(
        two_squares(2, "quad"), "Q2/Q1", fl.Problem(velocity={"left": (1, 0), "right2": (1, 0)})
    ),
    "slide in x and y": lambda: solve(traction=OPEN),
    "slide in x,": lambda: solve(elsewhere=(None, 0)),
    "can rotate": lambda: fl.three_field(
        QUADS, "T12", fl.Problem(velocity={"left": (None, 0), "bottom": (0, None)}, traction=OPEN)
    ),
    "A piece of the mesh is free": lambda: fl.stokes(
        two_squares(2, "tri"), "CR/P0", fl.Problem(traction=OPEN)
    ),
    "undetermined.*stress inf-sup.*alpha < 1": lambda: fl.three_field(QUADS, "Q2/P1disc/Q1", LID),
    "undetermined.*H.2": lambda: fl.stokes(TRIS, "MINI/P1", LID, rule="centroid"),
    "both a velocity and a traction": lambda: solve(velocity={"top": 0}, traction={"top": (1, 0)}),
    "alpha must be .* from 0 to 1": lambda: fl.three_field(QUADS, "T12", LID, alpha=1.5),
    "alpha must .*nan": lambda: fl.three_field(QUADS, "T12", LID, alpha=math.nan),
    "beta must be .* at least 0": lambda: fl.three_field(QUADS, "T12", LID, beta=-1),
    "viscosity must be a positive": lambda: fl.Problem(viscosity=0),
    "viscosity must be a finite": lambda: fl.Problem(viscosity=math.inf),
    "n must be a whole number": lambda: fl.unit_square(2.5),
    "at least 1, not 0": lambda: fl.unit_cube(0),
    "xs must be .* increasing": lambda: fl.rectangle([0, 1, 1], [0, 1]),
    "ys must be finite": lambda: fl.rectangle([0, 1], [0, math.nan]),
    "kind of cell 'hex'": lambda: fl.unit_square(2, "hex"),
    "force is nan at the point": lambda: solve(force=lambda x, y: (np.sqrt(x - 0.5), 0)),
    "force must have 2 components, but gives one value at each point": lambda: solve(
        force=lambda x, y: x
    ),
    "force must have 2 components, but gives 3": lambda: solve(force=(1, 2, 3)),
    "force gives an array of shape": lambda: solve(force=lambda x, y: (x[:3], y[:3])),
    "force must give real numbers": lambda: solve(force=(X, 0)),
    "force failed.*function of x, y": lambda: solve(force=lambda x: (x, 0)),
    r"velocity\['top'\] is inf": lambda: solve(velocity={"top": lambda x, y: (1 / x, 0)}),
    r"velocity\['top'\] is nan": lambda: solve(velocity={"top": (math.nan, 0)}),
    r"traction\['top'\] must have 2": lambda: solve(traction={"top": 1}),
    "velocity must map boundary parts": lambda: fl.Problem(velocity=(1, 0)),
    "Cell 1 is flat": lambda: fl.Mesh([*SQUARE, (2, 0)], [[0, 1, 2], [0, 4, 1]]),
    "Cell 0 is tangled": lambda: fl.Mesh(SQUARE, [[0, 1, 3, 2]]),
    "Cell 0 is not convex": lambda: fl.Mesh([(0, 0), (1, 0), (0.2, 0.2), (0, 1)], [[0, 1, 2, 3]]),
    "Cells 0, 1 are tangled": lambda: fl.Mesh(SQUARE, [[0, 1, 2], [0, 1, 3]]),
    "hanging node": lambda: fl.Mesh([*SQUARE, (0.5, 0.5)], [[0, 1, 2], [0, 4, 3], [4, 2, 3]]),
    "from 0 to 3, but 4": lambda: fl.Mesh(SQUARE, [[1, 2, 3, 4]]),
    "points must have shape": lambda: fl.Mesh(np.transpose(SQUARE), [[0, 1, 2]]),
    "no side of any cell": lambda: fl.Mesh(SQUARE, [[0, 1, 2, 3]], {"cut": [[0, 2]]}),
    r"\(1.001, 0.5\) is outside": lambda: solve().velocity(1.001, 0.5),
    "Give x, y as separate": lambda: solve().velocity([0.5, 0.5]),
    "drop an index": lambda: solve().pressure[0],
    "need an exact solution": lambda: solve().errors(),
    "even n.*refine": lambda: fl.inf_sup(fl.unit_square(3), "Q1/Q0macro"),
    "split at their midpoints": lambda: fl.inf_sup(fl.rectangle([0, 1, 3], [0, 1, 2]), "Zhou"),
    "macro-elements are made of quadrilaterals": lambda: fl.recover(fl.stokes(TRIS, "P2/P1", LID)),
    "not unisolvent": lambda: bilinear([(0, -1), (1, 0), (0, 1), (-1, 0)]),
    "needs 4 nodes": lambda: bilinear([(0, 0)]),
    r"cannot share the nodes.*reference cell is \[\[-1": lambda: bilinear(SQUARE),
    "adds nothing": lambda: fl.StressElement("S", fl.element("Q1"), [lambda x, y: (1, 0, 0)] * 2),
    "add up to 0.5": lambda: fl.Rule("tri", [(1 / 3, 1 / 3)], [0.5]),
    "div u \\+ β p = 0": lambda: fl.stokes(QUADS, "Q2/Q1", fl.manufactured((X, Y), 0)),
    "only the symbols": lambda: fl.manufactured((sympy.Symbol("t"), 0), 0),
    "mesh in 2D": lambda: fl.stokes(fl.unit_cube(1), "CR/P0", fl.manufactured((Y, X), 0)),
    r"Write a power as x\*\*2": lambda: solve(force=lambda x, y: (x ^ 2, 0)),
    "Bracket each comparison": lambda: QUADS.mark("w", lambda x, y: y == 1 & x < 0.5),
    "as a function: lambda": lambda: QUADS.mark("w", "x == 0"),
    r"mesh = mesh\.mark": lambda: solve(velocity={"w": (1, 0)}),
    "cannot vary in space": lambda: fl.Problem(viscosity=lambda x, y: 1 + x),
    "one kind of cell": lambda: fl.Mesh([*SQUARE, (2, 0)], [(0, 1, 2, 3), (1, 4, 2)]),
    "above 0 and at most 0.5": lambda: fl.problems.elasticity(1, -0.2),
    "in a hole or beyond an edge": lambda: fl.locate(
        fl.problems.cook_mesh(2), np.ones((1, 2)) * [40, 1]
    ),
    "divided by zero": lambda: solve().pressure / 0,
    "fl.limits.cells": lambda: fl.unit_square(10**6),
    "past the limit": lambda: QUADS.refine(30),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_mistake(message):
    with pytest.raises(ValueError, match=message):
        MISTAKES[message]()


@pytest.mark.parametrize(
    "name", ["q2/q1", " Q2 / Q1 ", "Q2-Q1", "Q2 Q1", "taylor hood", ("Q2", "q1")]
)
def test_spellings_that_are_accepted(name):
    assert fl.stokes(QUADS, name, fl.Problem(velocity={" Top": (1, 0)})).name == "Q2/Q1"


def glued():
    points = np.vstack([QUADS.points, np.add(QUADS.points, [1, 0])])
    return fl.Mesh(points, np.vstack([QUADS.cells, QUADS.cells + len(QUADS.points)]))


SLOT = QUADS.mark("slot", lambda x, y: (y == 1) & (abs(x - 0.5) < 0.3))
DOUBTS = {
    r"traction\['slot'\] has no effect": lambda: fl.stokes(
        SLOT, "Q2/Q1", fl.Problem(velocity={"top": (1, 0)}, traction={"slot": (0, 5)})
    ),
    r"velocity\['slot'\] has no effect.*Put it last": lambda: fl.stokes(
        SLOT, "Q2/Q1", fl.Problem(velocity={"slot": (1, 0), "top": 0})
    ),
    r"Cells touch at \(1.0, 0.125\)": lambda: fl.stokes(glued(), "Q2/Q1", fl.Problem()),
    "makes Q2/Q1 less accurate": lambda: fl.recover(solve()),
    "checkerboard": lambda: fl.navier_stokes(QUADS, "Q1/Q0", fl.Problem()),
}


@pytest.mark.parametrize("message", DOUBTS)
def test_a_doubtful_choice_gets_one_warning_at_the_users_line(message):
    with pytest.warns(UserWarning, match=message) as caught:
        DOUBTS[message]()
    assert [warning.filename for warning in caught] == [__file__]


def test_a_named_slit_and_an_entry_that_keeps_a_component_get_no_warning():
    slit = glued().mark("slit", lambda x, y: x == 1)
    flow = fl.stokes(slit, "Q2/Q1", fl.Problem(force=lambda x, y: (y, 0), velocity={"slit": 0}))
    assert flow.velocity(1, 0.4) == pytest.approx([0, 0], abs=1e-15)
    problem = fl.Problem(velocity={"slot": (1, 0), "top": (None, 0)})
    assert fl.stokes(SLOT, "Q2/Q1", problem).velocity(0.5, 1) == pytest.approx([1, 0])


def test_a_stream_function_exists_round_a_turning_cylinder_but_not_round_a_source():
    r, angle = np.meshgrid(np.linspace(1, 2, 5), np.arange(64) * np.pi / 32)
    first = (5 * np.arange(64)[:, None] + np.arange(4)).reshape(-1, 1)
    points = np.column_stack([(r * np.cos(angle)).ravel(), (r * np.sin(angle)).ravel()])
    ring = fl.Mesh(points, np.add(first, [0, 1, 6, 5]) % 320)
    ring = ring.mark("in", lambda x, y: x**2 + y**2 < 2).mark("out", lambda x, y: x**2 + y**2 > 2)
    turning = fl.stokes(ring, "Q2/Q1", fl.Problem(velocity={"in": lambda x, y: (-y, x)}))
    psi = turning.stream_function  # Couette's flow has u_θ = (4 / r - r) / 3
    assert psi(1, 0) - psi(2, 0) == pytest.approx(4 * np.log(2) / 3 - 1 / 2, rel=0.01)
    problem = fl.Problem(velocity={"in": lambda x, y: (x, y)}, traction={"out": 0})
    source = fl.stokes(ring, "Q2/Q1", problem)
    with pytest.raises(fl.InputError, match="through a hole"):
        source.stream_function(1.5, 0)
    assert len(source.plot().axes) >= 3  # with arrows in place of streamlines


def test_fields_have_the_arithmetic_of_a_vector_space():
    p = solve(force=(1, 0)).pressure  # x - 1/2
    values = [f(0.75, 0.3) for f in (-p, p / 2, 1 - p, 1 + p, np.float64(2) * p - p)]
    assert values == pytest.approx([-0.25, 0.125, 0.75, 1.25, 0.25])


def test_functions_written_for_one_point_work():
    scalar = solve(
        force=lambda x, y: (math.sin(y), 0), velocity={"top": lambda x, y: (1 if x < 0.5 else 0, 0)}
    )
    array = solve(force=lambda x, y: (np.sin(y), 0), velocity={"top": lambda x, y: (x < 0.5, 0)})
    assert array.velocity.norm() > 0.1
    assert (scalar.velocity - array.velocity).norm() < 1e-13


def test_the_memory_limit_can_be_moved(monkeypatch):
    monkeypatch.setattr(fl.limits, "memory_gb", 1e-4)
    for work in (solve, lambda: fl.inf_sup(QUADS, "Q2/Q1")):
        with pytest.raises(fl.LimitError, match=r"fl\.limits\.memory_gb"):
            work()


@pytest.mark.skipif(
    sys.platform != "linux", reason="only Linux enforces a cap on the address space"
)
def test_large_work_is_refused_under_a_4_gb_cap():
    script = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
import femlite as fl
for work in [
    lambda: fl.unit_cube(1000),
    lambda: fl.stokes(fl.unit_square(400), "Q2/Q1", fl.Problem()),
    lambda: fl.three_field(fl.unit_square(200), "MC1", fl.Problem()),
    lambda: fl.inf_sup(fl.unit_cube(24), "P2/P1"),
]:
    try:
        work()
    except fl.LimitError as error:
        print("refused" if "limit" in str(error) else error)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout.split() == ["refused"] * 4, result.stderr
