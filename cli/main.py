"""The `mrsocial` process. It imports the commands only once a signal can end it without a traceback."""

import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from mrsocial.runtime import startup


def run(arguments: Sequence[str]) -> int:
    """Run a command line, and return its exit status."""
    if "stage" in arguments[:1]:
        return import_module("mrsocial.cli.stage").run(arguments[1:])
    return import_module("mrsocial.cli.commands").run(arguments)


def main() -> NoReturn:
    startup.prepare_process()
    startup.is_pipe_stage = "stage" in sys.argv[1:2]
    if startup.is_pipe_stage:  # it has nothing to clean up, so Ctrl-C may end it at once, as other signals do
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
        import_module("numpy")  # under deeper imports, Python keeps remapping its frame stack: 10 ms more
        startup.reuse_freed_memory()
        status = run(sys.argv[1:])
    else:
        from mrsocial.runtime import signals

        status = signals.run_stoppable(lambda: run(sys.argv[1:]))
    with suppress(OSError):
        sys.stderr.flush()
    # Tearing the interpreter down takes longer than a small analysis, and would wait for no thread anyway.
    os._exit(status)
