"""Manufactured solutions: choose u and p, and let sympy find the force that produces them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..checks import InputError, choose
from ..core.c_mesh import Mesh
from ..core.k_conditions import Exact, Problem


class Formulas:
    """The solution and the terms of its equations, as numpy functions of β, x, y(, z)."""

    def __init__(self, velocity: Sequence[Any], pressure: Any) -> None:
        import sympy

        try:
            *u, p = (sympy.sympify(e, strict=True) for e in [*velocity, pressure])
            symbols = set().union(*(e.free_symbols for e in [*u, p]))
        except (TypeError, AttributeError, sympy.SympifyError):
            u = []
        if len(u) not in (2, 3):
            raise InputError(
                "Give the velocity as 2 or 3 sympy expressions and the pressure as one, as in "
                "x, y = sympy.symbols('x y'); fl.manufactured((y**2, x**2), x - y)."
            )
        names = {name: sympy.Symbol(name, real=True) for name in ["beta", *"xyz"[: len(u)]]}
        if unknown := sorted(s.name for s in symbols if s.name not in names):
            raise InputError(
                f"The solution may use only the symbols {', '.join(names)}, not "
                f"{', '.join(unknown)}. Put numbers in their place with .subs()."
            )
        *self.u, self.p = (e.xreplace({s: names[s.name] for s in symbols}) for e in [*u, p])
        self.beta, *self.x = names.values()
        self.grad = [[a.diff(b) for b in self.x] for a in self.u]
        self.div = sympy.Matrix(self.grad).trace()
        self.velocity, self.gradient, self.pressure = map(
            self._compile, [self.u, self.grad, self.p]
        )

    def texts(self) -> tuple[str, ...]:
        """The velocity's components and the pressure, written out in full, to be pickled."""
        import sympy

        return tuple(map(sympy.srepr, [*self.u, self.p]))

    @staticmethod
    @lru_cache(maxsize=16)
    def from_texts(texts: tuple[str, ...]) -> "Formulas":
        import sympy

        *u, p = map(sympy.sympify, texts)
        return Formulas(u, p)

    def _compile(self, expressions: Any, *parameters: Any) -> Callable[..., Any]:
        import sympy

        arguments = [*parameters, self.beta, *self.x]
        function = sympy.lambdify(arguments, expressions, ["scipy", "numpy"], docstring_limit=0)

        def checked(*values: Any) -> Any:
            if len(values) != len(arguments):
                raise InputError(f"This solution is for a mesh in {len(self.x)}D.")
            return function(*values)

        return checked

    def _div(self, revolved: bool) -> Any:
        return self.div + self.u[1] / self.x[1] if revolved else self.div

    def _force(self, revolved: bool) -> Callable[..., Any]:
        """-ν (Δu + a ∇ div u) + b u·∇u + ∇p, as a function of ν, a, b and the rest."""
        import sympy

        nu, a, b = sympy.symbols("nu a b")
        laplacian = [sum(g.diff(x) for g, x in zip(row, self.x)) for row in self.grad]
        if revolved:
            y = self.x[1]
            laplacian[0] += self.grad[0][1] / y
            laplacian[1] += (self.u[1] / y).diff(y)
        terms = [
            -nu * (second + a * self._div(revolved).diff(direction))
            + b * sum(g * u for g, u in zip(row, self.u))
            + self.p.diff(direction)
            for second, row, direction in zip(laplacian, self.grad, self.x)
        ]
        return self._compile(terms, nu, a, b)

    force = cached_property(lambda self: self._force(False))
    revolved_force = cached_property(lambda self: self._force(True))

    def _is_balanced(self, beta: float, revolved: bool) -> bool:
        x = np.random.default_rng(0).random((len(self.x), 20))
        with np.errstate(all="ignore"):
            gradient = self.gradient(beta, *x)
            terms = [gradient[d][d] for d in range(len(x))] + [beta * self.pressure(beta, *x)]
            terms += [self.velocity(beta, *x)[1] / x[1]] if revolved else []
            size = sum(map(abs, terms)) + sum(abs(g) for row in gradient for g in row)
            return not np.any(abs(sum(terms)) > 1e-8 * size)

    def check_constraint(self, beta: float, *revolved: bool) -> None:
        """div u + β p must vanish in one of these geometries, or the fields solve nothing."""
        if not any(self._is_balanced(beta, each) for each in revolved):
            raise InputError(
                f"This solution does not satisfy div u + β p = 0 for β = {beta:g}: its div u "
                f"is {self._div(revolved[0])!s:.80}. For β = 0 take u = (∂ψ/∂y, -∂ψ/∂x) for any ψ, "
                "or that over y on a revolved mesh, where div u includes u_y / y; for β > 0 take "
                "p = -div u / β. The symbol beta may stand in the expressions."
            )

    def problem(self, nu: float, equation: str, beta: float) -> dict[str, Any]:
        exact = Exact(
            *(Formula(self, name, (beta,)) for name in ("velocity", "gradient", "pressure"))
        )
        switches = float(equation == "three_field"), float(equation == "navier_stokes")
        force = Formula(self, "force", (nu, *switches, beta))
        return {"force": force, "elsewhere": exact.velocity, "exact": exact}


@dataclass(frozen=True, eq=False)
class Formula:
    """One of those functions, with its parameters given: a function of x, y(, z)."""

    formulas: Formulas
    name: str
    parameters: tuple[float, ...]

    def __call__(self, *x: Any) -> Any:
        return getattr(self.formulas, self.name)(*self.parameters, *x)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Manufactured(Problem):
    formulas: Formulas
    defaults: dict[str, Any]  # the data as they were made, to tell them from any that were replaced
    is_posed: bool = False

    @property
    def presumes_stokes(self) -> bool:
        """Whether the force is that of the Stokes equations only because nobody has chosen."""
        return not self.is_posed and self.force is self.defaults["force"]

    def posed(self, equation: str, beta: float = 0.0) -> Problem:
        equation = choose(equation, ["stokes", "navier_stokes", "three_field"], "equation")
        self.formulas.check_constraint(beta, False, len(self.formulas.x) == 2)
        data = self.formulas.problem(self.viscosity, equation, beta)
        data = {k: v for k, v in data.items() if getattr(self, k) is self.defaults[k]}
        return replace(self, **data, defaults=self.defaults | data, is_posed=True)

    def on(self, mesh: Mesh) -> Problem:
        """With the force for this mesh's geometry, plane or revolved."""
        force, name = self.defaults["force"], "revolved_force" if mesh.is_revolved else "force"
        if self.is_posed:
            self.formulas.check_constraint(force.parameters[-1], mesh.is_revolved)
        if self.force is not force or force.name == name:
            return self
        force = replace(force, name=name)
        return replace(self, force=force, defaults=self.defaults | {"force": force})


def manufactured(velocity: Sequence[Any], pressure: Any, viscosity: float = 1.0) -> Problem:
    """The problem that has this solution, given as sympy expressions in x, y(, z).

    The velocity is prescribed on the whole boundary. Each solver gets the force for its own
    equation, and checks that div u + β p = 0; the symbol `beta` may stand in the expressions.
    `fl.solve` gets that of the Stokes equations, unless given `problem.posed("navier_stokes")`.
    On a revolved mesh the equations are the axisymmetric ones.
    """
    formulas = Formulas(velocity, pressure)
    data = formulas.problem(viscosity, "stokes", 0.0)
    return Manufactured(viscosity=viscosity, formulas=formulas, defaults=data, **data)
