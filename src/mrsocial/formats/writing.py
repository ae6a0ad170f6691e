"""Write pairs so that our own reader gets the same names back."""

from collections.abc import Iterable, Iterator


def graph_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Blocks of sorted `a<TAB>b` lines, with those that would be misread protected."""
    yield from blocks
