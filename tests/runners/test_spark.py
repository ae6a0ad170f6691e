"""Every job, loop and night on a local Spark, against the embedded run. They share one application."""

import gzip
import json
import random
import shlex
import zipfile
from collections import Counter

import networkx as nx
import pytest

from mrsocial.jobs.cliques import MRCliques
from mrsocial.jobs.table import ANALYSES
from mrsocial.runners.spark import sharing
from mrsocial.storage import locate
from tests.fixtures.log_cliques import LogCliques
from tests.fixtures.regulars import Regulars
from tests.support.aws import BUCKET
from tests.support.graphs import edge_list, random_graph
from tests.support.nights import FIRST, Project
from tests.support.running import ROOT, SAMPLES, cli, output
from tests.support.spark import ON_SPARK, assert_as_embedded

pytestmark = pytest.mark.spark

COMMANDS = [
    "friends -k 2 sample_data/social.tsv",
    "cliques sample_data/social.tsv --output-format jsonl",
    "peaktraffic sample_data/traffic.log",
    "max-clique --all sample_data/social.tsv",
    "queries sample_data/contest sample_data/contest/queries.txt",
    "min-cut --weighted sample_data/weighted.tsv",
    "clusters sample_data/social.tsv",
    "closeness --sample 5% --partitioned sample_data/social.tsv",
    "graph --core 3 --largest-component --partitioned sample_data/social.tsv",
    "suggest --top 3 sample_data/social.tsv",
    "distances --from Ada --partitioned sample_data/friendships.tsv",
    "path --from Ada --to Ivy --partitioned sample_data/friendships.tsv",
    "pagerank --directed sample_data/traffic.log",
    "betweenness --top 20 sample_data/social.tsv",
    "communities sample_data/social.tsv",
    "people --partitioned sample_data/social.tsv",
    "stats --partitioned sample_data/days",
]


@pytest.fixture(scope="module", autouse=True)
def one_application():
    with sharing.kept_running():
        yield


def test_every_analysis_is_tried():
    assert {command.split()[0] for command in COMMANDS} == set(ANALYSES)


