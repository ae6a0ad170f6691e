"""How evenly the clique job's work falls when one person has a million friends."""

import io
import time
from collections import Counter, defaultdict
from statistics import median

from benchmarks import inputs
from benchmarks.harness import Bench
from mrsocial.analyses.cliques import CliquesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.jobs.cliques import MRCliques
from mrsocial.runtime import diagnostics
from mrsocial.streaming import tasks
from mrsocial.streaming.steps import Split

EXTRA = True

_PEOPLE, _FRIENDSHIPS, _PARTITIONS = 1_000_000, 3_000_000, 16


def run(bench: Bench) -> None:
    """The steps run in this process, so that a task's start-up does not even the times out."""
    settings = Settings(CliquesOptions(count=True), partitions=_PARTITIONS, threads=1)
    text = inputs.social(_FRIENDSHIPS, _PEOPLE).read_bytes()
    text += "".join(f"hub\t{person}\n" for person in range(_PEOPLE)).encode()
    total: Counter[bytes] = Counter()
    for number, (name, mapper, reducer) in enumerate(MRCliques([]).plan(settings).steps):
        shuffled, seconds, written = defaultdict(list), Counter(), []
        with diagnostics.collecting():
            for block in tasks.map_split(
                mapper, Split(io.BufferedReader(io.BytesIO(text))), settings, first=not number
            ):
                for record in block.splitlines(keepends=True):
                    shuffled[record[:3]].append(record)
            for key, records in shuffled.items():
                blocks = [b"".join(records[at : at + 20_000]) for at in range(0, len(records), 20_000)]
                start = time.process_time()
                written += tasks.reduce_records(reducer, blocks, settings)
                seconds[key] = time.process_time() - start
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
