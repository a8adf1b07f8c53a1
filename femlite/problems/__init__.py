"""The course's test problems, and manufactured solutions of your own."""

from .classical import (
    cook_membrane,
    cook_mesh,
    cylinder,
    elasticity,
    lid_driven_cavity,
    stick_slip,
    stick_slip_mesh,
)
from .exact import cube_vortex, kovasznay, polynomial_cavity
from .symbolic import manufactured

__all__ = [
    "cook_membrane",
    "cook_mesh",
    "cube_vortex",
    "cylinder",
    "elasticity",
    "kovasznay",
    "lid_driven_cavity",
    "manufactured",
    "polynomial_cavity",
    "stick_slip",
    "stick_slip_mesh",
]
