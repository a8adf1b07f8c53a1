"""Give freed memory back to the system, which matters on a hub that a class shares."""

import ctypes
import math
import mmap
import sys
from pathlib import Path

# glibc keeps what a large solve has freed, up to 100 MB a kernel, until it is asked to let go.
_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
_SPARE = 10e6  # bytes that it may keep, since the next update would only ask for them again
_resident = 0.0  # after the last time


def _measure() -> float:
    try:
        return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE
    except OSError:
        return math.inf


def release() -> None:
    global _resident
    if _trim is not None and _measure() >= _resident + _SPARE:
        _trim(ctypes.c_size_t(0))
        _resident = _measure()
