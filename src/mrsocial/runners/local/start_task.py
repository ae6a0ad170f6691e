"""Start a task of the local runner: `python -m mrsocial.runners.local.start_task SCRIPT ARG...`.

A short task's time is mostly imports, a third of it setuptools', which mrjob wants only for distutils.
"""

import os
import runpy
import sys
from contextlib import suppress

from mrsocial.errors import NO_ROOM, DiskFull
from mrsocial.runners.boot import OUTPUT_FULL, TEMPORARY_FULL, stand_in_for_dropped_modules
from mrsocial.runtime.startup import prepare_process, return_freed_arrays

if __name__ == "__main__":
    prepare_process()
    return_freed_arrays()
    stand_in_for_dropped_modules()
    del sys.argv[0]
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
        sys.stdout.flush()
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        with suppress(OSError):
            print(error, file=sys.stderr, flush=True)
        os._exit(TEMPORARY_FULL if isinstance(error, DiskFull) else OUTPUT_FULL)
