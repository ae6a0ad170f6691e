"""What the tests on the cluster of `make hadoop-start` share."""

import os
import re
import subprocess
import time
import venv
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy

from tests.support.running import MRSOCIAL, process

ON_HADOOP = ["-r", "hadoop", "--partitions", 3]

# An uber job runs its tasks in turn in one JVM. It still has its reducers and partitioner, but no retries.
UBER = ["-D", "mapreduce.job.ubertask.enable=true", "-D", "mapreduce.task.io.sort.mb=16"]


def make_python(folder, *, with_numpy):
    venv.create(folder, symlinks=True)
    (packages,) = Path(folder).glob("lib/*/site-packages")
    if with_numpy:
        for part in Path(numpy.__file__).parent.parent.glob("numpy*"):
            (packages / part.name).symlink_to(part)
    return Path(folder, "bin", "python")


def fake_hadoop(folder, script):
    """A `hadoop` command that runs these lines of shell."""
    (path := Path(folder, "hadoop")).write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


def hadoop(*arguments, **variables):
    result = process(["hadoop", *arguments], env={**os.environ, "LC_ALL": "C.UTF-8", **variables})
    assert result.status == 0, result.err
    return result.out


def new_folder():
    """The URI of an empty folder on HDFS."""
    uri = f"hdfs:///tests/{os.urandom(6).hex()}"
    hadoop("fs", "-mkdir", "-p", uri)
    return uri


def names_in(uri):
    """The files and folders below a folder."""
    return sorted(re.findall(rf"{uri.rpartition('/')[2]}/(.+)", hadoop("fs", "-ls", "-R", uri).decode()))


@contextmanager
def launched(log, *arguments, **how):
    """A running command, and the mark that its tasks bear."""
    mark = os.urandom(6).hex()
    words = [*MRSOCIAL, *arguments, "--cmdenv", f"MARK={mark}", "-v"]
    with log.open("wb") as errors:
        job = subprocess.Popen(list(map(str, words)), stdout=subprocess.PIPE, stderr=errors, **how)
    with job:
        try:
            yield job, mark
        finally:
            job.terminate()


def processes(argument):
    """The environment, by process id, of each process that has this argument."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):  # it may have ended
            if f"\0{argument}\0".encode() in (folder / "cmdline").read_bytes():
                entries = (folder / "environ").read_text(errors="replace").split("\0")
                found[int(folder.name)] = dict(entry.partition("=")[::2] for entry in entries)
    return found


def task_processes(mark):
    """Those of the Python tasks of the job that has `--cmdenv MARK=mark`."""
    return {pid: each for pid, each in processes("mrsocial-boot.py").items() if each.get("MARK") == mark}


def wait_for(condition, job=None, seconds=900):
    """What `condition` returns once it is true, which must be before the process `job` ends."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline and not (job and job.poll() is not None), "it never happened"
        time.sleep(0.3)
    return found
