"""Properties of the compiled tokeniser, against Python's own csv, float and codecs."""

import csv
import io
import math
import random
import tracemalloc

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from mrsocial import Graph, InputError, read_graph
from mrsocial.formats import reading
from mrsocial.formats.form import Form
from mrsocial.formats.options import ReadOptions
from mrsocial.formats.readers.rows import RowReader
from mrsocial.formats.streams import text
from mrsocial.formats.writers.edge_list import graph_lines
from mrsocial.kernels.text.pair_store import PairStore
from mrsocial.kernels.text.splitting import split_numbers
from mrsocial.kernels.text.tokenise import Tokeniser
from mrsocial.names import clean_name
from mrsocial.runtime import diagnostics
from tests.support.reading import read, summary

pytestmark = pytest.mark.kernels

AWKWARD = [
    *(
        "from",
        "to",
        "Source",
        "Target",
        "name",
        "friend",
        "weight",
        "c",
        "p edge 1 1",
        "graph [",
        "*Vertices 2",
    ),
    *(
        "<html>",
        '{"a": 1}',
        "sep=,",
        "2020-01-02 10:00:00",
        "1 2",
        "1,2",
        "a:",
        "a;",
        "%%MatrixMarket",
        "PAR1",
    ),
    *("1", "2", "3", "007", "99999999", "100000000", "# mrsocial edges 1"),
]
names = st.one_of(
    st.sampled_from(AWKWARD),
    st.text(' ab1,;|"#%:é李😀', min_size=1, max_size=20).map(str.strip).filter(bool).map(clean_name),
)
pair_lists = st.lists(st.tuples(names, names), max_size=8)


def pairs_in(chunks, form):
    reader = RowReader(ReadOptions())
    reader.read_all(text.line_blocks(chunks, "input"), "input", form)
    found = reader.take()
    return [
        (found.names[int(a)], found.names[int(b)]) for a, b in zip(found.sources, found.targets, strict=True)
    ]


@settings(max_examples=30)
@given(pair_lists, st.sampled_from(",;|\t "), st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]), st.booleans())
def test_csv_with_a_block_boundary_at_every_offset(pairs, delimiter, end, quote_all):
    out = io.StringIO()
    for pair in pairs:
        quoting = csv.QUOTE_ALL if quote_all or pair[0][0] in "#%" else csv.QUOTE_MINIMAL
        csv.writer(out, delimiter=delimiter, lineterminator=end, quoting=quoting).writerow(pair)
    content, form = out.getvalue().encode(), Form(delimiter=delimiter, fewest_fields=2, most_fields=2)
    for cut in range(len(content) + 1):
        assert pairs_in([content[:cut], content[cut:]], form) == pairs


@given(st.lists(st.sampled_from([b"\n", b"\r", b"\r\n", b"a b"]), max_size=12), st.integers(1, 5))
def test_line_numbers_do_not_depend_on_the_blocks(pieces, size):
    content = b"".join(pieces).replace(b"ba", b"b\na") + b"\nbad"
    chunks = [content[at : at + size] for at in range(0, len(content), size)]
    with pytest.raises(InputError) as refusal:
        pairs_in(chunks, Form(delimiter=" "))
    assert refusal.value.line == len(text.lines_of(content))


@settings(max_examples=400)
@given(pair_lists)
@example([("from", "to")])
@example([("#a", "b"), ('"a', '"b"')])
def test_any_names_survive_being_written_and_read(pairs):
    graph = Graph.from_pairs(pairs)
    lines = [f"{a}\t{b}\n".encode() for a, b in graph.pairs()]
    assert list(read(b"".join(graph_lines(lines)))[0].pairs()) == list(graph.pairs())


def test_ordinary_lines_are_written_untouched():
    lines = [b"1\t2\n1\t3\n", b"Fox, Red\tc#\n", b'al\t5" disk\n', b"red fox\tzo\xc3\xab\n"]
    assert b"".join(graph_lines(lines)) == b"".join(lines)


