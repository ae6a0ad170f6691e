"""How the local runners divide a step's input among tasks."""

import itertools

from hypothesis import given
from hypothesis import strategies as st

from mrsocial.runners.local.splitting import divide

lines = st.lists(
    st.tuples(st.sampled_from(["", "A", "AA", "B", "C"]), st.text("x\t", max_size=9)), max_size=30
)


@given(lines, st.integers(0, 60), st.booleans(), st.booleans())
def test_splits_hold_whole_lines_and_keys(tmp_path, lines, size, by_key, last_newline):
    text = "".join(f"{key}\t{value}\n" for key, value in sorted(lines)).encode()[
        : None if last_newline else -1
    ]
    (tmp_path / "all").write_bytes(text)
    outputs = ((tmp_path / str(number)).open("wb") for number in itertools.count())
    places = list(divide(tmp_path / "all", size, outputs, by_key=by_key))
    splits = [(tmp_path / str(number)).read_bytes() for number in range(len(places))]
    assert b"".join(splits) == text
    assert splits == [text[start : start + length] for start, length in places]
    assert all(split.endswith(b"\n") and len(split) >= size for split in splits[:-1])
    keys = [{line.split(b"\t")[0] for line in split.splitlines()} for split in splits]
    assert not by_key or sum(map(len, keys)) == len(set().union(*keys))
