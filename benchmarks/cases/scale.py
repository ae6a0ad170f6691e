"""Jobs on graphs of up to 100 million friendships, with every task capped. Needs some 40 GB of disk."""

import filecmp
import shlex
import sys
from itertools import groupby
from pathlib import Path

from benchmarks import inputs
from benchmarks.harness import ROOT, WORK, Bench, measure, mrsocial

EXTRA = True

_CAP_MIB = 1024
_CHAIN = 1_000_000


def run(bench: Bench) -> None:
    growth(bench)
    chain(bench)
    for command in ("cliques --count", "friends -k 2 --count", "stats"):
        capped(bench, command, inputs.social(100_000_000), 100_000_000)


def growth(bench: Bench) -> None:
    for command in ("cliques --count", "friends -k 2 --count"):
        small, large = (
            capped(bench, command, inputs.social(count), count, count // 250_000)[0]
            for count in (10**6, 10**7)
        )
        bench.report(
            f"{command}: largest task, for ten times the graph and partitions",
            large / small,
            "times",
            at_most=1.5,
        )
        capped(bench, command, inputs.social(10**7), 10**7, 8)


def chain(bench: Bench) -> None:
    (path := WORK / "chain.tsv").write_text("".join(f"{at}\t{at + 1}\n" for at in range(_CHAIN - 1)))
    for command in ("stats", "graph --core 2", "graph --largest-component"):
        for flag, most in ("", 30), (" --partitioned", 15):
            steps = capped(bench, command + flag, path, _CHAIN, 8)[1]
            bench.report(f"{command}{flag} on a chain", steps, "steps", at_most=most)


def capped(
    bench: Bench, command: str, path: Path, friendships: int, partitions: int = 0
) -> tuple[float, int]:
    """The largest task's MiB, and the number of steps. Without `partitions`, the job chooses them."""
    (log := WORK / "tasks.log").unlink(missing_ok=True)
    probe = [sys.executable, "-S", ROOT / "benchmarks/task_probe.py", log, _CAP_MIB, sys.executable]
    runner = [
        "-r",
        "local",
        "--python-bin",
        shlex.join(map(str, probe)),
        *["--partitions", partitions] * bool(partitions),
    ]
    job = measure(mrsocial(*command.split(), path, *runner))
    embedded = measure(mrsocial(*command.split(), path), "embedded")
    work = f"{command}, {path.name} in {partitions or 'the default'} partitions"
    bench.check(
        f"{work} agrees with the embedded run", filecmp.cmp(job.output, embedded.output, shallow=False)
    )
    tasks = [line.split() for line in log.read_text().splitlines()]
    largest = max(int(peak) for _, peak, _, _ in tasks) / 1024
    shuffled = sum(int(size) for side, _, size, _ in tasks if side == "reduce")
    bench.report(f"{work}: largest task", largest, "MiB", at_most=_CAP_MIB)
    bench.report(f"{work}: shuffled", shuffled / friendships, "bytes per friendship")
    bench.report(f"{work}: CPU", job.cpu_seconds, "s")
    bench.report(f"{work}: embedded CPU", embedded.cpu_seconds, "s")
    bench.report(f"{work}: embedded memory", embedded.peak_mib, "MiB")
    return largest, len(list(groupby(step for *_, step in tasks)))
