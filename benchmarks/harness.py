"""Time whole processes in turns, check that their answers agree, and report ratios."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple

ROOT = Path(__file__).parent.parent
WORK = ROOT / "build" / "bench"

Command = Sequence[object]

_MOST_STOLEN, _MOST_ATTEMPTS = 0.15, 4  # a share of a run's time

# A child's peak memory starts at its parent's, so a bare interpreter stands between them.
_TIMER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as report:
    print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=report)
sys.exit(status != 0)
"""


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float  # with its children's
    peak_mib: float  # of its largest process
    output: Path
    messages: str


def mrsocial(*arguments: object) -> list[object]:
    return [Path(sys.executable).with_name("mrsocial"), *arguments]


def peer(script: str, *arguments: object) -> list[object]:
    return [sys.executable, "-P", ROOT / "benchmarks" / "peers" / f"{script}.py", *arguments]


def environment(**variables: str) -> dict[str, str]:
    """This process's environment and these variables, without those that slow Python down."""
    slowing = ("PYTHONUNBUFFERED", "PYTHONDONTWRITEBYTECODE")
    return {key: value for key, value in os.environ.items() if key not in slowing} | variables


def measure(command: Command, name: str = "ours", **variables: str) -> Run:
    """Run a command once, with its standard output going to a file called `name`."""
    WORK.mkdir(parents=True, exist_ok=True)
    output, report = WORK / f"{name}.out", WORK / f"{name}.time"
    output.unlink(missing_ok=True)
    with output.open("wb") as out:
        timed = [sys.executable, "-S", "-c", _TIMER, str(report), *map(str, command)]
        done = subprocess.run(
            timed, stdout=out, stderr=subprocess.PIPE, env=environment(**variables), text=True
        )
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{done.stderr[-2000:]}")
    seconds, cpu_seconds, peak = map(float, report.read_text().split())
    return Run(
        seconds, cpu_seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), output, done.stderr
    )


def undisturbed(command: Command, name: str) -> Run:
    """On a shared host, repeat a run from which the host took much time, and keep the least robbed."""
    attempts: list[tuple[float, Run]] = []
    while len(attempts) < _MOST_ATTEMPTS and all(share > _MOST_STOLEN for share, _ in attempts):
        before, run = _stolen_seconds(), measure(command, name)
        attempts.append(((_stolen_seconds() - before) / run.seconds, run))
    return min(attempts)[1]


def _stolen_seconds() -> float:
    """For how long, in all, a hypervisor has kept this machine's cores waiting. Only Linux tells."""
    if sys.platform != "linux":
        return 0
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def process_table() -> dict[int, list[str]]:
    """For each process, the fields of /proc/PID/stat after its name. Only Linux has them."""
    processes = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            processes[int(path.parent.name)] = path.read_text(errors="replace").rpartition(")")[2].split()
        except OSError:  # it has ended
            continue
    return processes


def median_run(runs: Sequence[Run]) -> Run:
    """The last run, with the median times and the highest memory of them all."""
    return runs[-1]._replace(
        seconds=median(run.seconds for run in runs),
        cpu_seconds=median(run.cpu_seconds for run in runs),
        peak_mib=max(run.peak_mib for run in runs),
    )


def same_bytes(ours: Path, theirs: Path) -> bool:
    return ours.read_bytes() == theirs.read_bytes()


class Bench:
    def __init__(self, runs: int, friendships: int) -> None:
        self.runs = runs
        self.friendships = friendships
        self.disagreements = 0
        self._results: list[dict[str, Any]] = []

    def in_turns(self, *commands: Command, runs: int | None = None) -> list[Run]:
        """Each command's median run. They alternate, so a busy spell slows all alike."""
        turns = [
            [undisturbed(command, f"side{i}") for i, command in enumerate(commands)]
            for _ in range(runs or self.runs)
        ]
        return [median_run(side) for side in zip(*turns, strict=True)]

    def compare(
        self,
        work: str,
        ours: Command,
        peer_name: str,
        theirs: Command,
        agree: Callable[[Path, Path], bool] = same_bytes,
    ) -> float:
        """How many times as fast as a peer we are. `agree` gets our output's path and the peer's."""
        mine, other = self.in_turns(ours, theirs)
        self.check(f"{work} agrees with {peer_name}", agree(mine.output, other.output))
        return self.speedup(work, mine, peer_name, other)

    def speedup(self, work: str, mine: Run, peer_name: str, other: Run) -> float:
        """Report our run beside a peer's, and return how many times as fast ours was."""
        ratio = other.seconds / mine.seconds
        print(
            f"{work}: {mine.seconds:.3f} s, {mine.peak_mib:.0f} MiB; "
            f"{peer_name} {other.seconds:.2f} s, {other.peak_mib:.0f} MiB; {ratio:.1f} times as fast",
            flush=True,
        )
        figures = {"ours": [mine.seconds, mine.peak_mib], "theirs": [other.seconds, other.peak_mib]}
        self._results.append({"work": work, "peer": peer_name, "ratio": ratio, **figures})
        return ratio

    def target(self, work: str, ratios: Sequence[float], at_least: float) -> None:
        """The target for the latest comparisons, which holds for the geometric mean of their ratios."""
        peer_name = self._results[-1]["peer"]
        self.report(work, geometric_mean(ratios), "times as fast", at_least=at_least)
        self._results[-1]["peer"] = peer_name

    def report(
        self,
        what: str,
        value: float,
        unit: str = "",
        *,
        at_least: float | None = None,
        at_most: float | None = None,
    ) -> None:
        """A figure. A missed target is shown, and does not fail the run."""
        verdict = ""
        if at_least is not None:
            verdict = f" (target: at least {at_least:g}, {'met' if value >= at_least else 'MISSED'})"
        if at_most is not None:
            verdict = f" (target: at most {at_most:g}, {'met' if value <= at_most else 'MISSED'})"
        print(f"{what}: {f'{value:,.0f}' if value >= 1000 else f'{value:.3g}'} {unit}{verdict}", flush=True)
        self._results.append(
            {"what": what, "value": value, "unit": unit, "at_least": at_least, "at_most": at_most}
        )

    def check(self, claim: str, holds: bool) -> None:
        """A wrong answer fails the run."""
        if not holds:
            self.disagreements += 1
            print(f"WRONG: it is not so that {claim}", flush=True)

    def save(self, group: str) -> None:
        WORK.mkdir(parents=True, exist_ok=True)
        (WORK / f"{group}.json").write_text(json.dumps({"version": 1, "results": self._results}, indent=1))
        self._results = []
