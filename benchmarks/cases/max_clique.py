"""`max-clique` against cliquer, and its kernel on two threads and on each vector path."""

import random
import shutil
from functools import partial
from itertools import combinations
from pathlib import Path

from benchmarks import dimacs
from benchmarks.harness import WORK, Bench, mrsocial
from benchmarks.inputs import DATA, Input
from benchmarks.kernels import threads_and_paths
from mrsocial import max_clique, read_graph

# Each instance's file, and its vertices and density, for a generated stand-in.
_INSTANCES = {"brock200_1": ("brock200_1.clq", 200, 0.75), "DSJC500.5": ("DSJC500.5.clq.gz", 500, 0.5)}


def run(bench: Bench) -> None:
    instances = [_instance(name) for name in _INSTANCES]
    if shutil.which("cliquer"):
        ratios = [
            bench.compare(
                f"max-clique, {label}",
                mrsocial("max-clique", path),
                "cliquer",
                ["cliquer", "--unweighted", "--quiet", "--quiet", path],
                partial(_agree, path),
            )
            for label, path in instances
        ]
        bench.target("max-clique", ratios, at_least=15)
    else:
        print("cliquer is not installed, so max-clique has no peer")

    graphs = [read_graph(path) for _, path in instances]
    threads_and_paths(
        bench, "max-clique kernel", lambda threads: [max_clique(graph, threads=threads) for graph in graphs]
    )


def _instance(name: str) -> Input:
    """A real instance, or without MRSOCIAL_DATA a random one of its size, as an uncompressed file."""
    file, vertices, density = _INSTANCES[name]
    label = name if DATA else f"generated like {name}"
    path = WORK / f"{label.replace(' ', '-')}.clq"
    WORK.mkdir(parents=True, exist_ok=True)
    if DATA:
        path.write_bytes(dimacs.text_of(DATA / "dimacs" / file))
    else:
        chance = random.Random(1)
        edges = [
            f"e {a} {b}\n" for a, b in combinations(range(1, vertices + 1), 2) if chance.random() < density
        ]
        path.write_text(f"p edge {vertices} {len(edges)}\n" + "".join(edges))
    return Input(label, path)


def _agree(instance: Path, ours: Path, theirs: Path) -> bool:
    """Ours is a clique as large as cliquer's, which prints `size=…, weight=…: members`."""
    members = ours.read_bytes().split()
    return len(members) == len(theirs.read_text().split(":")[1].split()) and dimacs.is_clique(
        instance, members
    )
