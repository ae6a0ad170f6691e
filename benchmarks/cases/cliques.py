from pathlib import Path

from benchmarks import inputs
from benchmarks.agreement import same_sets
from benchmarks.harness import Bench, measure, mrsocial, peer

_EGO_FACEBOOK_CLIQUES = 869_325_305


def _total(counts: Path) -> int:
    return sum(int(line.split()[1]) for line in counts.read_text().splitlines())


def run(bench: Bench) -> None:
    graphs = [inputs.graph(name) for name in ("Slashdot", "Northwestern25")]
    ratios = [
        bench.compare(
            f"sorted cliques, {label}",
            mrsocial("cliques", path),
            "igraph",
            peer("igraph_cliques", path),
            same_sets,
        )
        for label, path in graphs
    ]
    bench.target("sorted cliques", ratios, 8)

    label, path = inputs.graph("ego-Facebook")
    if inputs.DATA:
        expected = _EGO_FACEBOOK_CLIQUES
    else:
        expected = measure(peer("igraph_cliques", path)).output.read_bytes().count(b"\n")
    work, listing = f"cliques --count, {label}", peer("igraph_cliques", graphs[1].path)
    ratio = bench.compare(
        work,
        mrsocial("cliques", "--count", path),
        f"igraph listing {graphs[1].label}",
        listing,
        lambda ours, _: _total(ours) == expected,
    )
    bench.target(work, [ratio], 1)

    log = inputs.generated(
        "traffic.log", "traffic", "--people", 5000, "--friendships", 50_000, "--lines", 1_730_000
    )
    work = f"peaktraffic, a {log.stat().st_size / 1e6:.0f} MB log"
    ratio = bench.compare(
        work, mrsocial("peaktraffic", log), "a Python set and igraph", peer("igraph_peaktraffic", log)
    )
    bench.target(work, [ratio], 10)
