import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial.analyses.cliques import CliquesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.report import Night, Result, digest, digests, groups, nightly_page, rankings
from mrsocial.runtime import diagnostics
from tests.support.graphs import random_graph
from tests.support.pages import awkward_graph, night, page_and_peak, result, words

EVERY_KIND = [
    "cliques",
    "cliques --count",
    "max-clique --all",
    "clusters",
    "closeness",
    "closeness --sample 8 --top 5",
    "friends",
    "friends --count",
    "min-cut",
    "stats",
    "graph",
]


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
    assert "g Not compared: its command changed from cliques." in text
    assert "fresh Not compared: it was not run" in text
    assert "gone No longer run" in text
    assert "formed" not in text


@pytest.mark.parametrize("line", ["cliques", "friends --count"])
def test_lost_parts_do_not_pass_for_an_empty_result(line):
    now, before = two_nights()
    previous = night(1, before, g=line)
    previous.results[0] = previous.results[0]._replace(lines=list)
    with diagnostics.collecting() as collected:
        text = words(nightly_page(night(2, now, g=line), [previous]))
    assert "could not be read whole" in text
    assert "its parts hold 0 lines" in collected.warnings[0]


@pytest.mark.parametrize("line", EVERY_KIND)
@pytest.mark.parametrize("graph", [awkward_graph(), two_nights()[0]], ids=["awkward", "connected"])
def test_every_format_reads_back_to_the_same_lines(line, graph):
    stored = [result("", f"{line} --output-format {form}", graph) for form in ("tsv", "csv", "jsonl")]
    tsv, csv, jsonl = (b"".join(digests.blocks_in(each.digest, each.lines())) for each in stored)
    assert tsv and tsv == csv == jsonl


@pytest.mark.parametrize("now", [nx.path_graph(2), nx.empty_graph(2), two_nights()[0]], ids=str)
def test_every_kind_of_analysis_is_compared(now):
    lines = {f"n{at}": line for at, line in enumerate(EVERY_KIND)}
    text = words(nightly_page(night(9, now, **lines), [night(7, two_nights()[1], **lines)]))
    assert "What changed since 2024-03-07" in text
    assert "Not compared" not in text
    assert all(f"{name} {line}" in text for name, line in lines.items())


def test_groups_joined_by_commas_are_compared_in_their_own_order():
    def logged(day, stored):
        summary = digest("peaktraffic", Settings(CliquesOptions()), [stored])
        return Night(f"2024-03-0{day}", None, None, [Result("g", "peaktraffic", summary, lambda: [stored])])

    page = nightly_page(logged(2, b"a!, x, y\na, b, c\n"), [logged(1, b"a, b, c\n")])
    assert "1 group formed, 0 dissolved and 1 stayed" in words(page)


def test_parts_as_hadoop_leaves_them():
    parts = [b"clique,member\t\n1,a\t\n1,b\t\n", b"clique,member\t\n1,c\t\n1,d\t\n1,e\t\n"]
    summary = digest("cliques", Settings(CliquesOptions(unsorted=True), output_format="csv"), parts)
    assert [group["members"] for group in summary["largest"]] == [["c", "d", "e"], ["a", "b"]]


@given(*[st.sets(st.text("ab\t", min_size=1, max_size=4))] * 2, st.integers(1, 5), st.integers(1, 5))
def test_the_merge_finds_the_set_differences(now, before, step_now, step_before):
    def blocks(lines, step):
        lines = [f"{line}\n".encode() for line in sorted(lines)]
        return [b"".join(lines[at : at + step]) for at in range(0, len(lines), step)]

    found = groups.differences(blocks(now, step_now), blocks(before, step_before))
    assert [sorted(map("\t".join, side.largest())) for side in found] == [
        sorted(now - before),
        sorted(before - now),
    ]


@given(*[st.dictionaries(st.sampled_from("abcdefgh"), st.integers(0, 4))] * 2)
def test_moves_are_changes_of_rank(now, before):
    def rank(scores, name):
        return 1 + sum(score > scores[name] for score in scores.values()) if name in scores else None

    def stored(scores):
        return lambda: [([name.encode()], np.array([score], float)) for name, score in scores.items()]

    moves = [(name, rank(before, name), rank(now, name)) for name in sorted(now | before)]
    rising, falling = rankings.moves(stored(now), stored(before))
    assert sorted(rising) == [move for move in moves if (move[1] or 99) > (move[2] or 99)]
    assert sorted(falling) == [move for move in moves if (move[1] or 99) < (move[2] or 99)]


def test_a_riser_is_followed_from_far_down_the_list():
    before = nx.relabel_nodes(nx.path_graph(301), str)
    now = nx.compose(before, nx.star_graph(["0", *map(str, range(10, 301, 10))]))
    text = words(nightly_page(night(2, now, c="closeness"), [night(1, before, c="closeness")]))
    assert "0 takes the lead from 150." in text
    assert "Person Rank before Now 0 300 1 " in text


def test_the_trend_covers_recent_nights_of_the_same_command():
    lines = {day: "cliques" if day != 18 else "cliques --min-size 2" for day in range(1, 21)}
    nights = [night(day, nx.wheel_graph(day + 4), g=line) for day, line in lines.items()]
    text = words(nightly_page(nights[-1], nights[-2::-1]))
    assert "The last 14 nights From 2024-03-07 to 2024-03-20" in text
    assert "Cliques in g 23 ▲ 1 2024-03-07: 10" in text
    assert "2024-03-17: 20 2024-03-19: 22 2024-03-20: 23 10 to 23" in text


def test_large_results_take_little_memory_and_make_a_small_page():
    def large(day):
        def lines():
            for block in range(100):
                yield b"".join(
                    b"%03d-%03d\t%s\t%d\n" % (block, at, b"x" * 1000, at % day) for at in range(300)
                )

        summary = digest("cliques", Settings(CliquesOptions()), lines())
        return Night(f"2024-03-0{day}", 1, 1, [Result("g", "cliques", summary, lines)])

    page, peak = page_and_peak(large)
    assert "15,000 cliques formed, 15,000 dissolved and 15,000 stayed" in words(page)
    assert peak < 24 << 20  # of the results' 64 MB
    assert len(page) < 50_000
