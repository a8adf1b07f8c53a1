"""The pictures behind the `plot()` methods of meshes, fields, flows, checks and elements."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from matplotlib.figure import Figure

from femlite.core.checks import InputError, choose
from femlite.core.discrete.bubbles import StressElement
from femlite.core.discrete.fields import Field
from femlite.core.geometry.mesh import Mesh
from femlite.plots._basis import COMPONENTS, any_element, basis, count
from femlite.plots._curves import curves, line, points
from femlite.plots._fields import field
from femlite.plots._figure import figure
from femlite.plots._meshes import mesh
from femlite.plots._slot import Panel


def plot_mesh(grid: Mesh, *, projector: bool = False, **options: Any) -> Figure:
    """A mesh and its named parts, in 3D from both sides. The options are those of `mesh`."""
    panels = [mesh(grid, **options)]
    if grid.dim == 3 and "behind" not in options:
        options.update(title="from behind", behind=True)
        panels.append(mesh(grid, **options))
    return figure(*panels, projector=projector)


def plot_field(f: Field, *, projector: bool = False, **options: Any) -> Figure:
    """A scalar; a vector's length, with arrows; a tensor's components. Options as in `field`."""
    if len(f.shape) < 2:
        options.setdefault("arrows", bool(f.shape))
        return figure(field(f, **options), projector=projector)
    entries = [(d, d) for d in range(f.shape[0])]
    entries += [(d, e) for e in range(f.shape[0]) for d in range(e)]
    return _spread([field(f[entry], **options) for entry in entries], projector)


def plot_flow(
    flow: Any, fields: Sequence[str] | None = None, *, projector: bool = False, **options: Any
) -> Figure:
    """Speed with streamlines, pressure, and shear stress or vorticity. Options as in `field`.

    fields: any of "velocity", "pressure", "stress", "vorticity" and "stream_function".
    """
    plane = flow.mesh.dim == 2
    if fields is None:
        third = ["stress"] if flow.alpha is not None else ["vorticity"] * plane
        fields = ["velocity", "pressure", *third]
    known = ["velocity", "pressure", "stress", "vorticity", "stream_function"]
    panels = []
    for wish in [fields] if isinstance(fields, str) else fields:
        name = choose(wish, known, "field")
        f = getattr(flow, name)
        style: dict[str, Any] = {"title": name.replace("_", " ")}
        if name == "velocity":
            style = {"arrows": True}
            if not flow.beta and not options.get("arrows"):
                with suppress(InputError):  # there is no stream function in 3D, or round a source
                    style = {"streamlines": flow.stream_function}
            style["title"] = f"{flow.name}: speed"
        elif name == "stress":
            f, style = f[0, 1], {"title": "shear stress σₓᵧ", "clip": 0.02}
        elif name != "stream_function":
            style["clip"] = 0.02
        extra = {k: v for k, v in options.items() if k != "arrows" or name == "velocity"}
        panels.append(field(f, **style | extra))
    return _spread(panels, projector)


def _spread(panels: list[Panel], projector: bool) -> Figure:
    """Side by side, or one above another if the domain is long."""
    long = (panels[0].aspect or 1) < 0.3
    return figure(*panels, columns=1 if long else None, projector=projector)


def plot_inf_sup(check: Any, *, projector: bool = False, **options: Any) -> Figure:
    """The smallest values of an inf-sup check, and its two worst modes. Options as in `field`."""
    values = list(check.values)
    spectrum = curves(
        points(range(1, len(values) + 1), values),
        title=f"{check.name}: constant {check.constant:.3f}",
        xlabel="mode, from the worst",
        ylabel="inf-sup quotient",
        ylim=(-0.04 * (max(values, default=0) or 1), 1.1 * (max(values, default=0) or 1)),
        xticks=range(1, len(values) + 1, 1 + len(values) // 7),
    )
    modes = []
    for k, mode in enumerate(check.modes[:2]):
        title = f"mode {k + 1}" + " (spurious)" * (k < check.spurious)
        modes.append(field(mode, **{"title": title, "arrows": bool(mode.shape), **options}))
    return figure(spectrum, *modes, projector=projector)


def study(result: Any, title: str = "", **options: Any) -> Panel:
    """A convergence study's errors against h, with reference slopes. Options as in `curves`."""
    lines = [
        line(result.h, errors, name.replace("_l2", ", L²").replace("_h1", ", H¹"), marker=True)
        for name, errors in result.errors.items()
    ]
    orders = {round(order) for order in result.orders.values() if order and 0.5 < order < 9}
    style: dict[str, Any] = {
        "xlabel": "h",
        "ylabel": "error",
        "log": "xy",
        "slopes": sorted(orders)[:3],
    }
    return curves(lines, title=title, **style | options)


def plot_study(result: Any, *, projector: bool = False, **options: Any) -> Figure:
    """The panel of `study` as a figure."""
    return figure(study(result, **options), projector=projector)


def plot_basis(
    element: Any, k: int | None = None, *, cell: str | None = None, projector: bool = False
) -> Figure:
    """All the basis functions (or bubbles) of an element, or only number k."""
    found = any_element(element, cell)
    if k is not None and isinstance(found, StressElement):
        return figure(*(basis(found, k, component=c) for c in COMPONENTS), projector=projector)
    panels = [basis(found, n) for n in (range(count(found)) if k is None else [k])]
    columns = min(len(panels), 3 if len(panels) in (5, 6, 9) else 5 if len(panels) > 12 else 4)
    return figure(*panels, columns=columns, projector=projector)
