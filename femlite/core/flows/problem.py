"""The data of a flow problem. They know nothing of a mesh but the names of its parts."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from types import MappingProxyType
from typing import Any

from ..checks import InputError, positive


@dataclass(frozen=True)
class Exact:
    """An exact solution, as functions of x, y(, z). Entry [k][d] of `gradient` is ∂u_k / ∂x_d."""

    velocity: Any
    gradient: Any
    pressure: Any


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Every vector is a tuple of constants, or a function of the arrays x, y(, z).

    force      per unit volume
    viscosity  ν in Raviart's paper, η in the other two; in elasticity, the shear modulus
    velocity   by boundary part; None leaves a component free. A later part wins where two meet
    traction   by boundary part; it acts on the components that no velocity prescribes
    elsewhere  the velocity on the rest of the boundary, applied last: by default a no-slip wall
    exact      the solution, if it is known, for `flow.errors()`
    """

    force: Any = 0
    viscosity: float = 1.0
    velocity: Mapping[str, Any] = field(default_factory=dict)
    traction: Mapping[str, Any] = field(default_factory=dict)
    _: KW_ONLY
    elsewhere: Any = 0
    exact: Exact | None = None

    def __post_init__(self) -> None:
        if callable(self.viscosity):
            raise InputError("viscosity must be one number: it cannot vary in space.")
        object.__setattr__(self, "viscosity", positive(self.viscosity, "viscosity"))
        object.__setattr__(self, "force", 0 if self.force is None else self.force)
        for name in ("velocity", "traction"):
            parts = {} if getattr(self, name) is None else getattr(self, name)
            if not isinstance(parts, Mapping):
                raise InputError(
                    f"{name} must map boundary parts to values, as in {name}={{'top': (1, 0)}}. "
                    "One velocity for the whole boundary is given as elsewhere=..."
                )
            object.__setattr__(self, name, MappingProxyType(dict(parts)))

    def __repr__(self) -> str:
        facts = [f"viscosity {self.viscosity:g}"]
        for kind, parts in [("velocity", self.velocity), ("traction", self.traction)]:
            if parts:
                facts.append(f"{kind} on {', '.join(map(str, parts))}")
        if self.exact is not None:
            facts.append("exact solution known")
        return f"<Problem: {'; '.join(facts)}>"

    def posed(self, equation: str, beta: float = 0.0) -> "Problem":
        """The data for the solver named `equation`. Only a manufactured problem's depend on it."""
        return self
