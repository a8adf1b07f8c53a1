"""Matrices to look at and build on, and the cache that keeps them between solves."""
