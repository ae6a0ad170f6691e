"""Read edge tables, logs and adjacency lists with the compiled tokeniser."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from mrsocial import parallel
from mrsocial.formats.detect.head import shown
from mrsocial.formats.form import Form
from mrsocial.formats.options import ReadOptions
from mrsocial.formats.readers.faults import BadLines, row_fault
from mrsocial.formats.readers.pairs import Pairs, drained
from mrsocial.formats.streams import text
from mrsocial.kernels.text.pair_store import PairStore
from mrsocial.kernels.text.tokenise import Tokeniser

# Each thread keeps a table of the names that it meets, and one thread feeds them all.
_MOST_THREADS = 8


class RowReader:
    """Gathers the pairs of any number of files, until they are taken."""

    def __init__(self, options: ReadOptions, threads: int | None = 1) -> None:
        self._options, self._threads = options, min(parallel.thread_count(threads), _MOST_THREADS)
        self._idle = [PairStore()]

    def read(self, blocks: Iterable[bytes], name: str, form: Form, at_start: bool = True) -> Iterator[None]:
        """Read blocks of lines, pausing after each. With one thread, the pairs may be taken at a pause."""
        tokeniser = Tokeniser(form, self._options.weighted, self._options.skip_bad_lines)
        bad_lines = BadLines(name, self._options)
        before = form.head_lines if at_start else 0
        blocks = text.without_first_lines(blocks, before)
        if form.multiline:
            blocks = text.joined_rows(blocks, form.delimiter)
        feed = partial(self._feed, tokeniser)
        fed = map(feed, blocks) if self._threads == 1 else parallel.map_in_order(feed, blocks, self._threads)
        for block, lines, bad, fault in fed:
            if fault:
                kind, line, fields, bad_field = fault
                whole = text.lines_of(block)[line - 1][:1000].decode(errors="replace")
                cause = row_fault(kind, fields, bad_field, whole, form)
                if at_start:
                    bad_lines.report(cause, before + line, bad)
                else:  # A split cannot know its lines' numbers.
                    bad_lines.report(f"in the line {shown(whole)}: {cause}", None, bad)
            before += lines
            yield

    def _feed(self, tokeniser: Tokeniser, block: bytes, _: object = None) -> tuple[bytes, int, int, Any]:
        try:
            store = self._idle.pop()
        except IndexError:
            store = PairStore()
        result = tokeniser.feed(block, store)
        self._idle.append(store)
        return block, *result

    def read_all(self, blocks: Iterable[bytes], name: str, form: Form) -> None:
        for _ in self.read(blocks, name, form):
            pass

    def held(self) -> int:
        """About how many bytes the pairs and names take."""
        return sum(8 * len(store) + 48 * len(store.table) for store in self._idle)

    def take(self) -> Pairs:
        stores, self._idle = self._idle, [PairStore()]
        return drained(stores, self._options.weighted)
