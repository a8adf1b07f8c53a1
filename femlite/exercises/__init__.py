"""Checks that answer a student: `check("08.1", answer)` says whether it is right, or gives a hint.

The checks of lesson NN are in `lessonNN.py`, written with the helpers of `expect.py`.
`excerpt("stokes")` shows a few lines of the core.
"""

from femlite.exercises.checking import check
from femlite.exercises.excerpts import excerpt
from femlite.exercises.verdict import Verdict

__all__ = ["Verdict", "check", "excerpt"]
