"""From a name, such as "Q2/P1disc/T12" or (my_element, "Q0"), to elements and rules."""

import re
from collections.abc import Sequence

from ..core.a_cells import CELLS, QUAD, ReferenceCell, reference_cell
from ..core.b_quadrature import RULES, Rule
from ..core.c_mesh import Mesh
from ..core.e_elements import AnyElement, Element, StressElement
from ..core.f_catalogue import ELEMENTS
from . import InputError, choose, plain
from .geometry import check_rule_avoids_axis

Elements = str | AnyElement | Sequence[str | AnyElement]

SHORT = {
    "T12": "Q2/P1disc/T12",
    "T15": "Q2/P1disc/T15",
    "MC1": "Q2/Q1/Q1x4",
    "MC2": "Q2/Q1/Q2",
    "Zhou": "Q1/Q0macro/Q0",
    "MINI": "MINI/P1",
    "CR": "CR/P0",
    "Crouzeix-Raviart": "CR/P0",
}


def element(name: str | AnyElement, cell: str | ReferenceCell = "quad") -> AnyElement:
    """The element with this name on this kind of cell. An element of your own passes through."""
    cell = reference_cell(cell)
    here = ELEMENTS[cell.name]
    if isinstance(name, AnyElement):
        if name.cell is cell:
            return name
        homes, name = [name.cell.name], name.name
    else:
        homes = [kind for kind, known in ELEMENTS.items() if plain(name) in map(plain, known)]
        if not homes or cell.name in homes:
            return here[choose(name, here, f"element on {cell.plural} called")]
    raise InputError(
        f"{name} is an element on {' and '.join(CELLS[kind].plural for kind in homes)}, but the "
        f"mesh has {cell.plural}. Use a {homes[0]!r} mesh, or one of: {', '.join(here)}."
    )


def _split(elements: Elements, cell: ReferenceCell) -> list[str | AnyElement]:
    """One entry for each field, with the short names written out."""
    if not isinstance(elements, str):
        listed = isinstance(elements, tuple | list)
        return [*elements] if listed else [elements]  # type: ignore[list-item, misc]
    taylor_hood = "Q2/Q1" if cell is QUAD else "P2/P1"
    text = re.sub(r"taylor[\s_–-]*hood", taylor_hood, elements.strip(), flags=re.IGNORECASE)
    words = re.split(r"\s*[/,]\s*|[\s–-]+(?=[pqtPQT]\d)", text)
    if len(words) == 1 and plain(text) not in map(plain, ELEMENTS[cell.name].keys() - SHORT.keys()):
        if not any(plain(text) in map(plain, known) for known in ELEMENTS.values()):
            text = choose(text, ["Taylor-Hood", *SHORT, *ELEMENTS[cell.name]], "method called")
        return [*{plain(k): full for k, full in SHORT.items()}.get(plain(text), text).split("/")]
    return [*words]


def parse(elements: Elements, cell: ReferenceCell, counts: tuple[int, ...]) -> list[AnyElement]:
    """The velocity, pressure and perhaps stress elements; `counts` says how many are allowed.

    As in Ruas's paper, a stress element on its own stands on the pair Q2/P1disc.
    """
    found = [element(name, cell) for name in _split(elements, cell)]
    if len(found) == 1 and cell is QUAD and (counts == (3,) or isinstance(found[0], StressElement)):
        found = [element("Q2"), element("P1disc"), *found]
    if len(found) not in counts:
        pair, stress = ("Q2/P1disc", "T12") if cell is QUAD else ("P2/P1", "P1disc")
        wanted = f"velocity/pressure, such as '{pair}'"
        if 2 not in counts:
            wanted = f"velocity/pressure/stress, such as '{pair}/{stress}'"
        raise InputError(
            f"Give the elements as {wanted}, not {'/'.join(e.name for e in found)!r}. "
            "stokes and navier_stokes take two elements; three_field takes three."
        )
    if any(isinstance(e, StressElement) for e in found[:2]):
        raise InputError("Bubble tensors can only be the stress: write velocity/pressure/stress.")
    if isinstance(found[0], Element) and not found[0].continuous:
        raise InputError(
            f"{found[0].name} cannot be a velocity, since neighbouring cells share none of its "
            "nodes. The velocity comes first: velocity/pressure."
        )
    return found


def find_rule(rule: Rule | str | None, cell: ReferenceCell) -> Rule | None:
    """The rule that a `rule` argument means. None and "exact" leave it to each term."""
    if rule is not None and not isinstance(rule, Rule):
        rule = RULES.get(choose(rule, ["exact", *RULES], "quadrature rule"))
    if rule is not None and rule.cell is not cell:
        raise InputError(
            f"The rule {rule.name!r} is for {rule.cell.plural}, but the mesh has {cell.plural}. "
            f"Leave `rule` out, or make one with fl.Rule({cell.name!r}, points, weights)."
        )
    return rule


def rule_for(rule: Rule | str | None, mesh: Mesh) -> Rule | None:
    """The same, for an integral over this mesh."""
    if found := find_rule(rule, mesh.cell):
        check_rule_avoids_axis(mesh, found)
    return found