@pytest.mark.parametrize("command", COMMANDS)
def test_spark_gives_the_embedded_answer(command, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert_as_embedded(*shlex.split(command))


def test_a_long_loop_leaves_its_arcs_in_the_cache(tmp_path, monkeypatch):
    from mrsocial.runners.spark import output as outputs

    steps, run_step = [], outputs.run_step

    def watched(session, step, source):
        made, counters = run_step(session, step, source)
        written = (
            made.generations[made.stage].map(lambda block: len(block.lines)).sum() if made.steps < 4 else 0
        )
        steps.append(
            (session.context.applicationId, written / sum(made.sizes), made.steps, len(session.cached))
        )
        return made, counters

    monkeypatch.setattr(outputs, "run_step", watched)
    monkeypatch.setattr(outputs, "_STEPS_PER_CHECKPOINT", 6)
    (tmp_path / "dense.tsv").write_bytes(edge_list(nx.gnp_random_graph(600, 0.5, seed=1)))
    assert_as_embedded("pagerank", "--iterations", 12, "--partitioned", tmp_path / "dense.tsv")

    applications, written, since_checkpoint, cached = zip(*steps, strict=True)
    assert len(set(applications)) == 1 and since_checkpoint[:9] == (1, 2, 3, 4, 5, 0, 1, 2, 3)
    assert written[5] == 1 and 0 < max(written[6:9]) < 0.2
    assert max(cached) <= 5 and not sharing.session(None).cached


def test_a_long_result_is_fetched_in_order(tmp_path, monkeypatch):
    from mrsocial.runners.spark import output as outputs

    monkeypatch.setattr(outputs, "_PIECE_BYTES", 200_000)
    (tmp_path / "graph.tsv").write_bytes(edge_list(nx.gnm_random_graph(2000, 12_000, seed=2)))
    command = ["friends", "-k", 2, tmp_path / "graph.tsv", "--output-format", "csv"]
    expected = output(*command)
    assert len(expected) > 1_000_000 and output(*command, *ON_SPARK) == expected


def result_of(job):
    with job.make_runner() as runner:
        runner.run()
        return list(job.parse_output(runner.cat_output())), runner.counters()


def test_a_job_class_stores_parts(tmp_path):
    flags = [SAMPLES / "social.tsv", *ON_SPARK, "--output-dir", tmp_path / "out", "--no-conf"]
    lines, _ = result_of(MRCliques([*map(str, flags)]))
    expected = output("cliques", SAMPLES / "social.tsv")
    assert [line for _, line in lines] == expected.decode().splitlines()
    parts = sorted((tmp_path / "out").iterdir())
    assert parts[0].name == "_SUCCESS" and len(parts) == 4
    assert b"".join(part.read_bytes() for part in parts) == expected


def test_a_first_step_reads_files_as_they_are(tmp_path):
    graph = random_graph(30, 0.4, seed=3)
    log = [f"from={a};to={b}\n".encode() for a, b in graph.edges]
    (tmp_path / "a [1].log").write_bytes(b"".join(log[:50]).rstrip())
    (tmp_path / "b.log.gz").write_bytes(gzip.compress(b"".join(log[50:])))
    lines, counters = result_of(LogCliques([str(tmp_path), "-r", "spark", "--no-conf"]))
    assert [line for _, line in lines] == output("cliques", "-", stdin=edge_list(graph)).decode().splitlines()
    assert counters[0]["log"] == {"lines": len(log)}


def test_steps_of_a_subclass_may_combine_sort_and_use_files(tmp_path):
    chance = random.Random(4)
    meetings = [chance.sample("abcdefghijkl", 2) for _ in range(150)]
    (tmp_path / "log").write_text("".join(f"{a}+{b}\n" for a, b in meetings))
    (tmp_path / "lists").mkdir()
    (tmp_path / "lists/guest").write_text("a")
    with zipfile.ZipFile(tmp_path / "code.zip", "w") as code:
        code.writestr("rules.py", "LEAST_MEETINGS = 2")
    shipped = ["--dirs", tmp_path / "lists", "--py-files", tmp_path / "code.zip", "--cmdenv", "SEPARATOR=+"]
    flags = [tmp_path / "log", *ON_SPARK, *shipped, "--no-conf"]
    sizes, counters = result_of(Regulars([*map(str, flags)]))

    times = Counter(tuple(sorted(pair)) for pair in meetings if "a" not in pair)
    graph = nx.Graph(pair for pair, count in times.items() if count > 1)
    cliques = [clique for clique in nx.find_cliques(graph) if len(clique) >= 3]
    expected = {name: sorted(len(each) for each in cliques if name in each) for name in set().union(*cliques)}
    assert sorted(sizes) == sorted(expected.items()) and counters[0]["log"] == {"pairs": len(times)}


def test_a_night_is_the_same(tmp_path):
    analyses = {
        "groups": "cliques --min-size 4",
        "ranks": "pagerank --iterations 2 --partitioned",
        "sizes": "stats",
    }
    project = Project(tmp_path)
    project.configure(analyses)
    project.run()
    expected = {name: part for name, part in project.files().items() if "part-" in name}
    project.run(FIRST, "--force", *ON_SPARK)
    assert len(expected) == 3 and expected.items() <= project.files().items()
    assert '"runner": "spark"' in json.dumps(project.manifest())


def test_no_friendships_give_no_lines_and_a_warning():
    result = cli("cliques", "-", *ON_SPARK)
    assert result[:2] == (0, b"") and "warning" in result.err


def test_bad_input_is_one_line(tmp_path):
    (tmp_path / "bad.tsv").write_bytes(b"a\tb\n" * 999 + b"alone\n")
    result = cli("cliques", tmp_path / "bad.tsv", *ON_SPARK)
    assert result == cli("cliques", tmp_path / "bad.tsv") and "bad.tsv, line 1000" in result.err


def test_a_fault_in_a_subclass_names_its_error(tmp_path):
    (tmp_path / "log").write_text("from=a\n")
    job = LogCliques([str(tmp_path / "log"), "-r", "spark", "--no-conf"])
    with pytest.raises(Exception, match="a task failed: KeyError: 'to'"):
        result_of(job)


def test_a_local_spark_reads_and_writes_s3_through_the_launcher(aws):
    (locate(f"s3://{BUCKET}/logs/a.gz")).write([gzip.compress((SAMPLES / "social.tsv").read_bytes())])
    stored = output("cliques", f"s3://{BUCKET}/logs/*", *ON_SPARK, "-o", f"s3://{BUCKET}/out", "--cat-output")
    assert stored == output("cliques", SAMPLES / "social.tsv")
    assert sorted(locate(f"s3://{BUCKET}/out").names()) == ["_SUCCESS", *(f"part-0000{n}" for n in range(3))]
