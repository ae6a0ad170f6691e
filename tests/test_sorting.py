import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial.sorting import sort_lines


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
