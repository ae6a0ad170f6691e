"""How evenly the clique job's work falls when one person has a million friends."""

import io
import time
from collections import Counter
from statistics import median

from benchmarks import inputs
from benchmarks.harness import Bench
from mrsocial.analyses.cliques import CliquesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.cliques import MRCliques
from mrsocial.runtime import diagnostics
from mrsocial.streaming.partition import shuffled
from mrsocial.streaming.spill import Spool
from mrsocial.streaming.steps import Split
from mrsocial.streaming.tasks import Tasks

EXTRA = True

_PEOPLE, _FRIENDSHIPS, _PARTITIONS = 1_000_000, 3_000_000, 16


def run(bench: Bench) -> None:
    """The steps run in this process, so that a task's start-up does not even the times out."""
    settings = Settings(CliquesOptions(count=True), partitions=_PARTITIONS, threads=1)
    text = inputs.social(_FRIENDSHIPS, _PEOPLE).read_bytes()
    text += "".join(f"hub\t{person}\n" for person in range(_PEOPLE)).encode()
    total: Counter[int] = Counter()
    tasks = Tasks(MRCliques.plan(settings), settings)
    for number, (name, *_) in enumerate(tasks.plan.steps):
        seconds, written = Counter(), []
        with diagnostics.collecting(), Spool() as spool:
            for partition in shuffled(tasks.map(number, Split(io.BufferedReader(io.BytesIO(text)))), spool):
                start = time.process_time()
                written += tasks.reduce(number, [partition])
                seconds[partition.index] = time.process_time() - start
        text = b"".join(written)
        total.update(seconds)
        bench.report(f"{name}: slowest partition", max(seconds.values()), "CPU s")
        bench.report(f"{name}: median partition", median(seconds.values()), "CPU s")
    bench.report(
        "slowest clique partition over the median",
        max(total.values()) / median(total.values()),
        "times",
        at_most=3,
    )
