"""The DIMACS clique instances, their published clique sizes, and a check of a witness."""

import gzip
from itertools import combinations
from pathlib import Path

QUICK = {
    "brock200_1.clq": 21,
    "brock200_1.clq.b": 21,
    "brock200_2.clq": 12,
    "brock200_4.clq": 17,
    "C125.9.clq": 34,
    "DSJC500.5.clq.gz": 13,
    "gen200_p0.9_44.clq": 44,
    "hamming8-4.clq": 16,
    "keller4.clq": 11,
    "MANN_a27.clq.gz": 126,
    "p_hat300-1.clq": 8,
    "p_hat300-3.clq.gz": 36,
    "p_hat700-2.clq.gz": 44,
    "san400_0.7_1.clq.gz": 40,
    "sanr200_0.9.clq": 42,
}
SLOW = {"p_hat500-3.clq.gz": 50, "brock400_2.clq.gz": 29, "C250.9.clq": 44}


def text_of(path: Path) -> bytes:
    """An instance as text. That of a binary file lies beside it."""
    stored = path.with_name(path.name.removesuffix(".b")).read_bytes()
    return gzip.decompress(stored) if path.suffix == ".gz" else stored


def is_clique(path: Path, members: list[bytes]) -> bool:
    """Checked against the file's own lines, without mrsocial's reader."""
    edges = {frozenset(line.split()[1:3]) for line in text_of(path).splitlines() if line.startswith(b"e")}
    return all(frozenset(pair) in edges for pair in combinations(members, 2))
