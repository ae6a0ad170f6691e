"""What distribution costs: the CPU seconds of `cliques --count` in each way of running it.

Two sizes give a straight line, and so a fixed cost and a cost per friendship. Hadoop's figure counts the
launcher, the daemons and every container. It needs Linux, Java and Maven, and the test cluster stopped.
"""

import ctypes
import os
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager

from benchmarks import inputs
from benchmarks.harness import ROOT, Bench, Run, measure, mrsocial, process_table, same_bytes

EXTRA = True

SIZES = (1_000_000, 40_000_000)  # friendships

_TOOLS, _ENVIRONMENT = ROOT / "tools" / "hadoop", ROOT / "build" / "hadoop" / "env.sh"
_PR_SET_CHILD_SUBREAPER = 36


def run(bench: Bench) -> None:
    costs: dict[str, list[float]] = {}
    with _own_cluster():
        for size in SIZES:
            runs = _each_way(mrsocial("cliques", "--count", inputs.social(size)))
            for way, done in runs.items():
                work = f"{way}, {size:,} friendships"
                bench.check(f"{work} agrees with embedded", same_bytes(done.output, runs["embedded"].output))
                bench.report(f"{work}, wall", done.seconds, "s")
                bench.report(f"{work}, CPU", done.cpu_seconds, "s")
                if way != "embedded":
                    bench.report(
                        work, done.cpu_seconds / runs["embedded"].cpu_seconds, "times embedded's CPU"
                    )
                costs.setdefault(way, []).append(done.cpu_seconds)
    slopes = {way: (large - small) / (SIZES[1] - SIZES[0]) for way, (small, large) in costs.items()}
    for way, each in slopes.items():
        bench.report(f"{way}, fixed cost", costs[way][0] - each * SIZES[0], "CPU s")
        bench.report(f"{way}, per million friendships", each * 1e6, "CPU s")
    bench.report(
        "Hadoop, per further friendship",
        slopes["Hadoop"] / slopes["embedded"],
        "times embedded's CPU",
        at_most=10,
    )


def _each_way(command: list[object]) -> dict[str, Run]:
    pipe = measure([*command, "--print-pipe"]).output.read_text()
    runs = {
        "embedded": measure(command, "embedded"),
        "pipes": measure(["sh", "-c", pipe], "pipes"),
        "-r local": measure([*command, "-r", "local"], "local"),
    }
    before = _cluster_cpu_seconds()
    launcher = measure([_TOOLS / "run", *command, "-r", "hadoop"], "hadoop")
    cluster = _cluster_cpu_seconds() - before
    return {**runs, "Hadoop": launcher._replace(cpu_seconds=launcher.cpu_seconds + cluster)}


@contextmanager
def _own_cluster() -> Iterator[None]:
    """Start the cluster as this process's descendant. Its orphans come here too, so no CPU time is lost."""
    if _ENVIRONMENT.exists():
        raise RuntimeError("this benchmark starts a cluster of its own; run `make hadoop-stop` first")
    prctl = ctypes.CDLL(None).prctl
    prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    try:
        subprocess.run([_TOOLS / "start"], check=True, stdout=subprocess.DEVNULL)
        yield
    finally:
        subprocess.run([_TOOLS / "stop"], check=True, stdout=subprocess.DEVNULL)
        prctl(_PR_SET_CHILD_SUBREAPER, 0, 0, 0, 0)


def _cluster_cpu_seconds() -> float:
    """Once only the daemon runs: its time, that of the children it has waited for, and that of orphans."""
    while sum(fields[0] != "Z" for fields in _descendants()) > 1:
        time.sleep(0.5)
    return sum(int(ticks) for fields in _descendants() for ticks in fields[11:15]) / os.sysconf("SC_CLK_TCK")


def _descendants() -> list[list[str]]:
    """The fields of /proc/PID/stat after the name, for each process below this one."""
    processes, family = process_table(), [os.getpid()]
    for parent in family:
        family.extend(pid for pid, fields in processes.items() if int(fields[1]) == parent)
    return [processes[pid] for pid in family[1:]]
