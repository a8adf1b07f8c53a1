"""Pickles name the module of each class. These are the names that release 0.1 wrote."""

import sys
from importlib import import_module
from types import ModuleType

_NOW_IN = {
    "checks": "checks.errors",
    "geometry.cells": "core.a_cells",
    "geometry.quadrature": "core.b_quadrature",
    "geometry.mesh": "core.c_mesh",
    "flows.problem": "core.k_conditions",
    "flows.navier_stokes": "solvers.safeguards",
}

for _package in ("geometry", "flows"):
    _module = sys.modules[f"femlite.core.{_package}"] = ModuleType(f"femlite.core.{_package}")
    _module.__path__ = []
for _old, _new in _NOW_IN.items():
    sys.modules[f"femlite.core.{_old}"] = import_module(f"femlite.{_new}")
