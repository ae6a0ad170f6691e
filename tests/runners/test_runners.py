"""Every local way to run gives the embedded run's bytes."""

import gzip
import sys

import pytest

from mrsocial.jobs.cliques import MRCliques
from tests.support.running import MRSOCIAL, ROOT, SAMPLES, cli, output, piped, process

SOCIAL, TRAFFIC = SAMPLES / "social.tsv", SAMPLES / "traffic.log"

RUNS = [
    ["graph", SOCIAL],
    ["friends", "-k", 2, SOCIAL],
    ["cliques", "--min-size", 2, "--output-format", "csv", SOCIAL],
    ["peaktraffic", TRAFFIC],
]
each_run = pytest.mark.parametrize("run", RUNS, ids=lambda run: " ".join(map(str, run[:-1])))


@each_run
def test_inline_runner(run):
    assert output(*run, "-r", "inline") == output(*run) != b""


@each_run
def test_printed_pipe(run):
    assert piped(*run)[:2] == (0, output(*run))


@each_run
def test_job_as_a_script(run):
    assert process([sys.executable, ROOT / "jobs" / f"{run[0]}.py", *run[1:]])[:2] == (0, output(*run))


def test_unsorted_results_skip_the_step_that_cuts_ranges():
    job = MRCliques([str(SOCIAL), "--unsorted"])
    with job.make_runner() as runner:
        runner.run()
        lines = b"".join(runner.cat_output()).splitlines()
    assert len(job.steps()) == len(MRCliques([]).steps()) - 1
    assert sorted(lines) == output("cliques", SOCIAL).splitlines()


def test_local_runner_from_the_command_and_as_a_module():
    run = ["friends", "-k", 2, "--count", SOCIAL]
    flags = ["-r", "local", "--partitions", 3, "--num-cores", 1]
    assert process([*MRSOCIAL, *run, *flags])[:2] == (0, output(*run))
    assert process([sys.executable, "-m", "mrsocial.jobs.friends", *run[1:], *flags])[:2] == (0, output(*run))


def test_several_files_with_awkward_names(tmp_path):
    (tmp_path / "it's $(a) [b].txt").write_text("a b\nb c")
    (tmp_path / "zipped; no suffix").write_bytes(gzip.compress(b"from,to\r\nc,a\r\n"))
    (tmp_path / "_SUCCESS").write_text("not a graph\n")
    assert output("cliques", tmp_path) == output("cliques", tmp_path, "-r", "inline") == b"a\tb\tc\n"
    assert piped("cliques", tmp_path)[:2] == (0, b"a\tb\tc\n")


@pytest.mark.parametrize("way", ["embedded", "inline", "local", "pipe", "script"])
def test_a_bad_line_is_one_message_with_its_true_number(tmp_path, way):
    path = tmp_path / "pairs.tsv"
    path.write_text("".join(f"{number}\t{number + 1}\n" for number in range(999)) + "alone\n1\t5\n")
    if way == "pipe":
        result = piped("graph", path)
    elif way == "script":
        result = process([sys.executable, ROOT / "jobs/graph.py", "--quiet", path])
    else:
        result = process([*MRSOCIAL, "graph", path, "-r", way])
    assert (result.status, result.out) == (1, b"")
    assert result.err.startswith(f"mrsocial: {path}, line 1000: ")
    assert result.err.count("\n") == 1


@pytest.mark.parametrize("way", ["embedded", "inline", "pipe"])
def test_an_empty_input_is_an_empty_graph(tmp_path, way):
    (tmp_path / "empty").touch()
    run = ["cliques", tmp_path / "empty", "--output-format", "csv"]
    result = piped(*run) if way == "pipe" else cli(*run, "-r", way)
    assert result[:2] == (0, b"clique,member\n")
    assert "empty" in result.err.replace(str(tmp_path / "empty"), "")


CHAINS = {
    1: "./init_mapper | ./reducer",
    3: "./init_mapper | ./inner_reducer | ./inner_mapper | ./inner_reducer | ./inner_mapper | ./reducer",
}


def run_chain(folder, chain):
    return process(f"export LC_ALL=C; cat '{SOCIAL}' | {chain} | sort -k1,1", cwd=folder)


@pytest.mark.parametrize("k", CHAINS)
def test_stages(tmp_path, k):
    expected = (0, output("friends", "-k", k, SOCIAL))
    sorting = CHAINS[k].replace("mapper |", "mapper | sort |").replace("./reducer", "./final_reducer")
    output("stages", tmp_path)
    assert run_chain(tmp_path, CHAINS[k])[:2] == expected
    assert run_chain(tmp_path, sorting)[:2] == expected
    output("stages", tmp_path, "--partitions", 4)
    assert run_chain(tmp_path, sorting)[:2] == expected


def test_stages_notice_a_missing_sort_or_mapper(tmp_path):
    output("stages", tmp_path, "--partitions", 4)
    unsorted = run_chain(tmp_path, "./init_mapper | ./reducer")
    unmapped = run_chain(tmp_path, "./init_mapper" + " | sort | ./inner_reducer" * 2 + " | sort | ./reducer")
    assert unsorted.out == unmapped.out == b""
    assert "sort" in unsorted.err
    assert "needs its mapper" in unmapped.err


def test_a_stage_that_dies_silently_fails_the_pipe():
    *earlier, last = output("graph", SOCIAL, "--print-pipe").decode().split(" | ")
    result = process(" | ".join([*earlier, "head -n 2", last]))
    assert (result.status, result.out) == (1, b"")
    assert "records are missing" in result.err


def test_a_subclass_can_add_ordinary_steps(tmp_path):
    (tmp_path / "sizes.py").write_text(
        "from mrjob.step import MRStep\n"
        "from mrsocial.jobs.cliques import MRCliques\n"
        "class Sizes(MRCliques):\n"
        "    def steps(self):\n"
        "        return [*super().steps(), MRStep(mapper=self.size, reducer=self.total)]\n"
        "    def size(self, _, line):\n"
        "        yield len(line.split('\\t')), 1\n"
        "    def total(self, size, ones):\n"
        "        yield size, sum(ones)\n"
        "if __name__ == '__main__':\n"
        "    Sizes.run()\n"
    )
    result = process([sys.executable, tmp_path / "sizes.py", "--min-size", 4, SOCIAL])
    assert result[:2] == (0, output("cliques", "--count", "--min-size", 4, SOCIAL))


def test_a_program_can_run_a_job():
    with MRCliques([str(SOCIAL), "--min-size", "5"]).make_runner() as runner:
        runner.run()
        assert b"".join(runner.cat_output()) == output("cliques", SOCIAL, "--min-size", 5)


@pytest.mark.parametrize(
    ("names", "lost", "fate"),
    [("a", "a", "removed"), ("a", "a", "now a folder"), ("ab", "a", "removed"), ("ab", "b", "removed")],
)
def test_a_pipe_that_cannot_read_one_of_its_files_fails(tmp_path, names, lost, fate):
    for name in names:
        (tmp_path / name).write_bytes(SOCIAL.read_bytes())
    pipe = output("cliques", *tmp_path.iterdir(), "--print-pipe").decode()
    (tmp_path / lost).unlink()
    if fate == "now a folder":
        (tmp_path / lost).mkdir()
    result = process(pipe)
    assert (result.status, result.out) == (1, b"")
    assert result.err.count("mrsocial: ") == result.err.count(f"mrsocial: {tmp_path / lost}: ") == 1
