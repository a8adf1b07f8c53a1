"""Lesson 15: the stick-slip flow of an Oldroyd-B fluid."""

from __future__ import annotations

import warnings
from functools import cache, lru_cache
from typing import Any

import numpy as np

import femlite as fl
from femlite import plots
from femlite.labs import Choice, Slider, View, lab, source

_METHODS = ["Q2", "T12", "T15"]
_RELAXATIONS = [0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3]
_SHOWN: dict[str, tuple[str, str, tuple[int, ...]]] = {
    "stress_xx": ("σₓₓ", "stress", (0, 0)),
    "stress_xy": ("σₓᵧ", "stress", (0, 1)),
    "u_x": ("uₓ", "velocity", (0,)),
}
_X = np.r_[np.linspace(19.8, 20.099, 300), np.linspace(20.1, 22, 1901)]
_WINDOW = (19.96, 20.18, 0.85, 1.0)


@cache
def _mesh() -> fl.Mesh:
    return fl.problems.stick_slip_mesh()


@lru_cache(maxsize=4)
def _line(y: float) -> fl.Points:
    return fl.locate(_mesh(), np.column_stack([_X, np.full_like(_X, y)]))


@lru_cache(maxsize=64)
def _solve(elements: Any, scheme: str, alpha: float, lam: float) -> Any:
    """The flow, from the one a notch lower, or else the last flow on the way that was found."""
    lower = max((notch for notch in _RELAXATIONS if notch < lam), default=None)
    start = None if lower is None else _solve(elements, scheme, alpha, lower)
    if start is not None and start.relaxation != lower:
        return start
    inflow = {"left": lambda x, y: ((18 * lam * alpha * y**2, -3 * alpha * y), (-3 * alpha * y, 0))}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fl.ConformationWarning)  # the note says it
        try:
            return fl.oldroyd_b(
                _mesh(), elements, fl.problems.stick_slip(), lam, alpha, inflow=inflow,
                scheme=scheme, start=start, tolerance=1e-7, max_steps=8, progress=False,
            )  # fmt: skip
        except fl.ConvergenceError:
            return start


@lab(
    "Stick-slip with a memory",
    relaxation=Slider("Weissenberg number", _RELAXATIONS, default=0.1),
    elements=Choice("Elements", _METHODS, own=True),
    scheme=Choice("Scheme", {"SUPG": "supg", "Galerkin": "galerkin", "SU": "su"}),
    alpha=Choice("α", {"1": 1.0, "8/9": 8 / 9, "1/2": 0.5}),
    show=Choice("Show", {label: name for name, (label, _, _) in _SHOWN.items()}),
    y=Choice("Line at y", {"1": 1.0, "0.995": 0.995}),
)
def viscoelastic(
    relaxation: float, elements: Any, scheme: str, alpha: float, show: str, y: float
) -> View:
    """A stress or the speed near the lip, and the least eigenvalue of the conformation tensor.

    The wiggle is half of what the curve travels up and down for 20.1 ≤ x ≤ 22, beyond its net
    change. The mean speed and the half-width are 1, so the Weissenberg number is λ.
    """
    flow = _solve(elements, scheme, alpha, relaxation)
    if flow.relaxation != relaxation:
        raise fl.ConvergenceError(
            f"Newton's method reached λ = {flow.relaxation:g}, but not the next notch. "
            "Lower the Weissenberg number, or change the scheme or α."
        )
    label, name, index = _SHOWN[show]
    newtonian, values = (
        getattr(f, name)[index].at(_line(y))[:, 0]
        for f in (_solve(elements, scheme, alpha, 0), flow)
    )
    past, near = values[_X >= 20.1], _X <= 20.5
    wiggle = (abs(np.diff(past)).sum() - abs(past[-1] - past[0])) / 2
    graph = plots.curves(
        plots.line(_X[near], values[near], "with memory"),
        plots.line(_X[near], newtonian[near], "Newtonian", colour="black", style="--"),
        title=f"Along y = {y:g}; the lip is at x = 20",
        xlabel="x",
        ylabel=label,
        xlim=(19.8, 20.5),
        width=1.2,
    )
    least = flow.conformation.map(lambda c: np.linalg.eigvalsh(c)[..., 0])
    title = "Least eigenvalue of c"
    note = "Wiggle: how far the curve doubles back for 20.1 ≤ x ≤ 22. A monotone curve has 0."
    if flow.least_eigenvalue <= 0:
        note = "Newton's method converged, but c is not positive definite at ({:.3f}, {:.3f}). "
        note = note.format(*flow._weakest[1]) + "No fluid has this stress."
    return View(
        [graph, plots.field(least, title, window=_WINDOW, limits=(-1, 1), signed=True, mesh=True)],
        {"wiggle": abs(round(wiggle, 4)), "least eigenvalue": flow.least_eigenvalue},
        note=note,
        code=f"""
            mesh, problem = fl.problems.stick_slip_mesh(), fl.problems.stick_slip()
            lam, alpha = {relaxation}, {alpha}
            stress = lambda x, y: ((18 * lam * alpha * y**2, -3 * alpha * y), (-3 * alpha * y, 0))
            options = dict(inflow={{"left": stress}}, scheme={source(scheme)})
            flow = fl.oldroyd_b(mesh, {source(elements)}, problem, lam, alpha, **options)
            curve = plots.profile(flow.{name}[{str(list(index))[1:-1]}], (19.8, {y}), (20.5, {y}))
            least = flow.conformation.map(lambda c: np.linalg.eigvalsh(c)[..., 0])
            plots.figure(
                plots.curves(curve, xlabel="x", ylabel="{label}"),
                plots.field(least, "{title}", window={_WINDOW}, limits=(-1, 1)),
            )
        """,
    )
