"""The benchmarks' input files, made once and kept under build/bench."""

import os
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import WORK, measure, mrsocial
from mrsocial import Graph, largest_component, read_graph
from mrsocial import core as k_core
from mrsocial.graph import edge_arrays
from mrsocial.storage.atomic import replacing

DATA = Path(os.environ["MRSOCIAL_DATA"]) if os.environ.get("MRSOCIAL_DATA") else None

# Each real graph's file, and its people and friendships, for a generated stand-in.
_GRAPHS = {
    "ego-Facebook": ("facebook_combined.txt.gz", 4_039, 88_234),
    "ca-GrQc": ("ca-GrQc.txt.gz", 5_242, 14_484),
    "wiki-Vote": ("wiki-Vote.txt.gz", 7_115, 100_762),
    "ca-HepPh": ("ca-HepPh.txt.gz", 12_008, 118_489),
    "email-Enron": ("email-Enron.txt.gz", 36_692, 183_831),
    "Slashdot": ("soc-Slashdot0902.txt.gz", 82_168, 504_230),
    "Northwestern25": ("socfb-Northwestern25.edges.gz", 10_567, 488_337),
    "tech-RL-caida": ("tech-RL-caida.edges.gz", 190_914, 607_610),
}


class Input(NamedTuple):
    label: str
    path: Path


def generated(name: str, *arguments: object) -> Path:
    """What `mrsocial generate ARGUMENTS -o NAME` writes."""
    path = WORK / name
    if not path.exists():
        measure(mrsocial("generate", *arguments, "-o", path))
    return path


def social(friendships: int, people: int | None = None) -> Path:
    people = people or friendships // 10
    return generated(
        f"social-{people}-{friendships}.tsv", "social", "--people", people, "--friendships", friendships
    )


def graph(name: str) -> Input:
    """A real graph, or without MRSOCIAL_DATA a generated one of its size, as a clean integer edge list."""
    file, people, friendships = _GRAPHS[name]
    label = name if DATA else f"generated like {name}"
    path = WORK / f"{label.replace(' ', '-')}.edges"
    if not path.exists():
        write_integers(read_graph(DATA / "snap" / file if DATA else social(friendships, people)), path)
    return Input(label, path)


def clean_social(friendships: int) -> Input:
    """A generated graph as a clean integer edge list."""
    path = social(friendships).with_suffix(".edges")
    if not path.exists():
        write_integers(read_graph(social(friendships)), path)
    return Input(f"{friendships:,} generated friendships", path)


def core(name: str, k: int, *, connected: bool = False) -> Input:
    """A graph's k-core or, if it must be `connected`, that core's largest component."""
    label, whole = graph(name)
    path = whole.with_suffix(f".{k}-core{'-connected' * connected}.edges")
    if not path.exists():
        inner = k_core(read_graph(whole), k)
        write_integers(largest_component(inner) if connected else inner, path)
    return Input(f"{label}, {k}-core" if k else label, path)


def write_integers(graph: Graph, path: Path) -> None:
    """People numbered from 0 without gaps, each friendship once, and no header: what peers read fastest."""
    import numpy as np

    ends = np.column_stack(edge_arrays(graph)[:2])
    numbers = np.unique(ends, return_inverse=True)[1].reshape(-1, 2)
    WORK.mkdir(parents=True, exist_ok=True)
    with replacing(path) as out:
        out.write("".join(f"{a} {b}\n" for a, b in numbers.tolist()).encode())
