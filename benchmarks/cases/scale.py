"""Jobs on graphs of up to 50 million friendships, with every task capped. Needs some 30 GB of disk."""

import shlex
import sys
from typing import NamedTuple

from benchmarks import inputs
from benchmarks.harness import ROOT, WORK, Bench, measure, mrsocial, same_bytes

EXTRA = True

_CAP_MIB = 1024


class Usage(NamedTuple):
    largest_task_mib: float
    shuffled_bytes: int


def _capped(bench: Bench, command: str, friendships: int, partitions: int) -> Usage:
    path, log = inputs.social(friendships), WORK / "tasks.log"
    log.unlink(missing_ok=True)
    probe = [sys.executable, "-S", ROOT / "benchmarks/task_probe.py", log, _CAP_MIB, sys.executable]
    runner = ["-r", "local", "--partitions", partitions, "--python-bin", shlex.join(map(str, probe))]
    job, embedded = (
        measure(mrsocial(*command.split(), path, *runner)),
        measure(mrsocial(*command.split(), path), "embedded"),
    )
    work = f"{command}, {friendships // 10**6} million friendships in {partitions} partitions"
    bench.check(f"{work} agrees with the embedded run", same_bytes(job.output, embedded.output))
    tasks = [line.split() for line in log.read_text().splitlines()]
    usage = Usage(
        max(int(peak) for _, peak, _ in tasks) / 1024,
        sum(int(size) for side, _, size in tasks if side == "reduce"),
    )
    bench.report(f"{work}: largest task", usage.largest_task_mib, "MiB", at_most=_CAP_MIB)
    bench.report(f"{work}: shuffled", usage.shuffled_bytes / friendships, "bytes per friendship")
    bench.report(f"{work}: time", job.seconds, "s")
    bench.report(f"{work}: embedded time", embedded.seconds, "s")
    bench.report(f"{work}: embedded memory", embedded.peak_mib, "MiB")
    return usage


def run(bench: Bench) -> None:
    small, large = (_capped(bench, "cliques --count", millions * 10**6, 4 * millions) for millions in (1, 10))
    growth = large.largest_task_mib / small.largest_task_mib
    bench.report("largest cliques task, for ten times the graph and partitions", growth, "times", at_most=1.5)
    _capped(bench, "friends -k 2 --count", 10 * 10**6, 8)
    _capped(bench, "cliques --count", 50 * 10**6, 24)
