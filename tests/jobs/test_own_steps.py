"""A subclass's own steps: first to parse its input, and last to go on from the result."""

import gzip
import io
import sys
from pathlib import Path

import pytest
from mrjob.protocol import JSONValueProtocol
from mrjob.step import MRStep

from mrsocial import MrsocialError
from mrsocial.jobs.cliques import MRCliques
from mrsocial.jobs.graph import MRGraph
from mrsocial.jobs.min_cut import MRMinCut
from mrsocial.jobs.queries import MRQueries
from mrsocial.runners import own_steps
from mrsocial.runtime.references import resolve
from tests.fixtures import log_cliques
from tests.support.graphs import edge_list, random_graph
from tests.support.hadoop import ON_HADOOP, UBER
from tests.support.running import SAMPLES, output, process

GRAPH = random_graph(30, 0.4, seed=3)
PAIRS = edge_list(GRAPH)
LOG = "".join(f"at=noon;from={a};to={b}\n" for a, b in GRAPH.edges).encode()
SCRIPT = [sys.executable, log_cliques.__file__]


def result_of(kind, *flags, stdin=b""):
    job = kind([*map(str, flags), "--no-conf"]).sandbox(stdin=io.BytesIO(stdin))
    with job.make_runner() as runner:
        runner.run()
        return b"".join(runner.cat_output())


def yielding(*items, base=MRGraph):
    """A job whose first step yields these keys and values."""
    return type("Mine", (base,), {"mapper": lambda *_: iter(items)})


@pytest.fixture
def logs(tmp_path):
    lines = LOG.splitlines(keepends=True)
    (tmp_path / "a [1].log").write_bytes(b"".join(lines[:50]))
    (tmp_path / "b.log.gz").write_bytes(gzip.compress(b"".join(lines[50:])))
    return tmp_path


@pytest.mark.parametrize("runner", ["inline", "local"])
def test_a_mapper_parses_the_input(runner, logs):
    result = process([*SCRIPT, logs, "--min-size", 4, "-r", runner, "--partitions", 3])
    assert result[:2] == (0, output("cliques", "-", "--min-size", 4, stdin=PAIRS)), result.err
    assert f"lines={GRAPH.number_of_edges()}" in result.err


@pytest.mark.hadoop
@pytest.mark.slow
def test_a_mapper_parses_the_input_on_hadoop(tmp_path, bare_python):
    (tmp_path / "log").write_bytes(LOG)
    result = process([*SCRIPT, tmp_path / "log", *ON_HADOOP, *UBER, "--python-bin", bare_python])
    assert result[:2] == (0, output("cliques", "-", stdin=PAIRS)), result.err


@pytest.mark.parametrize(
    ("job", "flags"),
    [
        ("friends:MRFriends", ["-k", 2]),
        ("max_clique:MRMaxClique", ["--all"]),
        ("min_cut:MRMinCut", ["--method", "karger-stein"]),
        ("clusters:MRClusters", []),
        ("closeness:MRCloseness", ["--sample", 7]),
    ],
)
def test_every_job_takes_a_first_step(job, flags, monkeypatch):
    monkeypatch.setattr(own_steps, "_PAIRS_PER_SPLIT", 7)

    class Mine(resolve(f"mrsocial.jobs.{job}")):
        def steps(self):
            return [MRStep(mapper=self.parse), *super().steps()]

        def parse(self, _, line):
            yield [field.partition("=")[2] for field in line.split(";")[1:]]

    command = job.partition(":")[0].replace("_", "-")
    assert result_of(Mine, *flags, "--partitions", 3, stdin=LOG) == output(command, "-", *flags, stdin=PAIRS)


def test_a_first_step_may_combine_and_reduce():
    class Frequent(MRMinCut):
        INPUT_PROTOCOL = JSONValueProtocol

        def mapper(self, _, message):
            yield sorted(message["between"]), 1

        def combiner(self, pair, counts):
            yield pair, sum(counts)

        def reducer(self, pair, counts):
            if (total := sum(counts)) > 1:
                yield pair, total

    pairs = (b"ab", b"bc", b"ba", b"ab", b"cb", b"cd")
    log = b"".join(b'{"between": ["%c", "%c"]}\n' % tuple(pair) for pair in pairs)
    expected = output("min-cut", "-", "--weighted", stdin=b"a b 3\nb c 2\n")
    assert result_of(Frequent, "--weighted", stdin=log) == expected


