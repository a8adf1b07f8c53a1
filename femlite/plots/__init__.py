"""Pictures of meshes, fields and results.

`field`, `surface`, `mesh`, `curves`, `study`, `bars`, `matrix`, `basis`, `diagram` and `message`
each describe a panel. A panel shows itself in a notebook, `figure` puts several side by side, and
a lab returns them.
"""

from femlite.plots._basis import basis
from femlite.plots._charts import bars, matrix, message
from femlite.plots._curves import Curve, curves, line, points, profile
from femlite.plots._diagram import diagram
from femlite.plots._fields import field
from femlite.plots._figure import figure
from femlite.plots._meshes import mesh
from femlite.plots._slot import Panel
from femlite.plots._standard import (
    plot_basis,
    plot_field,
    plot_flow,
    plot_inf_sup,
    plot_mesh,
    plot_study,
    study,
)
from femlite.plots._style import COLOURS
from femlite.plots._surface import surface

__all__ = [
    "COLOURS",
    "Curve",
    "Panel",
    "bars",
    "basis",
    "curves",
    "diagram",
    "field",
    "figure",
    "line",
    "matrix",
    "mesh",
    "message",
    "plot_basis",
    "plot_field",
    "plot_flow",
    "plot_inf_sup",
    "plot_mesh",
    "plot_study",
    "points",
    "profile",
    "study",
    "surface",
]
