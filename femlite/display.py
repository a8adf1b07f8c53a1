"""How the core's objects show themselves: in words and in pictures."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from .checks import InputError, whole


def plotted(function: str, summary: str) -> Callable[..., Any]:
    """A `plot` method, which loads matplotlib only when it is called."""

    def plot(self: Any, **options: Any) -> Any:
        try:
            return getattr(import_module("femlite.plots"), function)(self, **options)
        except TypeError as error:
            if "unexpected keyword" in str(error):
                error.add_note(
                    f"help(fl.plots.{function}) leads to the options. For matplotlib's own, change "
                    "the figure afterwards, as with plt.set_cmap('gray'), or draw into Axes of "
                    "your own with ax=."
                )
            raise

    plot.__doc__ = summary
    return plot


def kind(shape: tuple[int, ...]) -> str:
    return ["scalar", "vector", "tensor"][min(len(shape), 2)]


def cell_count(mesh: Any) -> str:
    """Such as "128 triangles"."""
    kind = "revolved " * mesh.is_revolved + "curved " * mesh.is_curved
    count = len(mesh.cells)
    return f"one {kind}cell" if count == 1 else f"{count:,} {kind}{mesh.cell.plural}"


def mesh(mesh: Any) -> str:
    parts = ", ".join(mesh.boundaries) or "none"
    return f"<Mesh of {mesh.summary}, {len(mesh.points):,} points; boundary parts: {parts}>"


def element(element: Any) -> str:
    return f"<Element {element.name} on {element.cell.plural}: {element.size} basis functions>"


def stress_element(stress: Any) -> str:
    return f"<StressElement {stress.name}: {stress.base.name} and {len(stress.bubbles)} bubbles>"


def space(space: Any) -> str:
    what = f"{space.element.name} {space.kind}s on {space.mesh.summary}"
    return f"<Space of {what}: {space.size:,} unknowns>"


def unknown(space: Any, unknown: int) -> str:
    """Which unknown is which, in words."""
    if whole(unknown, "The unknown's number", 0) >= space.size:
        raise InputError(f"The unknowns of this space are numbered from 0 to {space.size - 1}.")
    if unknown >= space.first_bubble:
        cell, bubble = divmod(unknown - space.first_bubble, space.bubble_count)
        return f"bubble {bubble} of cell {cell}"
    k, node = divmod(unknown, space.node_count)
    what = f"{space.components[k]} component" if space.shape else "value"
    return f"{what} at node {node}, ({', '.join(f'{x:.4g}' for x in space.positions[node])})"


def field(field: Any) -> str:
    return f"<{field.name}: a {kind(field.shape)} field on {field.mesh.summary}>"


def formula(operation: Any, rule: Any, operands: Any) -> str:
    """A name for a computed field. Sums and multiples keep the name of their first field."""
    names = [x.name for x in operands if x.degree or x.symbols or x.operands or not x.operation]
    if arguments := getattr(operation, "args", ()):
        operation = arguments[0]
    if not callable(operation):  # it is an index
        entry = operation if isinstance(operation, tuple) else (operation,)
        pairs = zip(entry, operands[0].shape)
        axes = "xyθ?" if operands[0].mesh.is_revolved else "xyz?"
        letters = "".join(":" if isinstance(k, slice) else axes[min(k % n, 3)] for k, n in pairs)
        return f"{operands[0].name} {letters}"
    if rule is max or (rule is sum and len(names) < 2):
        return (names or ["constant"])[0]
    text = " * ".join(names) if rule is sum else f"{operation.__name__}({', '.join(names)})"
    return text if len(text) < 60 else "field"


def problem(problem: Any) -> str:
    facts = [f"viscosity {problem.viscosity:g}"]
    for name, parts in [("velocity", problem.velocity), ("traction", problem.traction)]:
        if parts:
            facts.append(f"{name} on {', '.join(map(str, parts))}")
    if problem.exact is not None:
        facts.append("exact solution known")
    return f"<Problem: {'; '.join(facts)}>"


def system(system: Any) -> str:
    sizes = ", ".join(f"{space.size:,} {name}" for name, space in system.spaces.items())
    return f"<{type(system).__name__} of {system.name} on {system.mesh.summary}: {sizes} unknowns>"
