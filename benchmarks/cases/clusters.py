from benchmarks import inputs
from benchmarks.harness import Bench, Run, measure, mrsocial, peer, same_bytes


def _against_stats(bench: Bench, graph: inputs.Input, at_most: float) -> Run:
    clusters, stats = bench.in_turns(mrsocial("clusters", graph.path), mrsocial("stats", graph.path))
    work = f"clusters, {graph.label}"
    bench.report(work, clusters.seconds, "s")
    bench.report(work, clusters.seconds / stats.seconds, "times what stats takes", at_most=at_most)
    return clusters


def _people_clustered(run: Run) -> int:
    return len(run.output.read_text().split())


def run(bench: Bench) -> None:
    planting = ("planted", "--people", 1_000_000, "--min-size", 10, "--max-size", 40)
    planted = inputs.Input("a million people in planted groups", inputs.generated("planted.tsv", *planting))
    found = _against_stats(bench, planted, 10)
    bench.report(f"clusters, {planted.label}", found.peak_mib, "MiB", at_most=4096)
    groups = inputs.generated("planted-groups.tsv", *planting, "--groups")
    bench.check("the planted groups are recovered", same_bytes(found.output, groups))

    for name in ("email-Enron", "Slashdot"):
        _against_stats(bench, inputs.graph(name), 100)

    label, path = inputs.core("ca-GrQc", 5)
    ours = _people_clustered(measure(mrsocial("clusters", path)))
    textbook = _people_clustered(measure(peer("igraph_hcs", path), "theirs"))
    bench.report(f"people clustered, {label}", ours)
    bench.report(f"people clustered by the textbook recursion, {label}", textbook)
    bench.report(f"people clustered, {label}", ours / max(textbook, 1), "times the textbook's", at_least=0.9)
