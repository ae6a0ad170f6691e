"""The `mrsocial` process. It imports the commands only once a signal can end it without a traceback."""

import os
import sys
from contextlib import suppress
from typing import NoReturn

from mrsocial import signals, startup


def _run_command() -> int:
    startup.prepare_process()
    from mrsocial.cli.main import run

    return run(sys.argv[1:])


def main() -> NoReturn:
    status = signals.run_stoppable(_run_command)
    with suppress(OSError):
        sys.stderr.flush()
    # Tearing the interpreter down takes longer than a small analysis, and would wait for no thread anyway.
    os._exit(status)


if __name__ == "__main__":
    main()
