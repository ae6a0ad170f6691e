"""The record codec, and a reducer's view of its input."""

import io
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial.errors import InputError
from mrsocial.graph.csr import CSR
from mrsocial.graph.rows import whole_lines
from mrsocial.kernels.text.name_table import NameTable
from mrsocial.names import Names
from mrsocial.streaming import partition as partition_module
from mrsocial.streaming import records
from mrsocial.streaming.partition import partitions_in
from mrsocial.streaming.steps import Split, fan_out
from tests.support.graphs import NAMES

pytestmark = pytest.mark.kernels

people = st.integers(0, len(NAMES) - 1)
rows = st.tuples(
    people,
    st.integers(0, 2**63 - 1),
    st.lists(people, max_size=7),
    st.sets(st.sampled_from([0, 1, 31, 29790])),
)


def as_lists(lists):
    return CSR(
        np.cumsum([0, *map(len, lists)]), np.array([item for items in lists for item in items], np.int32)
    )


def received(blocks):
    found = Counter()
    for partition in partitions_in(blocks):
        table = NameTable()
        heads, lists, values = partition.rows("X", table, values=1)
        names = Names.in_table(table)
        for row, head in enumerate(heads):
            found[partition.index, names[head], values[row, 0], tuple(names.take(lists.row(row)))] += 1
    return found


@given(st.lists(rows, min_size=1, max_size=3))
def test_round_trip_with_a_block_boundary_at_every_offset(monkeypatch, sent):
    monkeypatch.setattr(partition_module, "_BLOCK_BYTES", 40)
    monkeypatch.setattr(partition_module, "_HELD_BYTES", 80)
    heads, values, lists, keys = zip(*sent, strict=True)
    written = records.list_records(
        "X", as_lists(keys), Names.of(NAMES), np.array(heads), as_lists(lists), np.array(values)
    )
    copies = b"".join(fan_out(Split(io.BytesIO(b"".join(written))), None))
    text = b"".join(sorted(copies.splitlines(keepends=True)))
    expected = Counter(
        (key, NAMES[head], value, tuple(NAMES[item] for item in items))
        for head, value, items, to in sent
        for key in to
    )
    for cut in range(len(text) + 1):
        assert received(whole_lines([text[:cut], text[cut:-1]] if cut < len(text) else [text])) == expected


def test_a_long_list_is_split(monkeypatch):
    monkeypatch.setattr(records, "NAMES_PER_RECORD", 2)
    written = records.list_records("X", 1, Names.of("abcdef"), np.array([0]), as_lists([[1, 2, 3, 4, 5]]))
    assert b"".join(written) == b"AAB\tX\ta\tb\tc\nAAB\tX\ta\td\te\nAAB\tX\ta\tf\n"


@pytest.mark.parametrize("reducers", [3, 7, 31, 40, 1000])
def test_hadoop_assigns_keys_to_reducers_round_robin(reducers):
    def text_hash(key):
        return sum(byte * 31**power for power, byte in enumerate(reversed(b"\x01" + key)))

    keys = [records.record("X", partition, ["x"])[:3] for partition in range(2 * reducers)]
    assert set(Counter(text_hash(key) % reducers for key in keys).values()) == {2}


def test_partitions_are_fixed_and_even():
    names = Names.of(["a", "007", "Zoë", "zoË", "x" * 8, "y" * 40])
    assert records.partitions_of(names, 1000).tolist() == [480, 619, 476, 476, 945, 838]
    counts = np.bincount(records.partitions_of(Names.of(map(str, range(64_000))), 64))
    assert 850 < counts.min() <= counts.max() < 1150


@pytest.mark.parametrize(
    "line",
    [
        b"\n",
        b"a\tb\n",
        b"AAA,\n",
        b"AAA,AAB\tX\ta\t1\n",
        b"AAA\tX\t\n",
        b"AAA\tX\ta\n",
        b"AAA\tX\ta\t1x\n",
        b"AAA\tX\ta\t" + b"9" * 19 + b"\n",
    ],
)
def test_a_broken_record_is_refused(line):
    with pytest.raises(InputError):
        received([line])
