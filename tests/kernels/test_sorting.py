import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial import sorting
from mrsocial.names import Names
from mrsocial.sorting import sort_lines

pytestmark = pytest.mark.kernels


def as_text(lines):
    return b"".join(line + b"\n" for line in lines)


@given(
    st.lists(st.text("a\t\x0bé", max_size=20).map(str.encode), max_size=200), st.sampled_from([300, 1 << 20])
)
def test_matches_sorted(lines, run_bytes):
    blocks = [as_text(lines[at : at + 3]) for at in range(0, len(lines), 3)]
    assert b"".join(sort_lines(blocks, run_bytes=run_bytes)) == as_text(sorted(lines))


@pytest.mark.parametrize("run_bytes", [5 << 20, 1 << 28])
def test_many_lines_with_long_shared_starts(run_bytes):
    chance = random.Random(1)
    lines = [
        b"shared start " * chance.randrange(8) + b"%d" % chance.randrange(50_000) for _ in range(150_000)
    ]
    blocks = [as_text(lines[at : at + 1000]) for at in range(0, len(lines), 1000)]
    assert b"".join(sort_lines(blocks, threads=3, run_bytes=run_bytes)) == as_text(sorted(lines))


@given(st.lists(st.text("ab", min_size=1, max_size=30), max_size=20, unique=True), st.integers(2, 11))
def test_threads_may_outnumber_the_lines(names, threads):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sorting, "_BYTES_WORTH_THREADS", 0)
        ordered, numbers = Names.of(names).sorted(threads)
        text = b"".join(sort_lines([as_text(map(str.encode, names))], threads))
    assert list(ordered) == text.decode().split() == sorted(names)
    assert [ordered[int(number)] for number in numbers] == names


def test_an_unfinished_line_is_not_dropped():
    with pytest.raises(ValueError, match="no newline"):
        list(sort_lines([b"b\na"]))
