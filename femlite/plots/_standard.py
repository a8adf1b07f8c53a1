"""The pictures behind the `plot()` methods of meshes, fields, flows, checks and elements."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from matplotlib.figure import Figure

from femlite.checks import InputError, choose
from femlite.core.c_mesh import Mesh
from femlite.core.e_elements import StressElement
from femlite.core.h_fields import Field
from femlite.plots._basis import COMPONENTS, any_element, basis, count
from femlite.plots._curves import curves, line, points
from femlite.plots._fields import field
from femlite.plots._figure import axes_of, figure
from femlite.plots._meshes import mesh
from femlite.plots._slot import Panel


def _taken(options: dict[str, Any]) -> dict[str, Any]:
    """Take out the options that belong to the figure, not to its panels."""
    return {name: options.pop(name) for name in ("ax", "alt") if name in options}


def _leading(panels: list[Any], whole: dict[str, Any]) -> list[Any]:
    """The first panels, if there are too few Axes for all."""
    return panels if whole.get("ax") is None else panels[: len(axes_of(whole["ax"]))]


def plot_mesh(grid: Mesh, *, projector: bool = False, **options: Any) -> Figure:
    """A mesh and its named parts, in 3D from both sides. The options are those of `mesh`."""
    whole = _taken(options)
    panels = [mesh(grid, **options)]
    if grid.dim == 3 and "behind" not in options:
        options.update(title="from behind", behind=True)
        panels.append(mesh(grid, **options))
    return figure(*_leading(panels, whole), projector=projector, **whole)


def plot_field(f: Field, *, projector: bool = False, **options: Any) -> Figure:
    """A scalar; a vector's length, with arrows; a tensor's components. Options as in `field`."""
    whole = _taken(options)
    if len(f.shape) < 2:
        options.setdefault("arrows", bool(f.shape))
        return figure(field(f, **options), projector=projector, **whole)
    entries = [(d, d) for d in range(f.shape[0])]
    entries += [(d, e) for e in range(min(f.shape[0], f.mesh.dim)) for d in range(e)]
    return _spread([field(f[entry], **options) for entry in entries], projector, whole)


def plot_flow(
    flow: Any, fields: Sequence[str] | None = None, *, projector: bool = False, **options: Any
) -> Figure:
    """Speed with streamlines, pressure, and shear stress or vorticity. Options as in `field`.

    fields: any of "velocity", "pressure", "stress", "vorticity" and "stream_function".
    """
    whole = _taken(options)
    if fields is None:
        third = ["vorticity"] * (flow.mesh.dim == 2)
        if "stress" in flow.unknowns:
            third = ["stress"]
        fields = _leading(["velocity", "pressure", *third], whole)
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
    return _spread(panels, projector, whole)


def _spread(panels: list[Panel], projector: bool, whole: dict[str, Any]) -> Figure:
    """Side by side, or one above another if the domain is long."""
    long = (panels[0].aspect or 1) < 0.3
    return figure(*panels, columns=1 if long else None, projector=projector, **whole)


def plot_inf_sup(check: Any, *, projector: bool = False, **options: Any) -> Figure:
    """The smallest values of an inf-sup check, and its two worst modes. Options as in `field`."""
    whole, values = _taken(options), list(check.values)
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
    return figure(*_leading([spectrum, *modes], whole), projector=projector, **whole)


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
    whole = _taken(options)
    return figure(study(result, **options), projector=projector, **whole)


def plot_basis(
    element: Any,
    k: int | None = None,
    *,
    cell: str | None = None,
    projector: bool = False,
    **options: Any,
) -> Figure:
    """An element's basis functions (or bubbles), or only number k; options as in `basis`."""
    found, whole = any_element(element, cell), _taken(options)
    if k is not None and isinstance(found, StressElement) and "component" not in options:
        panels = [basis(found, k, component=c, **options) for c in COMPONENTS]
    else:
        panels = [basis(found, n, **options) for n in (range(count(found)) if k is None else [k])]
    columns = min(len(panels), 3 if len(panels) in (5, 6, 9) else 5 if len(panels) > 12 else 4)
    return figure(*panels, columns=columns, projector=projector, **whole)
