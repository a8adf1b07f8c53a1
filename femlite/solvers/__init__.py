"""Sparse algebra. `linear.Solver` may be read as spsolve, and `eigen.least_modes` as eigh."""
