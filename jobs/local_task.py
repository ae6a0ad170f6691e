"""Start a task of the local runner: `python -m mrsocial.jobs.local_task SCRIPT ARG...`.

A short task's time is mostly imports, a third of it setuptools', which mrjob wants only for distutils.
"""

import runpy
import sys

from mrsocial.jobs.boot import stand_in_for_dropped_modules
from mrsocial.startup import prepare_process, return_freed_arrays

if __name__ == "__main__":
    prepare_process()
    return_freed_arrays()
    stand_in_for_dropped_modules()
    del sys.argv[0]
    runpy.run_path(sys.argv[0], run_name="__main__")
