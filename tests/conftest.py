"""Property-based tests draw the same examples on every run, and none is timed."""

from hypothesis import settings

settings.register_profile("femlite", derandomize=True, deadline=None, database=None)
settings.load_profile("femlite")