def test_a_first_step_may_read_whole_files(tmp_path):
    class Meetings(MRGraph):
        def mapper_raw(self, path, uri):
            host, *guests = Path(path).read_text().split()
            yield from ((host, guest) for guest in guests)

    (tmp_path / "monday").write_text("a\nb\nc\n")
    (tmp_path / "tuesday").write_text("d\na\n")
    assert result_of(Meetings, tmp_path) == b"a\tb\na\tc\na\td\n"


@pytest.mark.parametrize(
    ("item", "pair"),
    [
        (("a", "b"), "a\tb"),
        ((7, 10), "10\t7"),
        ((("a", "b"), None), "a\tb"),
        ((None, ["a", "b"]), "a\tb"),
        ((None, "a\tb"), "a\tb"),
        (("source", "target"), "# mrsocial edges 1\nsource\ttarget"),
        ((" Zoe\u0308 ", "a, b"), "Zoë\ta, b"),
    ],
)
def test_the_forms_of_a_pair(item, pair):
    assert result_of(yielding(item), stdin=b"\n").decode() == f"{pair}\n"


def test_names_that_look_like_syntax_stay_names():
    names = ['"a"', "#b", "%c", "d|e"]
    job = yielding(*((name, other) for name in names for other in names), base=MRCliques)
    assert result_of(job, stdin=b"\n").decode() == "\t".join(names) + "\n"


def test_the_flags_for_pairs_still_apply():
    job = yielding(("A", "b"), ("B", "a"), ("a", "c"), ("c", ""))
    with pytest.warns(match="bad lines were skipped"):
        result = result_of(job, "--mutual", "--ignore-case", "--skip-bad-lines", stdin=b"\n")
    assert result == output("graph", "-", "--mutual", stdin=b"a b\nb a\na c\n")


@pytest.mark.parametrize(
    ("item", "flags", "words"),
    [
        (("a", 1), [], "both text or both whole numbers"),
        (("a", None), [], "expected `yield name, other`"),
        (("a", ["b", "c"]), [], "expected `yield name, other`"),
        ((("a", "b", "c"), 1), [], "expected `yield name, other`"),
        (("a", ""), [], "it is empty"),
        (("a", "b\tc"), [], "control character"),
        (("a", "b"), ["--weighted"], "with --weighted it must"),
        ((("a", "b"), -1), ["--weighted"], "negative"),
        (("a", "b"), ["--columns", "1,2"], "--columns does not apply"),
    ],
)
def test_what_is_no_pair_is_refused(item, flags, words):
    with pytest.raises(MrsocialError, match=words):
        result_of(yielding(item, base=MRMinCut), *flags, stdin=b"\n")


class OnlyReducer(MRCliques):
    def reducer(self, key, values):
        yield key, 1


class UnusedMapper(MRCliques):
    def steps(self):
        return super().steps()

    def mapper(self, _, line):
        yield line.split()


class StepBetween(MRCliques):
    def steps(self):
        first, *rest = super().steps()
        return [first, MRStep(mapper=lambda key, value: [(key, value)]), *rest]


class StepDropped(MRCliques):
    def steps(self):
        return super().steps()[1:]


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (OnlyReducer, "but no mapper"),
        (UnusedMapper, "would never run"),
        (StepBetween, "together, once and in order"),
        (StepDropped, "together, once and in order"),
    ],
)
def test_a_step_that_cannot_work_is_refused(job, words):
    with pytest.raises(MrsocialError, match=words):
        result_of(job, stdin=PAIRS)


def test_queries_takes_no_first_step():
    with pytest.raises(MrsocialError, match="reads tables, not pairs"):
        result_of(yielding(("a", "b"), base=MRQueries), SAMPLES / "contest", SAMPLES / "contest/queries.txt")


def test_a_last_step_may_be_a_reducer_alone_and_sees_the_jobs_flags():
    class Total(MRCliques):
        def steps(self):
            return [MRStep(mapper=self.parse), *super().steps(), MRStep(reducer=self.total)]

        def parse(self, _, line):
            yield line.split("\t")

        def total(self, _, lines):
            yield self.options.min_size, len(list(lines))

    count = output("cliques", "-", "--min-size", 4, stdin=PAIRS).count(b"\n")
    assert result_of(Total, "--min-size", 4, stdin=PAIRS) == b"4\t%d\n" % count
