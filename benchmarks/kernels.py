"""Time a kernel in this process, where start-up and reading would hide its differences."""

import os
import time
from collections.abc import Callable
from functools import partial
from statistics import median
from unittest import mock

from benchmarks.harness import Bench
from mrsocial.kernels.common.cpu import available_paths


def seconds_in_turns(runs: int, *works: Callable[[], object]) -> list[float]:
    def seconds(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    turns = [[seconds(work) for work in works] for _ in range(runs)]
    return [median(side) for side in zip(*turns, strict=True)]


def threads_and_paths(bench: Bench, kernel: str, work: Callable[[int], object]) -> None:
    """Two threads against one, and each vector path against the portable one. `work` takes the threads."""

    def on(path: str, threads: int) -> None:
        with mock.patch.dict(os.environ, MRSOCIAL_VECTOR=path):
            work(threads)

    paths = available_paths()
    ways = [*(partial(on, path, 1) for path in paths), partial(on, paths[-1], 2)]
    *alone, paired = seconds_in_turns(3 * bench.runs, *ways)  # each takes under a second
    bench.report(f"{kernel}, two threads", alone[-1] / paired, "times as fast as one", at_least=1.7)
    for path, seconds in zip(paths[1:], alone[1:], strict=True):
        bench.report(f"{kernel}, {path}", alone[0] / seconds, "times as fast as portable")
