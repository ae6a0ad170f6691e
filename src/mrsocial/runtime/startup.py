"""Settings for a process that is ours alone. The library never applies them."""

import atexit
import gc
import os
import sys

# From glibc's malloc.h: M_TRIM_THRESHOLD, M_MMAP_THRESHOLD and M_ARENA_MAX.
_TASK_MALLOC_OPTIONS = {-1: 256 << 20, -3: 32 << 20, -8: 1}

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


def reuse_freed_memory() -> None:
    """For a task, which frees and allocates arrays all the time. Fresh pages took a third of its time."""
    if sys.platform == "linux":
        import ctypes

        if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
            for option, value in _TASK_MALLOC_OPTIONS.items():
                set_option(option, value)
