"""The ways in which tests run a command."""

import hashlib
import io
import random
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from mrsocial.analyses.settings import Settings
from mrsocial.cli import commands, main
from mrsocial.runtime import diagnostics
from mrsocial.streaming import tasks
from mrsocial.streaming.steps import Split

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


def simulated(name, *flags, text, partitions, seed=0):
    """A job's output on an edge list, without mrjob: random splits, and each reducer's records shuffled."""
    command = commands.mrsocial.get_command(None, name)
    given = command.make_context(name, [str(flag) for flag in flags]).params
    settings = replace(Settings.from_flags(command.analysis.options, given), partitions=partitions, threads=1)
    plan, chance = command.analysis.job.plan(settings), random.Random(seed)
    with diagnostics.collecting():
        for number, step in enumerate(plan.steps):
            if step.mapper:
                splits = [Split(io.BufferedReader(io.BytesIO(piece))) for piece in _pieces(text, chance)]
                mapped = (
                    tasks.map_split(step.mapper, split, settings, first=number == 0) for split in splits
                )
                text = b"".join(block for blocks in mapped for block in blocks)
            records = text.splitlines(keepends=True)
            chance.shuffle(records)
            records.sort(key=lambda record: record.split(b"\t")[0])
            text = b"".join(tasks.reduce_records(step.reducer, _pieces(b"".join(records), chance), settings))
        return b"".join(tasks.formatted(tasks.finish_records(plan.finish, [text], settings), settings))


def _pieces(text, chance):
    lines = text.splitlines(keepends=True)
    cuts = sorted(chance.randint(0, len(lines)) for _ in range(2))
    return [b"".join(lines[start:end]) for start, end in zip([0, *cuts], [*cuts, len(lines)], strict=True)]


def digest(text):
    """The line count and the start of the SHA-256."""
    return text.count(b"\n"), hashlib.sha256(text).hexdigest()[:16]
