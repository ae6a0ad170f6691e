"""What a night's page says of suggestions, distances, paths, centralities, communities and people."""

import json

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial.analyses.communities import CommunitiesOptions
from mrsocial.analyses.settings import Settings
from mrsocial.report import Night, Result, changes, digest, digests, nightly_page
from tests.support.nights import FIRST, SECOND, Project
from tests.support.pages import awkward_graph, night, page_and_peak, result, words
from tests.support.running import output

FORMATS = ("tsv", "csv", "jsonl")


def graph_of(text):
    """`ab bc` is two friendships."""
    return nx.Graph(map(tuple, text.split()))


def compared(line, now, before):
    """The words of a page on which the two nights were stored in different formats."""
    tonight = night(2, graph_of(now), it=f"{line} --output-format csv")
    return words(nightly_page(tonight, [night(1, graph_of(before), it=f"{line} --output-format jsonl")]))


@pytest.mark.parametrize(
    "line",
    [
        "suggest",
        "distances --from =1+1",
        "path --from =1+1 --to 25",
        "path --from x --to z",
        "pagerank",
        "betweenness --sample 9",
        "communities",
        "people --with community,pagerank",
    ],
)
def test_every_format_reads_back_and_is_summed_up_alike(line):
    stored = [result("", f"{line} --output-format {form}", awkward_graph()) for form in FORMATS]
    lines = {b"".join(digests.blocks_in(each.digest, each.lines())) for each in stored}
    assert lines == {b"".join(stored[0].lines())}
    assert len({json.dumps(each.digest | {"format": "", "sorted": ""}) for each in stored}) == 1


@given(
    *[st.dictionaries(st.text("a !", min_size=1, max_size=3), st.sampled_from("12"))] * 2, st.integers(1, 4)
)
def test_the_merge_pairs_rows_by_key(now, before, step):
    def blocks(rows, step):
        lines = [f"{key}\t{value}\n".encode() for key, value in sorted(rows.items())]
        return [b"".join(lines[at : at + step]) for at in range(0, len(lines), step)]

    def row(rows, key):
        return [key, rows[key]] if key in rows else []

    differing = [(row(now, key), row(before, key)) for key in now | before if now.get(key) != before.get(key)]
    assert sorted(changes.changed_rows(blocks(now, step), blocks(before, 2))) == sorted(differing)


def test_who_came_nearer_went_further_or_came_within_reach():
    text = compared("distances --from a", now="ad dc cb ax ee", before="ab bc cd de xx")
    assert "1 person came nearer to a and 1 went further; 1 came within reach and 1 went out of it." in text
    assert "Nearer: 1 Person Before Now d 3 1 Further: 1 Person Before Now b 1 3 " in text
    assert (
        "Newly reachable: 1 Person Before Now x – 1 No longer reachable: 1 Person Before Now e 4 – " in text
    )
    assert "a reaches 4 others, at most 3 hops away." in text
    assert "Hops People 0 1 1 2 2 1 3 1 " in text


def test_a_chain_makes_a_small_digest_and_its_far_end_is_compared():
    lines = {"d": "distances --from 0", "p": "path --from 0 --to 999"}
    before = nx.path_graph(1000)
    tonight = night(2, nx.relabel_nodes(before, {998: "new"}), **lines)
    text = words(nightly_page(tonight, [night(1, before, **lines)]))
    assert all(len(json.dumps(each.digest)) < 1000 for each in tonight.results)
    assert "leaves out the 960 people beyond 39 hops" in text
    assert "The path changed. Hops: 999, as before" in text


@pytest.mark.parametrize(
    ("now", "before", "headline", "beside"),
    [
        ("ab bz", "ab bz ac", "The same path as before.", "2 hops from a to z. a b z"),
        (
            "ay yz",
            "ac cb bz",
            "The path changed. Hops: 2, from 3",
            "Tonight: 2 hops a y z Before: 3 hops a c b z",
        ),
        ("ab zz", "ab bz", "The path has vanished.", "Tonight: no path Before: 2 hops a b z"),
        ("az", "aa zz", "There is now a path, of 1 hop.", "Tonight: 1 hop a z Before: no path"),
        ("ab zz", "aa zz", "There is still no path.", "No path leads from a to z."),
    ],
)
def test_a_path_beside_the_one_before(now, before, headline, beside):
    text = compared("path --from a --to z", now, before)
    assert headline in text and beside in text


