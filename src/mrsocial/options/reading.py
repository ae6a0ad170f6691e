"""How to read the input."""

from dataclasses import dataclass

from mrsocial.options import Options, option

FORMATS = ("edges", "log", "adjacency", "dimacs", "metis", "mtx", "pajek", "gml", "graphml")


@dataclass(frozen=True)
class ReadOptions(Options):
    format: str | None = option(None, "The input's format, where detection is not enough.", choices=FORMATS)
    mutual: bool = option(False, "Keep a pair only if it appears in both directions.")
    weighted: bool = False  # set by an analysis that uses weights
