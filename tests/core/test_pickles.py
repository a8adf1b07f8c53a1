"""Objects come back whole from a pickle or a deep copy, and a pickle names nothing that moves."""

import copy
import io
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import femlite as fl
from femlite.forms import div, grad, inner

MESH = fl.distort(fl.unit_square(2), 0.3).refine()
CAVITY = fl.problems.polynomial_cavity()


class StableNames(pickle.Unpickler):
    def find_class(self, module, name):
        assert not module.startswith("femlite") or (module, name) == ("femlite._stored", "restore")
        assert not module.startswith(("sympy", "scipy"))
        return super().find_class(module, name)


def pickled(thing):
    return StableNames(io.BytesIO(pickle.dumps(thing))).load()


def stokes(u, p, v, q):
    return inner(grad(u), grad(v)) - inner(p, div(v)) - inner(div(u), q)


def swirl(x, y):
    return y, -x


def shear():
    exact = fl.Exact(lambda x, y: (y**3, 0), lambda x, y: ((0, 3 * y**2), (0, 0)), 0)
    return fl.Problem(lambda x, y: (-6 * y, 0), elsewhere=exact.velocity, exact=exact)


FLOWS = {
    "stokes": lambda: fl.stokes(MESH, "Q2/Q1", CAVITY),
    "navier_stokes": lambda: fl.navier_stokes(MESH, "Q2/P1disc", fl.problems.kovasznay(5)),
    "three_field": lambda: fl.three_field(MESH, "T12", CAVITY, 0.5, 0.1),
    "recover": lambda: fl.recover(fl.three_field(fl.unit_square(4), "Zhou", CAVITY, 0.5)),
    "solve": lambda: fl.solve(MESH, "Q2/Q1", stokes, CAVITY),
    "3D": lambda: fl.stokes(fl.unit_cube(2), "MINI", fl.problems.cube_vortex()),
    "lambdas": lambda: fl.stokes(MESH, "Q2/Q1", shear()),
    "oldroyd_b": lambda: fl.oldroyd_b(
        MESH, "T12", fl.Problem(force=swirl, exact=CAVITY.exact), 0.5
    ),
}


def same(a, b):
    x = [0.3, 0.4, 0.6][: a.mesh.dim]
    assert (repr(a), a.raw is None) == (repr(b), b.raw is None)
    # Relative residuals, whose round-off differs from one processor to another.
    np.testing.assert_allclose(np.array(a.history), np.array(b.history), rtol=0, atol=1e-14)
    assert a.errors() == pytest.approx(b.errors(), rel=1e-8)
    assert a.force("top") == pytest.approx(b.force("top"), abs=1e-9)
    for name in ("velocity", "pressure", "stress", "vorticity"):
        assert hasattr(a, name) == hasattr(b, name)
        if hasattr(a, name):
            assert getattr(a, name)(*x) == pytest.approx(getattr(b, name)(*x), abs=1e-9)


@pytest.mark.parametrize("again", [pickled, copy.deepcopy])
@pytest.mark.parametrize("name", FLOWS)
def test_a_flow_comes_back(name, again):
    flow = FLOWS[name]()
    back = again(again(flow))
    same(back, flow)
    assert back.history == flow.history


def test_flows_that_were_stored_earlier_open():
    """The file is a pickled dict of the first seven FLOWS. Never remake it."""
    stored = pickle.loads((Path(__file__).parent / "flows.pickle").read_bytes())
    assert len(stored) == 7
    for name, flow in stored.items():
        same(flow, FLOWS[name]())


def test_a_mesh_loses_nothing():
    mesh = MESH.mark("lid", lambda x, y: y == 1)
    mesh.note = "mine"
    back = pickled(mesh)
    assert (back.fingerprint, back.note) == (mesh.fingerprint, "mine")
    np.testing.assert_equal(dict(back.boundaries), dict(mesh.boundaries))


@pytest.mark.parametrize("again", [pickled, copy.deepcopy])
def test_problems_come_back(again):
    cylinder = fl.problems.cylinder(0.1, inlet="left", outlet="right", floor=0.1)
    slip = fl.problems.stick_slip_mesh(6, 2)
    cases = [(MESH, p) for p in (cylinder, CAVITY, replace(CAVITY, force=swirl))]
    cases += [(slip, fl.problems.stick_slip()), (MESH, fl.problems.lid_driven_cavity(9))]
    for mesh, problem in cases:  # a manufactured one must still take the solver's own force
        a, b = (fl.navier_stokes(mesh, "Q2/Q1", p) for p in (problem, again(problem)))
        assert a.velocity.coefficients == pytest.approx(b.velocity.coefficients, abs=1e-10)


def test_fields_spaces_and_checks_come_back():
    flow = FLOWS["stokes"]()
    u, p = flow.velocity, flow.pressure
    fields = [u[0], u.gradient, u.divergence, u.magnitude(), flow.stress, flow.stream_function]
    for field in [*fields, np.where(p > 0, abs(p), np.sin(p)), (p * u).gradient, u + swirl]:
        back = pickled(field)
        assert (back.name, back.degree, back.norm()) == (field.name, field.degree, field.norm())
    space = fl.Space(MESH, fl.element("T15").without(2))
    assert (pickled(space).dofs == space.dofs).all()
    check = fl.inf_sup(MESH, "Q2/Q1")
    assert pickled(check).values == check.values
    assert pickled(check).modes[2](0.1, 0.2) == check.modes[2](0.1, 0.2)
    assert pickled(fl.Rule("tri", [(0.2, 0.3)], [1])).points.tolist() == [[0.2, 0.3]]


def test_what_a_lambda_prevents_is_said_with_its_cure():
    with pytest.raises(pickle.PicklingError, match=r"velocity\['top'\].*lambda.*`def`"):
        pickle.dumps(fl.Problem(velocity={"top": lambda x, y: (x, 0)}))
    flow = FLOWS["lambdas"]()
    with pytest.raises(fl.InputError, match=r"did not come back.*`def`"):
        fl.stokes(MESH, "Q2/Q1", pickled(flow).problem)
    with pytest.raises(pickle.PicklingError, match="project"):
        pickle.dumps(flow.pressure.map(np.sin))
    assert copy.deepcopy(flow).problem.force is flow.problem.force
    named = fl.stokes(MESH, "Q2/Q1", fl.Problem(swirl))
    assert pickled(named).problem.force is swirl


def test_a_study_in_a_process_pool():
    meshes = [fl.unit_square(n) for n in (2, 4)]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        flows = list(pool.map(fl.stokes, meshes, ["Q2/Q1"] * 2, [CAVITY] * 2))
    for mesh, flow in zip(meshes, flows):
        same(flow, fl.stokes(mesh, "Q2/Q1", CAVITY))
