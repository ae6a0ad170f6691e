"""What the tests of both pages share."""

import re
import shlex
import tracemalloc
from html import unescape
from json import dumps, loads

import networkx as nx

from mrsocial.analyses.settings import Settings
from mrsocial.cli.commands import mrsocial
from mrsocial.formats.writers.edge_list import graph_lines
from mrsocial.report import Night, Result, digest, nightly_page
from tests.support.graphs import edge_list
from tests.support.running import output

AWKWARD_NAMES = [
    "<script>document.title = 1</script>",
    '</title></text></svg><img src="picture.png">',
    "a&amp;b 'c' \"d\"",
    "{{ 7 * 7 }}",
    "=1+1",
    "#first",
    "Fox, Bo",
    "林黛玉和她的很多很多朋友",
    "\u202eright to left",
    "W" * 300,
]


def awkward_graph():
    """Three joined circles, the first of awkward names, and people apart from them."""
    graph = nx.Graph([("x", "y"), ("z", "z")])
    graph.update(nx.relabel_nodes(nx.connected_caveman_graph(3, 10), str))
    graph.add_edge("0", "1")  # completes the circle
    return nx.relabel_nodes(graph, {str(at): name for at, name in enumerate(AWKWARD_NAMES)})


def _input(graph):
    return b"".join(graph_lines([edge_list(graph)]))


def graph_page(graph, *flags):
    return output("report", "-", "--format", "edges", "-o", "-", *flags, stdin=_input(graph)).decode()


def result(name, line, graph):
    """An analysis's result, stored in chunks that end anywhere."""
    command, *flags = shlex.split(line)
    found = mrsocial.get_command(None, command)
    settings = Settings.from_flags(found.analysis.options, found.make_context(command, flags[:]).params)
    stored = output(command, *flags, "--format", "edges", "-", stdin=_input(graph))
    chunks = [stored[at : at + 1000] for at in range(0, len(stored), 1000)]
    return Result(name, line, loads(dumps(digest(line, settings, chunks))), lambda: chunks)


def night(day, graph, **lines):
    results = [result(name, line, graph) for name, line in lines.items()]
    return Night(f"2024-03-{day:02}", len(graph), graph.number_of_edges(), results)


def page_and_peak(night_of):
    """The page of two nights that a function makes, and the most memory that all of that takes."""
    tracemalloc.start()
    try:
        return nightly_page(night_of(2), [night_of(1)]), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def words(page):
    """A page's text, with a space for each tag that is not inline."""
    text = re.sub(r"<style>.*?</style>|</?(b|bdi|code)( [^>]*)?>", "", page, flags=re.S)
    return " ".join(unescape(re.sub("<[^>]*>", " ", text)).split())
