"""`-r spark --partitioned` beside GraphFrames, on the same local Spark. It needs Linux, Java and Maven.

Spark's joins on a graph with hubs can use up a small machine, so every run is capped, and GraphFrames
comes to the full size by steps.
"""

import signal
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from benchmarks import graphframes, inputs
from benchmarks.caps import CapPassed, Caps, capped
from benchmarks.harness import ROOT, WORK, Bench, Run, median_run, mrsocial, peer

EXTRA = BY_NAME_ONLY = True

CAPS = Caps(memory_mib=8192, scratch_mib=8192, seconds=240)
SMALLEST, GROWTH = 50_000, 8  # friendships, and the factor from one size to the next

_BOTH_SIDES = (
    "spark.driver.memory=4g",
    "spark.driver.host=127.0.0.1",
    "spark.driver.bindAddress=127.0.0.1",
    "spark.ui.enabled=false",
    "spark.ui.showConsoleProgress=false",
)
# Java's optimising compiler takes half of a short run's CPU, and may repay that in a long one.
_COMPILERS = {
    "quick JIT": ["spark.driver.extraJavaOptions=-XX:TieredStopAtLevel=1"],
    "full JIT": [],
}
_TRIANGLES, _COMPONENT = 2, 5  # columns of `people`


class Setup(NamedTuple):
    """One way to run GraphFrames."""

    algorithm: str
    compiler: str

    def __str__(self) -> str:
        return f"GraphFrames ({self.algorithm}, {self.compiler})"


class Contest(NamedTuple):
    work: str
    command: str
    algorithms: tuple[str, ...]  # the peer's, with the likeliest to be fast first
    agree: Callable[[Path, Path], bool]

    @property
    def setups(self) -> list[Setup]:
        return [Setup(algorithm, compiler) for algorithm in self.algorithms for compiler in _COMPILERS]


def _column(path: Path, at: int = 1) -> dict[str, str]:
    return {fields[0]: fields[at] for fields in map(str.split, path.read_text().splitlines())}


def _groups(labels: dict[str, str]) -> set[frozenset[str]]:
    members = defaultdict(set)
    for person, label in labels.items():
        members[label].add(person)
    return set(map(frozenset, members.values()))


def _same_components(ours: Path, theirs: Path) -> bool:
    """The two sides name a component differently."""
    return _groups(_column(ours, _COMPONENT)) == _groups(_column(theirs))


def _same_triangles(ours: Path, theirs: Path) -> bool:
    return _column(ours, _TRIANGLES) == _column(theirs)


def _same_ranks(ours: Path, theirs: Path) -> bool:
    """The peer's scores add up to the number of people, and ours to 1. We print ten digits."""
    mine, other = _column(ours), _column(theirs)
    errors = (abs(float(mine[person]) - float(other[person]) / len(other)) for person in mine)
    return mine.keys() == other.keys() and sum(errors) < 1e-9


# No command gives each person's component alone, or triangles alone. `people` gives both, and more.
CONTESTS = (
    Contest("components", "people", ("graphx", "two_phase"), _same_components),
    Contest("triangles", "people", ("triangles",), _same_triangles),
    Contest("20 iterations of PageRank", "pagerank --iterations 20", ("pagerank",), _same_ranks),
)


def run(bench: Bench) -> None:
    if sys.platform != "linux":
        sys.exit("the caps of this benchmark need Linux")
    if (ROOT / "build" / "hadoop" / "run" / "node2.pid").exists():
        sys.exit("a test cluster of several nodes is up; run `make hadoop-stop` first")
    for each in (signal.SIGTERM, signal.SIGHUP):  # or the run in hand would go on, without its caps
        signal.signal(each, signal.default_int_handler)
    print(f"GraphFrames {graphframes.VERSION}, on pyspark {version('pyspark')}", flush=True)
    for contest in CONTESTS:
        try:
            _compare(bench, contest)
        except CapPassed as cap:
            bench.check(f"{contest.work} can be compared within {cap}", False)


def _compare(bench: Bench, contest: Contest) -> None:
    size, setup, first = _largest_finished(contest, bench.friendships)
    setup, first = _fastest(contest, size, setup, first)
    ours, theirs = [_ours(contest, size)], [first]
    for _ in range(bench.runs - 1):
        theirs.append(_theirs(setup, size, CAPS))
        ours.append(_ours(contest, size))
    work = f"{contest.work}, {size:,} friendships"
    if size < bench.friendships:
        work += f" (the largest size that GraphFrames finished, in place of {bench.friendships:,})"
    bench.check(f"{work} agrees with {setup}", contest.agree(ours[-1].output, theirs[-1].output))
    bench.target(work, [bench.speedup(work, median_run(ours), str(setup), median_run(theirs))], 2)


def _sizes(full: int) -> Iterator[int]:
    size = SMALLEST
    while size < full:
        yield size
        size *= GROWTH
    yield full


def _largest_finished(contest: Contest, full: int) -> tuple[int, Setup, Run]:
    """Grow the graph until no setup finishes. Return the last size that one did, that setup and its run."""
    largest, setups = None, contest.setups
    for size in _sizes(full):
        while setups and not (done := _attempt(setups[0], size, CAPS)):
            setups.pop(0)
        if not setups:
            break
        largest = size, setups[0], done
    if not largest:
        raise CapPassed("the caps, at any size")
    return largest


def _fastest(contest: Contest, size: int, setup: Setup, best: Run) -> tuple[Setup, Run]:
    """Give each later setup as long as the best so far took. The earlier ones have passed a cap."""
    for other in contest.setups[contest.setups.index(setup) + 1 :]:
        done = _attempt(other, size, CAPS._replace(seconds=round(best.seconds, 1)))
        if done and done.seconds < best.seconds:
            setup, best = other, done
    return setup, best


def _attempt(setup: Setup, size: int, caps: Caps) -> Run | None:
    try:
        done = _theirs(setup, size, caps)
    except CapPassed as cap:
        print(f"  {setup}, {size:,} friendships: ended at {cap}", flush=True)
        return None
    print(f"  {setup}, {size:,} friendships: {done.seconds:.1f} s, {done.cpu_seconds:.0f} CPU s", flush=True)
    return done


def _theirs(setup: Setup, size: int, caps: Caps) -> Run:
    path, settings = inputs.clean_social(size).path, (*_BOTH_SIDES, *_COMPILERS[setup.compiler])
    command = peer("graphframes_analyses", graphframes.installed(), setup.algorithm, path, *settings)
    # An attempt that is ended must not replace the output of one that finished.
    return capped(command, WORK / f"graphframes-{'-'.join(setup)}-{size}.out".replace(" ", "-"), caps)


def _ours(contest: Contest, size: int) -> Run:
    path, settings = inputs.clean_social(size).path, (f"--jobconf={each}" for each in _BOTH_SIDES)
    command = mrsocial(*contest.command.split(), path, "-r", "spark", "--partitioned", *settings)
    return capped(command, WORK / "spark.out", CAPS)
