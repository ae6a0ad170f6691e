"""A damaged manifest or lease is one line, and stops neither `status` nor the next date."""

import copy
import json

import pytest

from mrsocial.pipelines.nightly.manifest import Damaged, Manifest
from tests.support.aws import BUCKET
from tests.support.nights import FIRST, SECOND, Project

# One for each kind of digest.
ANALYSES = {
    "groups": "cliques --min-size 4",
    "sizes": "cliques --count",
    "ranking": "closeness --top 2",
    "pairs": "graph",
    "cut": "min-cut",
    "figures": "stats",
    "lines": "friends -k 1",
}
VALUES = [None, True, -1, 1.5, 1e999, 10**400, "text", [], [None], {}, {"a": None}]


def places(value, path=()):
    """The path to each value in a JSON document, but only to the first item of a list."""
    yield path
    if isinstance(value, dict):
        for key, item in value.items():
            yield from places(item, (*path, key))
    elif isinstance(value, list) and value:
        yield from places(value[0], (*path, 0))


def with_value(document, path, value):
    changed = holder = [copy.deepcopy(document)]
    *outer, last = (0, *path)
    for key in outer:
        holder = holder[key]
    holder[last] = value
    return json.dumps(changed[0]).encode()


def store(project, text):
    (project.results / FIRST / "manifest.json").write([text])


@pytest.mark.parametrize("name", ANALYSES)
def test_any_value_anywhere_is_refused_or_harmless(name, tmp_path):
    project = Project(tmp_path)
    project.configure({name: ANALYSES[name]})
    project.run()
    manifest, refused = project.manifest(), 0
    shared = ("inputs", "analyses") if name != "groups" else ()  # alike for every kind, so tried once
    for path in [path for path in places(manifest) if not path or path[0] not in shared]:
        for value in VALUES:
            text = with_value(manifest, path, value)
            try:
                Manifest.from_json(text, "manifest.json")
            except Damaged:
                refused += 1
            except ValueError as error:
                assert path == ("version",) and "this mrsocial reads version 1" in str(error)
            else:
                store(project, text)
                assert project.command("status").status == 0, (path, value)
                assert project.run(SECOND, "--force") == "finished", (path, value)
    assert refused > 100


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (
            lambda whole: with_value(whole, ("analyses", "groups", "parts"), None),
            "parts: must be a table, not null",
        ),
        (lambda whole: with_value(whole, ("digests",), {}), "digests.groups.version: missing"),
        (lambda whole: json.dumps(whole).encode()[:99], "line 1: it is not JSON"),
        (lambda whole: b"[" * 99_999, "recursion"),
        (lambda whole: b"\xff", "decode"),
    ],
)
def test_a_date_with_a_damaged_manifest_counts_as_unfinished(damage, cause, tmp_path):
    project = Project(tmp_path)
    project.run()
    whole = project.lasting_files()
    store(project, damage(project.manifest()))
    status, next_date = project.command("status"), project.command("run", "--date", SECOND)
    for result in (status, next_date):
        assert (result.status, result.err.count("\n")) == (0, 1)
        assert f"{FIRST}/manifest.json" in result.err and cause in result.err
    assert f"{FIRST}\tunfinished".encode() in status.out
    assert project.run() == "finished"
    assert project.lasting_files() == whole


@pytest.mark.parametrize(
    "text", [b"", b"[]", b'{"until": null}', b'{"until": 1e99, "host": 1, "process": []}']
)
def test_a_damaged_lease(text, aws, tmp_path):
    project = Project(tmp_path, f"s3://{BUCKET}")
    (project.results / f"_work/{FIRST}.lock/1").write([text])
    result = project.command("run", "--date", FIRST)
    assert (result.status, result.err.count("\n")) == (1, 1) and "is damaged; remove it" in result.err
