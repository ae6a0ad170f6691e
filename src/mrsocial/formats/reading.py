"""Read any format as batches of pairs."""

import bz2
import gzip
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, BinaryIO, NamedTuple

from mrsocial.arrays import Floats, Ids
from mrsocial.errors import InputError
from mrsocial.formats.form import Form
from mrsocial.kernels.name_table import NameTable
from mrsocial.kernels.tokenise import tokenise
from mrsocial.names import Names
from mrsocial.options.reading import ReadOptions


class Pairs(NamedTuple):
    """Pairs, directed as written, of distinct names. Every name is a person, in a pair or not."""

    names: Names
    sources: Ids
    targets: Ids
    weights: Floats | None


def detect(stream: BinaryIO, name: str, options: ReadOptions) -> Form:
    """A file's form, from its head."""
    return open_text(stream, options)[0]


def read_pairs(stream: BinaryIO, name: str, options: ReadOptions) -> Iterator[Pairs]:
    """A whole file, from its start."""
    form, blocks = open_text(stream, options)
    return batches(blocks, name, options, form, True)


def read_split(
    stream: BinaryIO, name: str, options: ReadOptions, form: Form, at_start: bool
) -> Iterator[Pairs]:
    """Whole, decompressed lines from anywhere in a splittable file."""
    return batches(_blocks(stream), name, options, form, at_start)


def convert(stream: BinaryIO, name: str, options: ReadOptions, out: BinaryIO) -> Form:
    """Rewrite a file as a splittable one, and return that one's form."""
    form, blocks = open_text(stream, options)
    out.writelines(blocks)
    return Form(form.format, None, form.delimiter, form.head_lines)


def open_text(stream: Any, options: ReadOptions) -> tuple[Form, Iterator[bytes]]:
    stream = stream if hasattr(stream, "peek") else io.BufferedReader(stream)
    compression = {b"\x1f\x8b": "gz", b"BZ": "bz2"}.get(stream.peek(2)[:2])
    if compression:
        stream = gzip.open(stream) if compression == "gz" else bz2.open(stream)  # noqa: SIM115
    blocks = _blocks(stream)
    head = next(blocks, b"")
    rows = enumerate(head[:65536].split(b"\n"), 1)
    number, row = next(((n, row) for n, row in rows if row.strip() and row[0] not in b"#%"), (0, b""))
    is_log = options.format == "log" or re.search(rb"\d\d:\d\d:\d\d", row)
    delimiter = " " if is_log else "\t" if b"\t" in row else "," if b"," in row else " "
    header = re.match(rb"(?i)(from|source|id_1)\W(to|target|id_2)\b", row)
    form = Form("log" if is_log else "edges", compression, delimiter, number if header else 0)
    return form, chain([head], blocks)


def _blocks(stream: Any) -> Iterator[bytes]:
    while block := stream.read(16 << 20) + stream.readline():
        yield block.removeprefix(b"\xef\xbb\xbf") + (b"" if block.endswith(b"\n") else b"\n")


def batches(
    blocks: Iterable[bytes], name: str, options: ReadOptions, form: Form, at_start: bool
) -> Iterator[Pairs]:
    line = skipped = form.head_lines if at_start else 0
    for block in blocks:
        block, skipped, table = block.split(b"\n", skipped)[-1], 0, NameTable()
        try:
            found = tokenise(block, table, ord(form.delimiter), form.format == "log", options.weighted)
        except InputError as error:
            raise InputError(error.cause, name, line + (error.line or 0)) from None
        line += block.count(b"\n")
        yield Pairs(Names.in_table(table), *found)
