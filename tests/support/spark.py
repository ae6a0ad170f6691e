"""What the tests of `-r spark` share."""

import os
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

from tests.support.running import MRSOCIAL, cli

ON_SPARK = ["-r", "spark", "--partitions", 3]
LOOPBACK = {"0100007F", "0000000000000000FFFF00000100007F", "00000000000000000000000001000000"}


def assert_as_embedded(*arguments, flags=ON_SPARK):
    """Returns what Spark's run wrote to standard error."""
    embedded, spark = cli(*arguments), cli(*arguments, *flags)
    assert embedded.status == 0 and embedded.out, embedded.err
    assert spark[:2] == embedded[:2], spark.err
    return spark.err


@contextmanager
def launched(*arguments, folder):
    """A command in a process of its own, whose temporary files are in `folder`."""
    command = [*MRSOCIAL, *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env={**os.environ, "TMPDIR": str(folder)}, **pipes) as launcher:
        try:
            yield launcher
        finally:
            launcher.kill()


def processes_using(folder):
    """The command line, by process id, of whatever a launcher with this temporary folder has started."""
    found = {}
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):  # it may have ended
            if f"TMPDIR={folder}".encode() in (process / "environ").read_bytes().split(b"\0"):
                found[int(process.name)] = (process / "cmdline").read_text(errors="replace")
    return found


def listening_addresses(pids):
    """As the kernel lists them, in hexadecimal."""
    sockets = set()
    for link in (link for pid in pids for link in Path(f"/proc/{pid}/fd").glob("*")):
        with suppress(OSError):
            sockets.add(os.readlink(link))
    tables = (table.read_text().splitlines()[1:] for table in Path("/proc/net").glob("tcp*"))
    rows = (line.split() for lines in tables for line in lines)
    return {row[1].partition(":")[0] for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in sockets}
