"""Read any format as batches of pairs: a whole file, or a task's split of one."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import BinaryIO

from mrsocial.formats.form import ROW_FORMATS, Form
from mrsocial.formats.opening import Opened, open_chunks
from mrsocial.formats.options import ReadOptions
from mrsocial.formats.readers.pairs import Pairs, in_both_directions, weighed_once, with_final_names
from mrsocial.formats.readers.rows import RowReader
from mrsocial.formats.streams import charsets, text

__all__ = ["Pairs", "batches", "convert", "detect", "read_pairs", "read_split"]

BATCH_BYTES = 5 << 20  # a mapper needs several times this

# The module that has `read_FORMAT`, for each format that must be read as a whole.
_MODULES = {"dimacs": "numbered", "metis": "numbered", "mtx": "numbered"}


def detect(stream: BinaryIO, name: str, options: ReadOptions) -> Form:
    """A file's form, from its head. Logs it for the summary, and warns of any ambiguity."""
    return _open(stream, name, options).form


def read_pairs(stream: BinaryIO, name: str, options: ReadOptions) -> Iterator[Pairs]:
    """A whole file from its start, in batches that each stand alone."""
    form, blocks, _ = _open(stream, name, options)
    yield from batches(blocks, name, options, form)


def read_split(
    stream: BinaryIO, name: str, options: ReadOptions, form: Form, at_start: bool
) -> Iterator[Pairs]:
    """Whole, decompressed lines from anywhere in a splittable file. Nothing is guessed."""
    blocks = text.line_blocks(charsets.as_utf8(text.chunks_of(stream), form.encoding, name), name)
    return batches(blocks, name, options, form, at_start)


def convert(stream: BinaryIO, name: str, options: ReadOptions, out: BinaryIO) -> Form:
    """Rewrite a file as a splittable one, and return that one's form.

    The same options must read it: it holds weights, and both directions, only if they ask for them.
    """
    from mrsocial.formats.writers.edge_list import pair_lines

    for pairs in read_pairs(stream, name, options):
        out.writelines(pair_lines(pairs))
    return Form.of_pairs(options.weighted)


def _read_whole(blocks: Iterable[bytes], name: str, options: ReadOptions, form: Form) -> Pairs:
    if form.format in ROW_FORMATS:
        reader = RowReader(options)
        reader.read_all(blocks, name, form)
        pairs = weighed_once(with_final_names(reader.take(), options.ignore_case))
    else:
        module = import_module(f"mrsocial.formats.readers.{_MODULES.get(form.format, form.format)}")
        kind = "binary_dimacs" if form.container == "binary" else form.format
        pairs = getattr(module, f"read_{kind}")(blocks, name, options)
    return with_final_names(pairs, options.ignore_case)


def _open(stream: BinaryIO, name: str, options: ReadOptions) -> Opened:
    return open_chunks(text.chunks_of(stream), name, options).announce()


def batches(
    blocks: Iterable[bytes], name: str, options: ReadOptions, form: Form, at_start: bool = True
) -> Iterator[Pairs]:
    """The pairs in the content of an opened file."""
    if form.is_read_whole:
        yield _read_whole(blocks, name, options, form)
        return
    reader = RowReader(options)

    def batch() -> Iterator[Pairs]:
        pairs = with_final_names(reader.take(), options.ignore_case)
        if len(pairs.names):
            yield in_both_directions(pairs) if form.undirected and options.mutual else pairs

    for _ in reader.read(blocks, name, form, at_start):
        if reader.held() >= BATCH_BYTES:
            yield from batch()
    yield from batch()
