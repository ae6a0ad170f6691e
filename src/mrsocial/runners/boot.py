"""Start a job's script on a cluster node: `python boot.py SCRIPT ARG...`, as task.sh does.

It loads the shipped package, or says why this node cannot. To say so it must run on any Python 3,
and import nothing of ours until it has checked.
"""

import os
import sys

BUNDLE = "mrsocial-bundle"  # the unpacked archive, in the task's folder
FAILURE_PREFIX = "mrsocial task failed: "  # starts the line that the launcher looks for in a task's log
DAMAGED_INPUT = "a compressed input is damaged or cut short"

# Exit statuses, from sysexits.h, at which the launcher gives up: another attempt would fare no better.
LASTING_FAULT = 65
UNUSABLE_PYTHON = 69  # no input has been read, so task.sh may try another

# With these a local task says what is full, since its log may have had no room either.
TEMPORARY_FULL, OUTPUT_FULL = 73, 74

_OLDEST_PYTHON = (3, 11)
_OLDEST_NUMPY = (1, 26)
_OR_ANOTHER = "on every node, or name another Python with --python-bin"


def fail(line: str, status: int) -> None:
    """End the task. task.sh reports the file's first line: the first Python's refusal, or a real failure."""
    with open(os.environ["MRSOCIAL_FAILURE"], "ab" if status == UNUSABLE_PYTHON else "wb") as report:
        report.write((line + "\n").encode("utf-8", "replace"))
    sys.exit(status)


def cause_in(log: str) -> str:
    """Why a task failed, if its standard error says so."""
    lines = [line for line in log.splitlines() if not line.startswith("reporter:")]
    for line in lines:
        if line.startswith(FAILURE_PREFIX):
            return line[len(FAILURE_PREFIX) :]
    # The error is the first line after the last traceback's frames. A JVM may write more after it.
    _, traceback, rest = ("\n" + "\n".join(lines)).rpartition("\nTraceback")
    errors = [line for line in rest.splitlines()[1:] if line and not line.startswith(" ")]
    return "a task failed: " + errors[0] if traceback and errors else ""


class UnusablePython(Exception):
    def __str__(self) -> str:
        return sys.executable + " on the node " + os.uname()[1] + " " + str(self.args[0])


def check_python() -> None:
    if sys.version_info < _OLDEST_PYTHON:
        version = sys.version.split()[0]
        raise UnusablePython("is Python " + version + "; install 3.11 or later, and NumPy, " + _OR_ANOTHER)
    try:
        import numpy
    except ImportError:
        raise UnusablePython("cannot import NumPy; install it " + _OR_ANOTHER) from None
    if tuple(map(int, numpy.__version__.split(".")[:2])) < _OLDEST_NUMPY:
        raise UnusablePython("has NumPy " + numpy.__version__ + "; install 1.26 or later " + _OR_ANOTHER)


def check_package() -> None:
    from importlib import import_module

    try:
        import_module("mrsocial.kernels.text.packed")
        import_module("mrjob")
    except ImportError as error:
        raise UnusablePython(import_fault(error)) from None


def import_fault(error: ImportError) -> str:
    reason = str(error).replace(sys.path[0] + "/", "").splitlines()[0]
    if not os.path.isdir(sys.path[0]):
        return "cannot load mrsocial (" + reason + "); install it there, or drop --no-bootstrap-mrjob"
    return (
        "cannot load the launcher's compiled kernels (" + reason + "); launch from a machine with the "
        "nodes' CPU (" + os.uname()[4] + ") and C library, or install mrsocial on every node and give "
        "--no-bootstrap-mrjob"
    )


def stand_in_for_dropped_modules() -> None:
    """mrjob imports three functions from modules that Python 3.12 and 3.13 dropped."""
    import re
    import shlex
    import shutil
    from types import ModuleType

    contents = {
        "pipes": {"quote": shlex.quote},
        "distutils": {},
        "distutils.spawn": {"find_executable": lambda name, path=None: shutil.which(name, path=path)},
        "distutils.version": {"LooseVersion": lambda text: tuple(map(int, re.findall(r"\d+", text)))},
    }
    for name, functions in contents.items():
        sys.modules[name] = ModuleType(name)
        vars(sys.modules[name]).update(functions)  # type: ignore[call-overload]


def load_package(bundle: str) -> None:
    """From that folder if it is there, or else as installed."""
    sys.path.insert(0, os.path.abspath(bundle))
    # As `startup` does, but before NumPy is checked.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
    check_python()
    stand_in_for_dropped_modules()
    check_package()

    from mrsocial.runtime.startup import prepare_process, reuse_freed_memory

    prepare_process()
    reuse_freed_memory()


def main() -> None:
    del sys.path[0]
    try:
        load_package(BUNDLE)
    except UnusablePython as fault:
        fail(str(fault), UNUSABLE_PYTHON)
    sys.path.append(os.getcwd())  # where a job of the user's finds the modules that it shipped

    import runpy

    from mrsocial.errors import MrsocialError, describe

    del sys.argv[0]
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except Exception as error:
        import traceback

        traceback.print_exc()
        if isinstance(error, ImportError) and "mrsocial/kernels/" in (error.path or ""):
            fail(str(UnusablePython(import_fault(error))), LASTING_FAULT)
        line = describe(error) or "a task failed: " + " ".join(repr(error).splitlines())
        fail(line, LASTING_FAULT if isinstance(error, MrsocialError) else 1)


if __name__ == "__main__":
    main()
