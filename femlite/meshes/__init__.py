"""Mesh tools: grids, marking, refinement, point location and macro-elements."""
