"""The flows on which `oldroyd_b` is tested."""

from functools import cache

import numpy as np
import sympy

import femlite as fl
from femlite.viscoelastic import weak_form


def developed(lam, alpha, width=1.0, eta=1.0):
    """The velocity and the stress in a channel of this half-width, at mean speed 1."""

    def stress(x, y):
        rate = -3 * y / width**2
        return (2 * lam * alpha * eta * rate**2, alpha * eta * rate), (alpha * eta * rate, 0)

    return lambda x, y: (1.5 * (1 - (y / width) ** 2), 0), stress


def channel(mesh, elements, lam, alpha, eta=1.0, **options):
    u, stress = developed(lam, alpha, eta=eta)
    exact = fl.Exact(u, lambda x, y: ((0, -3 * y), (0, 0)), lambda x, y: -3 * eta * x, stress)
    problem = fl.Problem(viscosity=eta, elsewhere=u, exact=exact)
    options = {"inflow": {"left": stress}} | options
    return fl.oldroyd_b(mesh, elements, problem, lam, alpha, **options)


def stick_slip(elements, lam, alpha=1.0, mesh=None, **options):
    mesh, inflow = mesh or fl.problems.stick_slip_mesh(), {"left": developed(lam, alpha)[1]}
    problem = fl.problems.stick_slip()
    return fl.oldroyd_b(mesh, elements, problem, lam, alpha, inflow=inflow, **options)


@cache
def _manufactured(lam, alpha):
    x, y = X = sympy.symbols("x y")
    psi = y + sympy.sin(2 * x + 1) * sympy.sin(sympy.pi * y) ** 2 / 8
    u, p = sympy.Matrix([psi.diff(y), -psi.diff(x)]), y * sympy.cos(sympy.pi * x)
    L = u.jacobian(X)
    e = (L + L.T) / 2
    s = 2 * alpha * (e + 2 * lam * e @ e)
    source = s + lam * (u[0] * s.diff(x) + u[1] * s.diff(y) - L @ s - s @ L.T) - 2 * alpha * e
    total = s + 2 * (1 - alpha) * e - p * sympy.eye(2)
    force = -total[:, 0].diff(x) - total[:, 1].diff(y)
    formulas = [list(u), L.tolist(), p, s.tolist(), list(force), source.tolist()]
    *exact, force, source = (sympy.lambdify(X, f, "numpy", cse=True) for f in formulas)
    return fl.Problem(force=force, elsewhere=exact[0], exact=fl.Exact(*exact)), source


def manufactured(mesh, elements, lam, alpha, scheme):
    """A smooth flow through the unit square, with sources in both equations."""
    problem, source = _manufactured(lam, alpha)
    form = weak_form(lam, alpha, 1.0, [("left", problem.exact.stress)], scheme, source)
    return fl.solve(
        mesh, elements, form, problem, start=fl.three_field(mesh, elements, problem, alpha)
    )


def cylinder_mesh(around=48, across=10, wake=10):
    """The upper half of [-15, 15] x [-2, 2], less the unit disc: a ring between two blocks.

    The ring has `around` straight edges on the cylinder, and `across` layers.
    """
    side, angle = around // 4, np.linspace(np.pi, 0, around + 1)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    square = 2 * circle / abs(circle).max(axis=1, keepdims=True)
    t = fl.graded(0, 1, across, 0.35 / across)[:, None, None]
    blocks = [(1 - t) * circle + t * square]
    for xs in fl.graded(-2, -15, 5, 0.5), fl.graded(2, 15, wake, 0.25):
        blocks.append(np.stack(np.meshgrid(xs, square[: side + 1, 1]), axis=-1))
    corners = [np.stack([b[:-1, :-1], b[:-1, 1:], b[1:, 1:], b[1:, :-1]], axis=2) for b in blocks]
    corners = np.concatenate([c.reshape(-1, 2) for c in corners]).round(10) + 0.0
    points, cells = np.unique(corners, axis=0, return_inverse=True)
    mesh = fl.Mesh(points, cells.reshape(-1, 4))
    mesh = mesh.mark("cylinder", lambda x, y: np.hypot(x, y) < 1).mark("axis", lambda x, y: y == 0)
    return mesh.mark("inlet", lambda x, y: x == -15).mark("outlet", lambda x, y: x == 15)


def cylinder_drags(mesh, weissenbergs, elements="Q2/P1disc/Q2", alpha=0.41):
    """The drag on the whole cylinder at each Weissenberg number, each solved from the last."""
    flow = None
    for lam in weissenbergs:
        u, stress = developed(lam, alpha, width=2)
        problem = fl.Problem(velocity={"axis": (None, 0), "inlet": u, "outlet": u})
        options = {"inflow": {"inlet": stress}, "start": flow, "progress": False}
        flow = fl.oldroyd_b(mesh, elements, problem, lam, alpha, **options)
        yield 2 * flow.force("cylinder")[0]
