"""The live labs of the course, and the frame on which to write another.

`labs.stick_slip()` opens a lab, and `labs.ALL` maps every name to its function. Each lab is the
function `name` in the file `name.py` of this folder, which is imported when it is first wanted.
"""

from __future__ import annotations

import importlib
import pkgutil
import sys
from types import ModuleType
from typing import Any

from femlite.labs._frame.controls import Choice, Multi, Slider, Toggle, did_you_mean
from femlite.labs._frame.lab import Lab, lab
from femlite.labs._frame.view import LongStudy, View, cached, source

_NAMES = sorted(m.name for m in pkgutil.iter_modules(__path__) if not m.name.startswith("_"))

__all__ = [
    "Choice",
    "Lab",
    "LongStudy",
    "Multi",
    "Slider",
    "Toggle",
    "View",
    "cached",
    "lab",
    "source",
]
__all__ += ["ALL", *_NAMES]


def __getattr__(name: str) -> Any:
    if name == "ALL":
        return {name: __getattr__(name) for name in _NAMES}
    if name in _NAMES:
        return getattr(importlib.import_module(f"{__name__}.{name}"), name)
    raise AttributeError(f"There is no lab called {name!r}. {did_you_mean(name, _NAMES)}")


def __dir__() -> list[str]:
    return sorted(__all__)


class _Package(ModuleType):
    def __setattr__(self, name: str, value: object) -> None:
        """Importing a lab's file must not hide the function of the same name behind the module."""
        if not (name in _NAMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
