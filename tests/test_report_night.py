import json
import re
import shlex
from html import unescape

import networkx as nx
import pytest

from mrsocial import notes
from mrsocial.cli.main import mrsocial
from mrsocial.options.running import Settings
from mrsocial.pipelines.report import Night, Result, digest, nightly_page
from tests.graphs import edge_list, random_graph
from tests.running import output


def result(name, line, graph):
    command, *flags = shlex.split(line)
    found = mrsocial.get_command(None, command)
    settings = Settings.from_flags(found.analysis.options, found.make_context(command, flags[:]).params)
    stored = output(command, *flags, "--format", "edges", "-", stdin=edge_list(graph))
    chunks = [stored[at : at + 1000] for at in range(0, len(stored), 1000)]
    return Result(name, line, json.loads(json.dumps(digest(line, settings, chunks))), lambda: chunks)


def night(day, graph, **lines):
    results = [result(name, line, graph) for name, line in lines.items()]
    return Night(f"2024-03-{day:02}", len(graph), graph.number_of_edges(), results)


def words(page):
    return " ".join(unescape(re.sub(r"<style>.*?</style>|<[^>]*>", "", page, flags=re.S)).split())


def two_nights():
    before = random_graph(30, 0.4, 1)
    now = before.copy()
    now.remove_edges_from(list(before.edges)[::15])
    now.add_edges_from(sorted(map(sorted, nx.non_edges(before)))[::20])
    return now, before


@pytest.mark.parametrize("output_format", ["tsv", "csv", "jsonl"])
@pytest.mark.parametrize("line", ["cliques", "cliques --unsorted"])
def test_groups_formed_and_dissolved_are_exact(line, output_format):
    now, before = two_nights()
    new, old = ({frozenset(c) for c in nx.find_cliques(graph) if len(c) > 2} for graph in (now, before))
    page = nightly_page(
        night(2, now, g=f"{line} --output-format {output_format}"), [night(1, before, g="cliques")]
    )
    expected = f"{len(new - old)} cliques formed, {len(old - new)} dissolved and {len(new & old)} stayed"
    assert expected in words(page)


def test_a_first_night_has_nothing_to_compare():
    page = nightly_page(night(1, two_nights()[0], a="cliques --count", b="friends", c="stats", d="graph"), [])
    assert "first finished night" in words(page)


def test_analyses_that_changed_came_or_went_are_not_compared():
    now, before = two_nights()
    tonight = night(2, now, g="cliques --min-size 4", fresh="friends -k 1")
    text = words(nightly_page(tonight, [night(1, before, g="cliques", gone="stats")]))
    assert "gNot compared: its command changed from cliques." in text
    assert "freshNot compared: it was not run" in text
    assert "goneNo longer run" in text
    assert "formed" not in text


@pytest.mark.parametrize("line", ["cliques", "friends --count"])
def test_lost_parts_do_not_pass_for_an_empty_result(line):
    now, before = two_nights()
    previous = night(1, before, g=line)
    previous.results[0] = previous.results[0]._replace(lines=list)
    with notes.collecting() as said:
        text = words(nightly_page(night(2, now, g=line), [previous]))
    assert "could not be read whole" in text
    assert "its parts hold 0 lines" in said.warnings[0]
