from itertools import islice
from pathlib import Path

from benchmarks import inputs
from benchmarks.harness import WORK, Bench, measure, mrsocial, peer

# So many queries of each kind keep the plain solver busy for about 20 s.
_QUERIES = {1: 150_000, 2: 30, 3: 10, 4: 30}


def _network(people: int, queries: int) -> Path:
    return inputs.generated(f"contest-{people}", "contest", "--people", people, "--queries", queries)


def run(bench: Bench) -> None:
    network = _network(10_000, max(_QUERIES.values()))
    for kind, count in _QUERIES.items():
        asked = WORK / f"query{kind}.txt"
        with open(network / "queries.txt", "rb") as lines:
            asked.write_bytes(b"".join(islice((q for q in lines if q.startswith(b"query%d" % kind)), count)))
        work = f"{count:,} of query {kind}, 10,000 generated people"
        ours, theirs = mrsocial("queries", network, asked), peer("networkx_queries", network, asked)
        bench.target(work, [bench.compare(work, ours, "a plain NetworkX solver", theirs)], 30)

    network = _network(100_000, 100)
    large = measure(mrsocial("queries", network, network / "queries.txt"))
    work = "100 of each query, 100,000 generated people"
    bench.check(f"{work} gives 400 answers", large.output.read_bytes().count(b"\n") == 400)
    bench.report(f"{work}: time", large.seconds, "s")
    bench.report(f"{work}: peak memory", large.peak_mib, "MiB", at_most=2048)
