"""Read the contest's queries, such as ``query3(4, 2, Asia)``."""

from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from mrsocial.arrays import Counts
from mrsocial.errors import InputError
from mrsocial.formats.contest.tables import decode_names, open_text, select
from mrsocial.formats.streams.sources import open_source, shown_name
from mrsocial.formats.streams.text import chunks_of
from mrsocial.kernels.contest.contest_text import BadLine, parse_queries

_EXPECTED = (
    "query1, query2, query3 or query4",
    "query1(person id, person id, replies)",
    "query2(k, YYYY-MM-DD)",
    "query3(k, hops, place)",
    "query4(k, tag)",
)


def query_text(stream: BinaryIO, source: str, encoding: str | None) -> bytes:
    """A query file's lines, as `Queries.parse` takes them."""
    return b"".join(open_text(chunks_of(stream), source, encoding).blocks)


@dataclass(frozen=True)
class Queries:
    """Queries as columns, since a file may hold hundreds of thousands.

    >>> queries = Queries.parse(b"query1(4, 7, -1)\\n\\nquery4(3, Help!_(song),_live)\\n", "example")
    >>> queries.lines.tolist(), queries.numbers.tolist(), queries.names.tolist()
    ([1, 3], [[4, 7, -1], [3, 0, 0]], [None, 'Help!_(song),_live'])
    """

    source: str
    kinds: Counts  # 1 to 4
    lines: Counts
    numbers: Counts  # a row of three arguments each; a date is days since 1970
    names: NDArray[np.object_]  # the place or tag, if any

    @classmethod
    def parse(cls, text: bytes, source: str) -> "Queries":
        """Blank lines, and those that start with # or %, are skipped."""
        try:
            kinds, lines, numbers, packed = parse_queries(text + b"\n")
        except BadLine as error:
            line, kind = error.args
            found = decode_names(text.split(b"\n")[line].strip() + b"\n")[0]
            raise InputError(f"expected {_EXPECTED[kind]}, found {found!r:.100}", source, line + 1) from None
        names = np.empty(len(kinds), object)
        names[kinds >= 3] = decode_names(packed)
        return cls(source, kinds, lines, numbers, names)

    @classmethod
    def read(cls, path: str, encoding: str | None = None, source: str | None = None) -> "Queries":
        """`source` is what messages call the file, if not by its path."""
        source = source or shown_name(path)
        with open_source(path) as stream:
            return cls.parse(query_text(stream, source, encoding), source)

    def __len__(self) -> int:
        return len(self.kinds)

    def __getitem__(self, chosen: NDArray[np.bool_]) -> "Queries":
        return Queries(self.source, *select((self.kinds, self.lines, self.numbers, self.names), chosen))

    def of_kind(self, kind: int) -> "Queries":
        return self[self.kinds == kind]
