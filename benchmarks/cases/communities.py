from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from benchmarks import inputs
from benchmarks.harness import WORK, Bench, measure, mrsocial, peer
from mrsocial import read_graph

_SMALL_GRAPHS = ("karate.graph", "dolphins.gml", "lesmis.graph")


def real_graphs() -> Iterator[inputs.Input]:
    """As clean integer edge lists. Without MRSOCIAL_DATA, a generated stand-in."""
    if not inputs.DATA:
        yield inputs.graph("email-Enron")
        return
    small = [inputs.DATA / "formats" / name for name in _SMALL_GRAPHS]
    for file in [*small, *sorted((inputs.DATA / "snap").iterdir())]:
        if not (path := WORK / f"{file.name}.edges").exists():
            inputs.write_integers(read_graph(file), path)
        yield inputs.Input(file.name, path)


def judged(graph: Path, communities: Path) -> tuple[float, bool]:
    """The modularity, and whether everyone is in exactly one community and each is connected."""
    ends = np.loadtxt(graph, np.int32)
    groups = [np.array(line.split(), np.int32) for line in communities.read_text().splitlines()]
    labels = np.full(ends.max() + 1, len(groups))
    for label, members in enumerate(groups):
        labels[members] = label
    inside = ends[labels[ends[:, 0]] == labels[ends[:, 1]]]
    modularity = len(inside) / len(ends) - np.square(np.bincount(labels[ends].ravel()) / ends.size).sum()
    pieces, _ = connected_components(coo_array((np.ones(len(inside)), inside.T), (len(labels),) * 2), False)
    return modularity, pieces == len(groups) > labels.max() and sum(map(len, groups)) == len(labels)


def against_igraph(bench: Bench, graph: inputs.Input, at_least: float, *flags: object) -> None:
    theirs = float(measure(peer("igraph_communities", graph.path), "theirs").output.read_text())
    work = " ".join(map(str, ["communities", *flags])) + f", {graph.label}"
    ours, is_sound = judged(graph.path, measure(mrsocial("communities", *flags, graph.path)).output)
    bench.check(f"{work} puts everyone in one connected community", is_sound)
    unit = f"% of igraph's modularity, {theirs:.4f}"
    bench.report(work, 100 * ours / theirs, unit, at_least=at_least)


def run(bench: Bench) -> None:
    label, path = inputs.clean_social(5_000_000)
    work = f"communities, {label}"

    def is_as_good(ours: Path, theirs: Path) -> bool:
        (mine, is_sound), (other, _) = judged(path, ours), judged(path, theirs)
        bench.report(work, 100 * mine / other, f"% of NetworKit's modularity: {mine:.5f} and {other:.5f}")
        return is_sound and mine >= 0.999 * other

    theirs = peer("networkit_communities", path)
    ratio = bench.compare(work, mrsocial("communities", path), "NetworKit's PLM", theirs, is_as_good)
    bench.target(work, [ratio], 3)
    for graph in real_graphs():
        against_igraph(bench, graph, 99)
