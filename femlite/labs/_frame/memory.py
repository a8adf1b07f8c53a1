"""Give freed memory back to the system, which matters on a hub that a class shares."""

import ctypes
import sys

# glibc keeps what a large solve has freed, up to 100 MB a kernel, until it is asked to let go.
_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


def release() -> None:
    if _trim is not None:
        _trim(ctypes.c_size_t(0))
