"""Packed arrays, the lines that carry them, and a reducer's view of its input."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial.arrays import Bits, Counts, Floats
from mrsocial.graph.csr import CSR
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.kernels.text import packed
from mrsocial.names import Names
from mrsocial.reducers.names import partitions_of
from mrsocial.streaming import lines, records, spill
from mrsocial.streaming.ledger import Ledger
from mrsocial.streaming.lines import DamagedRecords, key_of
from mrsocial.streaming.partition import partitions_in
from mrsocial.streaming.records import People, PeopleLists, Record, Rows
from tests.support.graphs import NAMES

pytestmark = pytest.mark.kernels


class EveryField(Rows):
    people: People
    lists: PeopleLists
    names: Names
    counts: Counts
    weights: Floats
    lanes: Bits
    number: int
    fraction: float
    label: str


class Blob(Record):
    content: bytes


people = st.integers(0, 2**31 - 1)
rows = st.tuples(
    people,
    st.lists(people, max_size=7),
    st.sampled_from(NAMES),
    st.integers(-(2**63), 2**63 - 1),
    st.floats(allow_nan=False),
    st.lists(st.integers(0, 2**64 - 1), min_size=2, max_size=2),
)


def as_record(given_rows):
    heads, lists, names, counts, weights, lanes = zip(*given_rows, strict=True)
    items = np.array([item for each in lists for item in each], np.int32)
    columns = np.array(counts), np.array(weights), np.array(lanes, np.uint64)
    lists = CSR(np.cumsum([0, *map(len, lists)]), items)
    return EveryField(np.array(heads, np.int32), lists, Names.of(names), *columns, -7, 0.1, "é\t\n")


def as_rows(record):
    assert (record.number, record.fraction, record.label) == (-7, 0.1, "é\t\n")
    lists = [record.lists.row(row).tolist() for row in range(len(record))]
    columns = (column.tolist() for column in (record.counts, record.weights, record.lanes))
    return list(zip(record.people.tolist(), lists, record.names, *columns, strict=True))


def written(*output):
    return b"".join(Ledger(1).write(output))


@given(st.integers(0, 64), st.integers(0, 300), st.sampled_from(["even", "skewed", "sorted"]), st.integers(0))
def test_numbers_of_any_width_survive(bits, count, shape, seed):
    chance = random.Random(seed)
    values = [
        chance.getrandbits(chance.randint(0, bits) if shape == "skewed" else bits) for _ in range(count)
    ]
    wide = np.array(sorted(values) if shape == "sorted" else values, np.uint64)
    arrays = [wide, wide.view(np.int64), wide.astype(np.int32), wide.astype(np.uint8)]
    text = packed.pack(arrays)
    assert all(ord("0") <= byte <= ord("o") for byte in text)
    assert [(each.dtype, each.tolist()) for each in packed.unpack(text)] == [
        (a.dtype, a.tolist()) for a in arrays
    ]


def test_sorted_lists_take_little_more_than_their_entropy():
    lists = np.sort(np.random.default_rng(1).integers(0, 2**20, (1000, 64), np.int32), axis=1)
    text = packed.pack([packed.to_gaps(np.arange(1001) * 64, lists.ravel())])
    assert 6 * len(text) / lists.size < 16.5  # their gaps hold 15.4 bits


@given(st.lists(rows, min_size=1, max_size=6, unique_by=lambda row: row[0]), st.randoms())
def test_rows_come_back_in_order_from_any_blocks_and_chunks(monkeypatch, sent, chance):
    monkeypatch.setattr(records, "NUMBERS_PER_BLOCK", 20)
    monkeypatch.setattr(spill, "HELD_BYTES", 200)
    sent.sort()
    shuffled = written(as_record(sent).to([31, 29790])).splitlines(keepends=True)
    chance.shuffle(shuffled)
    text, size = b"".join(sorted(shuffled, key=lambda line: line.split(b"\t")[0])), chance.randint(1, 300)
    chunks = [text[at : at + size] for at in range(0, len(text), size)]
    assert [(each.index, as_rows(each.rows(EveryField))) for each in partitions_in(chunks)] == [
        (31, sent),
        (29790, sent),
    ]


def test_long_records_are_cut_and_equal_ones_stay_apart(monkeypatch):
    monkeypatch.setattr(lines, "LONGEST_PIECE", 16)
    contents = [bytes(range(100)), bytes(100), bytes(100), b""]
    pieces = sorted(written(*map(Blob, contents)).splitlines(keepends=True))
    assert max(map(len, pieces)) < 90
    for partition in partitions_in(pieces):
        assert sorted(blob.content for blob in partition.each(Blob)) == sorted(contents)
    with pytest.raises(DamagedRecords, match="piece"):
        [
            list(each.each(Blob))
            for each in partitions_in(written(Blob(bytes(99))).splitlines(keepends=True)[1:])
        ]


def test_keys_sort_by_partition_and_hadoop_hashes_each_to_its_own_number():
    def text_hash(key):
        return sum(byte * 31**power for power, byte in enumerate(reversed(b"\x01" + key))) % 2**31

    keys = list(map(key_of, range(31**3)))
    assert keys == sorted(keys) and list(map(text_hash, keys)) == list(range(31**3))


def test_partitions_are_fixed_and_even():
    names = Names.of(["a", "007", "Zoë", "zoË", "x" * 8, "y" * 40])
    assert partitions_of(names, 1000).tolist() == [480, 619, 476, 476, 945, 838]
    counts = np.bincount(partitions_of(Names.of(map(str, range(64_000))), 64))
    assert 850 < counts.min() <= counts.max() < 1150


@given(st.lists(st.lists(st.integers(0, 3000))), st.lists(people | st.integers(0, 3000)))
def test_a_numbering_is_the_sorted_set(parts, asked):
    members = sorted({person for part in parts for person in part})
    numbering = Numbering(np.array(part, np.int32) for part in parts)
    assert (len(numbering), numbering.people().tolist()) == (len(members), members)
    expected = [members.index(person) if person in members else -1 for person in asked + members]
    assert numbering.number(np.array(asked + members, np.int32)).tolist() == expected
