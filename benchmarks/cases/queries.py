from pathlib import Path

from benchmarks import inputs
from benchmarks.harness import WORK, Bench, measure, mrsocial, peer

# For each kind, a stretch of the generated queries that keeps the plain solver busy for 15 to 30 s.
# Those of kinds 3 and 4 lie between queries on a continent or a top tag, which cost it minutes each.
_STRETCHES = {1: range(150_000), 2: range(30), 3: range(22, 33), 4: range(62, 79)}


def _network(people: int, queries: int) -> Path:
    return inputs.generated(f"contest-{people}", "contest", "--people", people, "--queries", queries)


def run(bench: Bench) -> None:
    network = _network(10_000, max(stretch.stop for stretch in _STRETCHES.values()))
    lines = (network / "queries.txt").read_bytes().splitlines(keepends=True)
    for kind, stretch in _STRETCHES.items():
        asked = WORK / f"query{kind}.txt"
        of_kind = [line for line in lines if line.startswith(b"query%d" % kind)]
        asked.write_bytes(b"".join(of_kind[at] for at in stretch))
        work = f"{len(stretch):,} of query {kind}, 10,000 generated people"
        ours, theirs = mrsocial("queries", network, asked), peer("networkx_queries", network, asked)
        bench.target(work, [bench.compare(work, ours, "a plain NetworkX solver", theirs)], 30)

    network = _network(100_000, 100)
    large = measure(mrsocial("queries", network, network / "queries.txt"))
    work = "100 of each query, 100,000 generated people"
    bench.check(f"{work} gives 400 answers", large.output.read_bytes().count(b"\n") == 400)
    bench.report(f"{work}: time", large.seconds, "s")
    bench.report(f"{work}: peak memory", large.peak_mib, "MiB", at_most=2048)
