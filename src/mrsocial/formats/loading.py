"""Read whole files into one Graph."""

import os
from collections.abc import Iterable, Sequence

import numpy as np

from mrsocial import notes, progress
from mrsocial.formats import reading, sources
from mrsocial.graph import Graph, build_graph
from mrsocial.kernels.name_table import NameTable
from mrsocial.names import Names
from mrsocial.options.reading import ReadOptions

Path = str | os.PathLike[str]


def read_graph(
    path: Path | Iterable[Path],
    *,
    format: str | None = None,
    mutual: bool = False,
    weighted: bool = False,
    threads: int | None = None,
) -> Graph:
    """The graph in a file, a folder, a glob or several of them."""
    paths = [path] if isinstance(path, str | os.PathLike) else path
    options = ReadOptions(format=format, mutual=mutual, weighted=weighted)
    return load_graph([os.fspath(each) for each in paths], options, threads)


def load_graph(inputs: Sequence[str], options: ReadOptions, threads: int | None) -> Graph:
    table = NameTable()
    heads, tails, weights = [np.empty(0, np.int32)], [np.empty(0, np.int32)], [np.empty(0)]
    with progress.activity("reading"):
        for path in sources.expand(inputs):
            with sources.open_source(path) as stream:
                form, blocks = reading.open_text(stream, options)
                notes.note(form.describe())
                for pairs in reading.batches(blocks, sources.shown_name(path), options, form, True):
                    numbers = table.number(pairs.names)
                    heads.append(numbers[pairs.sources])
                    tails.append(numbers[pairs.targets])
                    weights += [] if pairs.weights is None else [pairs.weights]
    if not len(table):
        notes.warn("the input is empty")
    return build_graph(
        Names.in_table(table),
        np.concatenate(heads),
        np.concatenate(tails),
        np.concatenate(weights) if options.weighted else None,
        mutual=options.mutual,
        threads=threads,
    )
