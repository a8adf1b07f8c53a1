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
from .rounded import circle, disk_mesh, round_jet, sphere_in_tube, sphere_mesh, swirling_disk
from .symbolic import manufactured

__all__ = [
    "circle",
    "cook_membrane",
    "cook_mesh",
    "cube_vortex",
    "cylinder",
    "disk_mesh",
    "elasticity",
    "kovasznay",
    "lid_driven_cavity",
    "manufactured",
    "polynomial_cavity",
    "round_jet",
    "sphere_in_tube",
    "sphere_mesh",
    "stick_slip",
    "stick_slip_mesh",
    "swirling_disk",
]
