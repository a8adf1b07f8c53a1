"""Inf-sup constants and superconvergent recovery."""
