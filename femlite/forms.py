"""Build matrices of your own: `inner(grad(V), grad(V))` is (∇u, ∇v) on the space V."""

from .core.discrete.assembly import Operand, div, grad, inner, load, strain, value
from .core.discrete.matrices import project
from .core.flows.convection import convection

__all__ = ["Operand", "convection", "div", "grad", "inner", "load", "project", "strain", "value"]
