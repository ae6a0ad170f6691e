"""The ways in which tests run a command."""

import hashlib
import io
import random
import re
import shlex
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple
from unittest import mock

from mrsocial.analyses.settings import Settings
from mrsocial.cli import commands, main
from mrsocial.jobs.table import ANALYSES
from mrsocial.pipelines.cluster import Records
from mrsocial.pipelines.runner import last_job
from mrsocial.runtime import diagnostics
from mrsocial.streaming import counters
from mrsocial.streaming.lines import KEY_BYTES
from mrsocial.streaming.partition import partitions_in
from mrsocial.streaming.steps import Split
from mrsocial.streaming.tasks import Tasks

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "sample_data"
MRSOCIAL = [sys.executable, "-m", "mrsocial"]


class Result(NamedTuple):
    status: int
    out: bytes
    err: str


def cli(*arguments, stdin=b""):
    """Run a command in this process."""
    streams = [io.TextIOWrapper(io.BytesIO(), "utf-8") for _ in range(2)]
    given = io.TextIOWrapper(io.BufferedReader(io.BytesIO(stdin)))
    with mock.patch.multiple(sys, stdin=given, stdout=streams[0], stderr=streams[1]):
        status = main.run([str(argument) for argument in arguments])
    out, err = (stream.detach().getvalue() for stream in streams)
    return Result(status, out, err.decode())


def output(*arguments, stdin=b""):
    """The standard output of a command that must succeed."""
    result = cli(*arguments, stdin=stdin)
    assert result.status == 0, result.err
    return result.out


def process(command, **how):
    """Run a list of words, or a line for the shell."""
    shell = isinstance(command, str)
    done = subprocess.run(
        command if shell else list(map(str, command)), shell=shell, capture_output=True, **how
    )
    return Result(done.returncode, done.stdout, done.stderr.decode())


def transcript(text):
    """Each `$ command` in a text, with the output that is shown under it."""
    return re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.M)


def piped(*arguments):
    """Run the chain that --print-pipe prints."""
    return process(output(*arguments, "--print-pipe").decode())


def stages_of(pipe):
    """The arguments of each stage of a printed pipe, or None for a `sort`."""
    commands = [shlex.split(command) for command in pipe.decode().replace("\\\n", "").split(" | ")[1:]]
    return [words[words.index("stage") :] if "stage" in words else None for words in commands]


def run_stages(stages, text):
    """Run such stages in this process, one after another. The status is the last one's, as in a shell."""
    status, errors = 0, ""
    for stage in stages:
        if stage:
            status, text, more = cli(*stage, stdin=text)
            errors += more
        elif text:
            text = b"".join(sorted(line + b"\n" for line in text.removesuffix(b"\n").split(b"\n")))
    return Result(status, text, errors)


def settings_of(name, *flags, partitions):
    command = commands.mrsocial.get_command(None, name)
    given = command.make_context(name, [str(flag) for flag in flags]).params
    return replace(Settings.from_flags(command.analysis.options, given), partitions=partitions, threads=1)


def split_of(text):
    return Split(io.BufferedReader(io.BytesIO(text)))


class SimulatedCluster:
    """Runs jobs and loops without mrjob: random splits, and each reducer's records in random order.

    `tamper` gets the lines of each stream between two tasks, and returns those that arrive.
    """

    def __init__(self, seed=0, tamper=list):
        self.chance, self.tamper = random.Random(seed), tamper
        self.steps, self.largest_input = 0, 0

    def output(self, name, *flags, text, partitions):
        settings = settings_of(name, *flags, partitions=partitions)
        with diagnostics.collecting():
            job = last_job(self, ANALYSES[name], text, settings)
            tasks = Tasks(job.plan, job.settings)
            lines = tasks.result(len(job.plan.steps), [self.run(job).text])
            return b"".join(tasks.formatted(lines))

    def run(self, job):
        is_input = isinstance(job.source, bytes)
        text, tasks = job.source if is_input else job.source.text, Tasks(job.plan, job.settings)
        for number, step in enumerate(job.plan.steps):
            if step.reads_input and not is_input:
                continue
            if step.mapper:
                mapped = (tasks.map(number, split_of(piece)) for piece in _pieces(text, self.chance))
                text = self._carried(block for blocks in mapped for block in blocks)
            counters.totals.clear()
            text = self._carried(tasks.reduce(number, partitions_in(self._sorted(text))))
            self.steps += 1
        counter = partial(Records.counter, SimpleNamespace(counters=dict(counters.totals)))
        return SimpleNamespace(text=text, counter=counter, partitions=job.settings.partitions)

    def _carried(self, blocks):
        return b"".join(self.tamper(b"".join(blocks).splitlines(keepends=True)))

    def _sorted(self, text):
        lines, sizes = text.splitlines(keepends=True), Counter()
        self.chance.shuffle(lines)
        lines.sort(key=lambda line: line.split(b"\t")[0])
        for line in lines:
            sizes[line[:KEY_BYTES]] += len(line)
        self.largest_input = max([self.largest_input, *sizes.values()])
        return _pieces(b"".join(lines), self.chance)


def simulated(name, *flags, text, partitions, seed=0):
    """A command's output on an edge list, from its jobs."""
    return SimulatedCluster(seed).output(name, *flags, text=text, partitions=partitions)


def largest_task(name, *flags, text, partitions):
    """The most bytes that any partition gets in any step."""
    cluster = SimulatedCluster()
    cluster.output(name, *flags, text=text, partitions=partitions)
    return cluster.largest_input


def _pieces(text, chance):
    lines = text.splitlines(keepends=True)
    cuts = sorted(chance.randint(0, len(lines)) for _ in range(2))
    return [b"".join(lines[start:end]) for start, end in zip([0, *cuts], [*cuts, len(lines)], strict=True)]


def digest(text):
    """The line count and the start of the SHA-256."""
    return text.count(b"\n"), hashlib.sha256(text).hexdigest()[:16]
