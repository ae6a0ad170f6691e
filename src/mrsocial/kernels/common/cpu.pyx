"""Choose the vector path: the widest that this CPU has, or the one that MRSOCIAL_VECTOR names."""

import os

from mrsocial.errors import UsageError


def available_paths():
    return ["portable", "avx2", "avx512"][:best_path() + 1]


cdef int chosen_path() except -1:
    paths = available_paths()
    wanted = os.environ.get("MRSOCIAL_VECTOR") or paths[best_path()]
    if wanted not in paths:
        raise UsageError(f"MRSOCIAL_VECTOR is {wanted!r}, but this CPU has only {', '.join(paths)}")
    return paths.index(wanted)