@settings(max_examples=500)
@given(
    st.one_of(
        st.floats(allow_nan=False, allow_infinity=False).map(repr), st.text("0123456789.eE+-", min_size=2)
    )
)
def test_numbers_are_read_as_python_reads_them(spelling):
    try:
        expected = float(spelling)
    except ValueError:
        expected = math.nan
    assert np.array_equal(split_numbers(spelling.encode())[2], [expected], equal_nan=True)


@settings(max_examples=500)
@given(
    st.lists(st.sampled_from(b"a\x7f\x80\x8f\x90\x9f\xa0\xbf\xc1\xc3\xe0\xed\xef\xf0\xf4\xf5"), max_size=4)
)
def test_names_are_accepted_exactly_if_they_are_utf8(codes):
    name = b"<" + bytes(codes) + b">"
    _, bad, _ = Tokeniser(Form(), False, False).feed(name + b"\tb\n", PairStore())
    assert bad == (name.decode(errors="ignore").encode() != name)


@pytest.mark.parametrize("threads", [1, 3])
def test_threads_and_blocks_do_not_change_the_graph(tmp_path, monkeypatch, threads):
    monkeypatch.setattr(text, "CHUNK_BYTES", 2000)
    pick = random.Random(1).choice
    people = [
        spell.format(n * 7919) for n in range(900) for spell in ("{}", "0{}", "{}@example.com", "{}0000")
    ]
    rows = [(pick(people), pick(people), pick([0.1, 0.7, 1e9])) for _ in range(20_000)]
    (tmp_path / "input").write_text("".join(f"{a} {b} {weight}\n" for a, b, weight in rows))
    found = read_graph(tmp_path / "input", weighted=True, threads=threads)
    expected = Graph.from_pairs([row[:2] for row in rows], weights=[row[2] for row in rows])
    assert list(found.pairs()) == list(expected.pairs()) and np.array_equal(found.weights, expected.weights)


def test_repeats_cost_no_memory_and_lose_no_pair():
    block = "".join(f"{n % 100} u{n // 100}\n" for n in range(10_000)).encode()
    reader = RowReader(ReadOptions())
    reader.read_all((block + f"new {n}\n".encode() for n in range(300)), "input", Form(delimiter=" "))
    found = reader.take()
    assert len(found.sources) < 300_000
    assert len(np.unique(found.sources.astype(np.int64) << 32 | found.targets)) == 10_300


def test_batches_are_bounded_and_stand_alone(monkeypatch):
    monkeypatch.setattr(text, "CHUNK_BYTES", 1 << 14)
    monkeypatch.setattr(reading, "BATCH_BYTES", 1 << 16)
    content = "".join(f"{n} {n % 7}x\n" for n in range(100_000)).encode()
    batches = list(reading.read_split(io.BytesIO(content), "", ReadOptions(), Form(delimiter=" "), True))
    assert max(len(batch.sources) for batch in batches) < 12_000
    assert sum(len(batch.sources) for batch in batches) == 100_000
    assert all(batch.names[int(batch.targets[-1])].endswith("x") for batch in batches)


def test_the_pairs_are_freed_before_the_lists_grow(tmp_path):
    ends = np.random.default_rng(1).integers(0, 5000, (500_000, 2)).tolist()
    (tmp_path / "input").write_text("".join(f"{a} {b}\n{b} {a}\n" for a, b in ends))
    tracemalloc.start()
    with diagnostics.collecting():
        graph = read_graph(tmp_path / "input", threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 28 * graph.friendships


def test_conversion_keeps_loners_directions_and_exact_weights():
    options, out = ReadOptions(weighted=True), io.BytesIO()
    content = '*Vertices 3\n1 "#a"\n2 "b c"\n3 "z"\n*Arcs\n2 1 0.1234567890123456\n'
    form = reading.convert(io.BytesIO(content.encode()), "input", options, out)
    assert out.getvalue() == b'b c\t"#a"\t0.1234567890123456\nz\tz\t0.0\n' and form.splittable
    assert summary(read(out.getvalue(), weighted=True)[0]) == "#a-b c:0.123457 z"
