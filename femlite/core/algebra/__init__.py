"""Sparse direct solution of saddle point systems."""
