"""Start a task of the local runner: `python -m mrsocial.runners.local.start_task SCRIPT ARG...`.

Without arguments it is a fork server: for each `Task` on a line of its input, it runs a child and prints the
child's status. A short task's time is mostly imports, which the server then pays for only once.
"""

import json
import os
import runpy
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from typing import NamedTuple, NoReturn

from mrsocial.errors import NO_ROOM, DiskFull
from mrsocial.runners.boot import OUTPUT_FULL, TEMPORARY_FULL, stand_in_for_dropped_modules
from mrsocial.runtime.startup import prepare_process, reuse_freed_memory


class Task(NamedTuple):
    arguments: list[str]
    files: list[str]  # for standard input, output and error
    folder: str
    environment: dict[str, str]
    modules: list[str]  # of ours, which it will import


def loaded_modules() -> list[str]:
    """Those of ours that this launcher has imported, which its tasks will probably need."""
    return [name for name in sys.modules if name.startswith("mrsocial.") and "__main__" not in name]


def run_script(arguments: list[str]) -> None:
    sys.argv = arguments
    try:
        runpy.run_path(arguments[0], run_name="__main__")
        sys.stdout.flush()
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        with suppress(OSError):
            print(error, file=sys.stderr, flush=True)
        os._exit(TEMPORARY_FULL if isinstance(error, DiskFull) else OUTPUT_FULL)


def serve() -> None:
    with open(os.dup(0), "rb") as requests:  # so that `sys.stdin` stays unread for each child
        for line in requests:
            os.write(1, b"%d\n" % run_forked(Task(*json.loads(line))))


def run_forked(task: Task) -> int:
    """The task's exit status, or minus the signal that ended it."""
    for module in task.modules:
        import_module(module)
    if not (child := os.fork()):
        _be(task)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def _be(task: Task) -> NoReturn:
    status = 1
    try:
        for descriptor, path in enumerate(task.files):
            os.dup2(os.open(path, os.O_WRONLY if descriptor else os.O_RDONLY), descriptor)
        os.chdir(task.folder)
        sys.path.insert(0, os.getcwd())
        os.environ.update(task.environment)
        run_script(task.arguments)
        status = 0
    except SystemExit as ending:
        status = int(bool(ending.code))
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stderr.flush()
        os._exit(status)


if __name__ == "__main__":
    prepare_process()
    reuse_freed_memory()
    stand_in_for_dropped_modules()  # or mrjob would import setuptools, a third of a task's start
    run_script(sys.argv[1:]) if sys.argv[1:] else serve()
