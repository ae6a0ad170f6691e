"""Every runner reads a file alike: the same output, warnings, summary and errors."""

import gzip
from itertools import islice

import pytest

from tests.fuzz import fuzz
from tests.support.reading import saved_forms
from tests.support.running import cli, output, piped

CASE_TWINS = "".join(
    f"{name} x\n" for name in ["Ann", "Émile", "Bo", *map(str, range(30)), "bo", "émile", "ann"]
)


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (saved_forms("csv")["title"], [], "columns 1 (Source) and 2 (Target), header skipped"),
        (saved_forms("tsv")["utf-16"], [], "utf-16"),
        (saved_forms("log")["cp1252"], [], "--encoding"),
        (saved_forms("tsv")["gz"], [], "friendships: 7"),
        (saved_forms("tsv")["bz2"], [], "friendships: 7"),
        (b"p edge 4 2\ne 1 2\ne 2 3\n", ["--mutual"], "people: 4"),
        (CASE_TWINS.encode(), [], "for example 'Ann' and 'ann'"),
        (CASE_TWINS.encode(), ["--ignore-case"], "people: 34"),
        (b"a b\nx\nb c\nc d\nd e\ny\n", ["--skip-bad-lines"], "bad lines skipped: 2"),
        (b"a b\nb c\n", ["--mutual"], "leaves no friendship"),
        (b"# no rows\n", [], "empty"),
        (b"from to\nto #a\n", ["--no-header"], "friendships: 2"),
        (b"a b\n" * 20 + b"lone\n", [], "line 21: expected two names"),
        (gzip.compress(b"a b\n" * 100_000)[:-9], [], "truncated"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_embedded_and_inline_say_the_same(tmp_path, content, flags, message):
    (tmp_path / "input").write_bytes(content)
    command = ["graph", tmp_path / "input", *flags]
    embedded, job = cli(*command), cli(*command, "-r", "inline", "--partitions", 5)
    assert message in embedded.err
    assert (job.status, job.out) == (embedded.status, embedded.out)
    assert facts(job.err) == facts(embedded.err)


def facts(err):
    """What was reported, in any order, but for the count of lines, which a pipe does not keep."""
    pieces = err.replace("mrsocial: ", "").replace("\n", "; ").split("; ")
    return {piece for piece in pieces if not piece.startswith("lines written")}


def test_a_pipe_says_the_same(tmp_path):
    (tmp_path / "input").write_bytes(("from to\n" + CASE_TWINS).encode("utf-16"))
    embedded, pipe = cli("graph", tmp_path / "input"), piped("graph", tmp_path / "input", "--partitions", 3)
    assert (pipe.out, facts(pipe.err)) == (embedded.out, facts(embedded.err))


@pytest.mark.parametrize("form", ["tsv", "csv"])
def test_awkward_names_survive_the_graph_command(form):
    given = b'"#tag",al\n"Fox, Red","""x"""\n%1 a,al\n'.replace(b"%1 a", b'"%1 a"')
    once = output("graph", "-", "--output-format", form, stdin=given)
    expected = output("friends", "-k", 1, "-", stdin=given)
    assert output("friends", "-k", 1, "-", stdin=once) == expected and expected.count(b"\n") == 5


def test_a_file_of_people_is_decoded_like_the_graph(tmp_path):
    (tmp_path / "people").write_bytes(" ZOE\u0308\r\n\r\n".encode("utf-16"))
    flags = ["--people", tmp_path / "people", "--ignore-case"]
    assert output("friends", "-k", 1, "-", *flags, stdin="Zoë bo\n".encode()) == "zoë\tbo\n".encode()


def test_damaged_inputs_give_a_graph_or_a_message():
    assert len(list(islice(fuzz(seed=0), 500))) == 500
