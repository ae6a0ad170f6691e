"""Settings for a process that is ours alone. The library never applies them."""

import atexit
import gc
import os
import sys

_M_MMAP_THRESHOLD = -3  # from glibc's malloc.h
_OWN_MAPPING_BYTES = 3 << 19  # just above a block of records

is_pipe_stage = False  # whether this process is `mrsocial stage`


def prepare_process() -> None:
    """Call before NumPy is imported."""
    # Nothing here multiplies large matrices, and BLAS's idle threads spin on the kernels' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Huge pages must be cleared, and in a virtual machine fetched, whole. Sorts took twice as long with them.
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
    # Imports make many objects and no garbage; at the default threshold they are scanned over and over.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # or they are scanned again on the way out


def return_freed_arrays() -> None:
    """For a task, whose memory is capped. glibc would keep large arrays in a heap that only grows."""
    if sys.platform == "linux":
        import ctypes

        if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
            set_option(_M_MMAP_THRESHOLD, _OWN_MAPPING_BYTES)