def test_suggestions_that_came_and_went():
    """Both nights suggest a and c to each other, through more friends on the second."""
    text = compared("suggest", now="ab bc ad dc xy", before="ab bc xy yz")
    assert "2 new suggestions, 2 gone and 2 kept." in text
    assert "New: 2 Who may know each other Mutual friends b — d 2 Gone: 2" in text
    assert (
        "4 suggestions, for 4 people. The strongest Who may know each other Mutual friends a — c 2 b — d 2 "
        in text
    )


def test_who_arrived_left_and_changed():
    text = compared("people --with community", now="ab bc ca ad ae", before="ab bc cx")
    assert "2 people arrived and 1 left. The number of friends changed for 1." in text
    assert "Arrived: 2 d e Left: 1 x Friends changed: 1 Person Before Now a 1 4 " in text
    assert "Clustering changed: 3 Person Before Now b 0 1 c 0 1 a 0 0.1667 " in text
    assert "Friends 2 Highest: a, with 4" in text
    assert "Community" not in text


def test_communities_are_compared_whole_and_not_drawn_as_cliques():
    text = compared("communities", now="xy yz zx zw ab cd", before="xy yz zx ab cd ef")
    assert "1 community new or changed, and 2 with the same members. In all: 3, from 4" in text
    assert "Only tonight: 1 4 people w x y z Only before: 2 3 people x y z 2 people e f " in text
    assert "3 communities, of 2 to 4 people." in text
    assert '<svg class="ring' not in nightly_page(night(1, graph_of("ab bc"), it="communities"), [])


@pytest.mark.parametrize("output_format", ["tsv", "jsonl"])
def test_large_communities_are_held_one_at_a_time(output_format):
    settings = Settings(CommunitiesOptions(), output_format=output_format)
    members = b"short\t" * 80 + b"long" * 75_000

    def large(day):
        def lines():
            blocks = (members + b"%d-%d\n" % (at, at % day) for at in range(100))
            return settings.options.schema().write(blocks, output_format)

        summary = digest("communities", settings, lines())
        return Night(f"2024-03-0{day}", 1, 1, [Result("c", "communities", summary, lines)])

    page, peak = page_and_peak(large)
    assert "50 communities new or changed, and 50 with the same members" in words(page)
    assert peak < 16 << 20  # of each night's 30 MB


def test_rankings_are_named_and_a_betweenness_of_0_does_not_lead():
    text = compared("betweenness", now="ab bc cd ce", before="ab bc ca")
    assert "c leads." in text and "Highest betweenness" in text
    assert "# Person Betweenness Trend 1 c 0.8333 2024-03-02: 0.8333 2 b 0.5000 2024-03-02: 0.5 Made" in text
    assert "3 people listed, all with a score of 0." in compared("betweenness", "ab bc ca", "ab bc")
    assert "Highest PageRank" in compared("pagerank", "ab bc", "ab")


def test_two_nights_of_every_analysis_on_two_runners(tmp_path):
    analyses = {
        "new": "suggest --top 3 --person ann --person bo",
        "hops": "distances --from ann --partitioned --output-format csv",
        "route": "path --from ann --to ed --output-format jsonl",
        "rank": "pagerank",
        "brokers": "betweenness",
        "circles": "communities --output-format csv",
        "table": "people --with pagerank,community",
    }
    logs = {FIRST: b"ann bo\nbo cy\ncy di\ndi ed\nx y\n", SECOND: b"ann bo\nbo cy\ncy ann\ncy ed\ned flo\n"}
    files = []
    for runner in ("embedded", "local"):
        (tmp_path / runner).mkdir()
        project = Project(tmp_path / runner)
        project.configure(analyses)
        for date, log in logs.items():
            project.log(date, log)
            project.run(date, "-r", runner if date == SECOND else "embedded", "--partitions", 2)
        assert project.run(SECOND) == "unchanged"
        files.append(project.lasting_files(SECOND))
    assert files[0] == files[1]
    for name, line in analyses.items():
        assert files[0][f"{name}/part-00000"] == output(*line.split(), "-", stdin=logs[SECOND])
    text = words(files[0]["report.html"].decode())
    assert "Not compared" not in text
    assert "Tonight: 2 hops ann cy ed Before: 4 hops ann bo cy di ed" in text
