"""Tasks get exactly the files that the launcher listed, however many they are and whatever their names."""

import os
import re
import sys
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from mrjob.step import MRStep

from mrsocial.errors import InputError
from mrsocial.jobs.graph import MRGraph
from mrsocial.pipelines import emr_loop
from mrsocial.pipelines.nightly import run as nightly
from mrsocial.runners.emr.runner import EmrRunner
from mrsocial.runners.inputs import graph, listing
from mrsocial.runtime import diagnostics
from mrsocial.storage import hdfs, locate
from mrsocial.storage.hadoop_fs import HadoopShell
from mrsocial.storage.location import StoredFile
from mrsocial.storage.s3 import S3Location
from tests.runners.test_emr import driven  # noqa: F401
from tests.runners.test_emr_on_hadoop import node, succeed  # noqa: F401
from tests.runners.test_staging import runner_on
from tests.support.aws import FakeEmr
from tests.support.buckets import FakeBucket
from tests.support.hadoop import UBER, hadoop, new_folder
from tests.support.nights import FIRST, Project
from tests.support.running import cli, output

ON_EMR = [*FakeEmr.OPTIONS, *FakeEmr.OWN_PLACES, "--python-bin", sys.executable, "--no-conf"]
LONG = "long" * 50
IN_PLACE = ["a b", "a&<b", "a;b", "a[1]", "a1", "a\\b", "a*", "{a}", "a%20b", "a#b", "é"]
MISREAD = ["a,b", "${user.name}", "a\tb"]
MISREAD_ON_S3 = ["02:00.log", "twice//a"]


class OwnParser(MRGraph):
    def mapper(self, _, line):
        yield tuple(line.split("\t"))


class WholeFiles(MRGraph):
    def steps(self):
        return [MRStep(mapper_raw=self.mapper_raw), *super().steps()]

    def mapper_raw(self, path, uri):
        yield path, uri


def pairs(names):
    """Each file adds a friendship that no other does."""
    return {name: f"p{number}\tq{number}\nq{number}\tr\n".encode() for number, name in enumerate(names)}


def saved(folder, contents):
    for name, content in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def step_size(step):
    return len(step["HadoopJarStep"]["Jar"]) + sum(map(len, step["HadoopJarStep"]["Args"]))


def named_inputs(arguments, read):
    """The files that Hadoop would make of a step's arguments. `read` gives the content of its `-conf`."""
    text = ",".join(arguments[at + 1] for at, word in enumerate(arguments) if word == "-input")
    text = text.replace("\\", "\\\\")
    if "-conf" in arguments:
        properties = ElementTree.fromstring(read(arguments[arguments.index("-conf") + 1]))
        settings = {each.findtext("name"): each.findtext("value") for each in properties}
        assert int(settings["stream.jobconf.truncate.limit"]) * 4 < 128 << 10
        text = re.sub(r"\$\{(.+?)\}", lambda variable: settings[variable[1]], text)
    return [re.sub(r"\\(.)", r"\1", glob.replace("\\\\", "\\")) for glob in text.split(",")]


@pytest.fixture
def emr(emr, monkeypatch):
    """moto's clusters have no version of Hadoop, which mrjob needs for a step without a reducer."""
    monkeypatch.setattr(EmrRunner, "get_hadoop_version", lambda runner: "3.4.1")
    return emr


def first_step(emr, aws, kind, *inputs):
    """What a job submits to EMR: the files that its first step names, and the staging behind them."""
    named = []

    def run(arguments):
        assert arguments[:2] == ["bash", "-c"] or "-conf" not in arguments
        named.append(named_inputs(arguments, lambda name: aws.get(re.search(r"s3:\S+", arguments[2])[0])))
        return True

    emr.run = run
    with diagnostics.collecting(), kind([*map(str, inputs), *ON_EMR]).make_runner() as runner:
        runner.run()
        uploaded = {uri: aws.get(uri) for uri in named[0] if uri.startswith("s3://graphs/tmp/")}
    assert max(map(step_size, emr.steps)) <= 10_240
    return named[0], uploaded


def test_an_emr_step_names_any_number_of_large_files(emr, aws, monkeypatch):
    names = [f"logs/{name}" for name in (*IN_PLACE, *(f"{LONG}/{number}" for number in range(700)))]
    bucket = FakeBucket(dict.fromkeys(names, b""), dict.fromkeys(names, 1 << 30))
    usual = EmrRunner.locate
    monkeypatch.setattr(
        EmrRunner, "locate", lambda self, uri: S3Location(uri, bucket) if "//day" in uri else usual(self, uri)
    )
    uris = [f"s3://day/{name}" for name in names]
    named, _ = first_step(emr, aws, MRGraph, "s3://day/logs/[^l]*", *uris[len(IN_PLACE) :])
    assert sorted(named) == sorted(uris) and sum(map(len, named)) > 128 << 10
    assert bucket.listings == 1


def test_a_subclass_gets_each_file_under_its_own_name_where_hadoop_can(emr, aws, tmp_path, monkeypatch):
    monkeypatch.setattr(listing, "_MOST_CHARACTERS", 100)
    contents = pairs(["a[1]", "deep/a[1]", "_t/hidden", "a,b", "wd", "in/deep/b", "in/02:00", "in/_SUCCESS"])
    for name in [name for name in contents if name.startswith("in/")]:
        aws.put(name, contents.pop(name))
    named, uploaded = first_step(emr, aws, OwnParser, saved(tmp_path, contents), "s3://graphs/in")
    assert named[0] == "s3://graphs/in/deep/b" and named[1:] == list(uploaded)
    assert [uri.rpartition("/")[2] for uri in uploaded] == ["a-b", "a[1]", "a[1]-3", "wd-4", "02-00"]
    assert len(set(uploaded.values())) == 5 and "-conf" in emr.steps[0]["HadoopJarStep"]["Args"]


def test_mapper_raw_gets_the_launchers_list(emr, aws):
    for name in ("a.tsv", "a b.tsv", "old/b.tsv", "_c.tsv"):
        aws.put(f"logs/{name}", b"a\tb\n")
    _, uploaded = first_step(emr, aws, WholeFiles, "s3://graphs/logs/*.tsv")
    (manifest,) = uploaded.values()
    assert re.fullmatch(rb"s3://graphs/logs/a.tsv\ns3://graphs/tmp/\S+/a-b.tsv\n", manifest)


def test_files_whose_names_hadoop_would_misread_are_copied(aws):
    contents = pairs([*IN_PLACE, *MISREAD, *MISREAD_ON_S3])
    for name, content in contents.items():
        aws.put(f"logs/{name}", content)
    with runner_on("s3://graphs/logs", "s3://graphs/logs/a1") as runner:
        read = runner.staging.read_from
        assert {uri for uri in read if "://" in uri} == {f"s3://graphs/logs/{name}" for name in IN_PLACE}
        copies = sorted(Path(path).read_bytes() for path in read if "://" not in path)
    # As on a local disk, a file that two inputs name is read twice.
    assert copies == sorted(contents[name] for name in (*MISREAD, *MISREAD_ON_S3, "a1"))


def test_small_files_are_packed_across_inputs_once_their_names_are_too_long(aws):
    keys = [f"{LONG * 4}/{number}" for number in range(5)]
    for key in keys:
        aws.put(key, b"a\tb\n")
    with runner_on(*(f"s3://graphs/{key}" for key in keys)) as runner:
        assert [Path(path).read_bytes() for path in runner.staging.paths] == [b"a\tb\n" * 5]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["friends", "-k", 258], "and EMR takes at most 256;"),
        (["graph", "-D", "a=" + "b" * 10_000], "10,240;"),
    ],
)
def test_a_job_that_emr_would_refuse_leaves_no_cluster(emr, aws, arguments, cause):
    result = cli(*arguments, "-", *ON_EMR, stdin=b"a\tb\n")
    assert result.status == 2 and cause in result.err and result.err.count("\n") == 1
    assert emr.steps == [] and {cluster.state for cluster in aws.clusters()} <= {"TERMINATED"}


def test_a_loops_driver_is_given_what_its_launcher_listed(emr, aws, tmp_path, monkeypatch):
    contents = pairs(["a[1]", "b,c", "local"])
    for name in ("a[1]", "b,c"):
        aws.put(f"logs/{name}", contents[name])

    def join_inputs(analysis, inputs, settings):
        ((storage, files),) = listing.list_inputs(inputs, locate)
        return storage.read_each(files, lambda file, stream: stream.read())

    def run_later(arguments):
        aws.put("logs/a1", b"came\tlate\n")
        return emr_loop.main(arguments[3]) is None

    emr.run = run_later
    monkeypatch.setattr(emr_loop, "Runner", lambda *_: SimpleNamespace(lines=join_inputs))
    result = cli("stats", "s3://graphs/logs/{a*,b*}", saved(tmp_path, contents) / "local", *ON_EMR)
    assert result.out == b"".join(contents.values()), result.err


def after_listing(monkeypatch, change):
    find_inputs = nightly.find_inputs
    monkeypatch.setattr(nightly, "find_inputs", lambda *given: (find_inputs(*given), change())[0])


@pytest.mark.parametrize("runner", ["embedded", "hadoop"])
def test_a_night_reads_what_its_manifest_lists(driven, aws, tmp_path, monkeypatch, runner):  # noqa: F811
    project, contents = Project(tmp_path, "s3://graphs"), pairs(["x/a", "y/z/a", "_w/a", "y/_b", "v/a"])
    contents["x/a"] = b"u v\n1 2\n2 3\n"
    for name, content in contents.items():
        aws.put(f"in/{FIRST}/{name}", content)
    project.configure(
        {"all": "graph"}, input=["s3://graphs/in/{date}/{x,y{,/z}}", "s3://graphs/in/*/[^v]?/a"]
    )
    after_listing(monkeypatch, lambda: aws.put(f"in/{FIRST}/x/late", b"came\tlate\n"))
    project.run(FIRST, "-r", runner)
    names = ["_w/a", "x/a", "y/z/a"]
    manifest = project.manifest()
    assert [file["path"] for file in manifest["inputs"]] == [
        f"s3://graphs/in/{FIRST}/{name}" for name in names
    ]
    assert project.files()["all/part-00000"] == output(
        "graph", *(saved(tmp_path, contents) / n for n in names)
    )
    assert manifest["analyses"]["all"]["warnings"][0].startswith(f"s3://graphs/in/{FIRST}/x/a")


@pytest.mark.parametrize(("content", "cause"), [(None, "no such object"), (b"a\tb\n", "has changed since")])
def test_a_night_fails_if_a_listed_file_goes_or_changes(aws, tmp_path, monkeypatch, content, cause):
    project = Project(tmp_path, "s3://graphs")
    file = project.logs / FIRST / "a.tsv"
    after_listing(monkeypatch, lambda: file.write([content]) if content else file.remove())
    result = project.command("run", "--date", FIRST)
    assert result.status == 1 and f"{file}: " in result.err and cause in result.err


def test_ten_thousand_names_on_hdfs_start_few_jvms(tmp_path):
    """A stand-in for `hadoop fs`, on which every path is a file of one byte."""
    (script := tmp_path / "hadoop").write_text(f"""#!/bin/sh
echo "$2" >>{tmp_path}/calls
case $2 in
-ls) shift 3; printf -- '-rw-r--r--   1 a b 1 2026-03-01 02:00 %s\\n' "$@" ;;
-checksum) shift 2; printf '%s\\tMD5\\t0f\\n' "$@" ;;
-cat) shift 2; printf 'x%.0s' "$@" ;;
esac""")
    script.chmod(0o755)
    uris = [f"hdfs:///logs/2026-03-01/host-{number}.log" for number in range(10_000)]
    storage = hdfs.HdfsLocation(uris[0], HadoopShell([str(script)]))
    assert storage.matches(uris) == [[(uri, 1, "hdfs:0f")] for uri in uris]
    files = [StoredFile(uri, 1) for uri in uris]
    assert storage.read_each(files, lambda file, stream: stream.read()) == [b"x"] * len(uris)
    assert len((tmp_path / "calls").read_text().split()) <= 15


@pytest.mark.hadoop
@pytest.mark.slow
def test_the_block_reader_reads_a_start_or_a_whole_file_and_names_what_is_gone(tmp_path, monkeypatch):
    contents = {name: os.urandom(1_200_000) for name in ("a[1]", "a,b", "é", "a%20b", "a#b", "a\nb")}
    hadoop("fs", "-put", saved(tmp_path / "logs", {**contents, "empty": b""}), home := new_folder())
    monkeypatch.setattr(hdfs, "_FEW_FILES", 0)
    monkeypatch.setattr(hdfs.HdfsLocation, "AT_ONCE", 1)
    storage = locate(home)
    (files,) = storage.listed([home])
    monkeypatch.delattr(HadoopShell, "output_of")
    whole = [contents.get(file.uri.rpartition("/")[2], b"") for file in files]
    assert storage.read_each(files, lambda file, stream: stream.read()) == whole
    assert storage.read_each(files, lambda file, stream: stream.read(5)) == [each[:5] for each in whole]
    with pytest.raises(InputError, match=f"{home}/gone: .*does not exist"):
        storage.read_each([StoredFile(f"{home}/gone", 1)], lambda file, stream: stream.read())


@pytest.mark.hadoop
@pytest.mark.slow
def test_a_list_of_more_than_128_kib_on_hadoop(tmp_path, monkeypatch):
    deep = "/".join(["[" * 250] * 15)  # each bracket takes three characters in the list
    contents = pairs([*MISREAD[:2], *(f"{deep}/{name}" for name in (*IN_PLACE, "b", "c"))])
    hadoop("fs", "-put", logs := saved(tmp_path / "logs", contents), home := new_folder())
    monkeypatch.setattr(graph, "_SMALL_BYTES", 0)
    job = MRGraph([f"{home}/logs", "-r", "hadoop", *UBER, "--no-conf"])
    with diagnostics.collecting(), job.make_runner() as runner:
        (locate(home) / "logs/late").write([b"came\tlate\n"])
        runner.run()
        assert os.path.getsize(runner.input_list) > 128 << 10
        assert b"".join(runner.cat_output()) == output("graph", logs)

    with diagnostics.collecting(), job.make_runner() as runner:
        (locate(home) / "logs" / deep / "a1").remove()
        with pytest.raises(Exception, match=r"does not exist: \S+/logs/"):
            runner.run_to_end()


@pytest.mark.hadoop
@pytest.mark.slow
def test_an_emr_step_with_a_list_runs_on_hadoop(node, emr, aws, tmp_path, monkeypatch):  # noqa: F811
    contents = pairs(["a[1]", "a1", "02:00"])
    for name, content in (contents | {"_SUCCESS": b"not\tread\n", "d_$folder$": b"", "d/": b""}).items():
        aws.put(f"logs/{name}", content)
    monkeypatch.setattr(listing, "_MOST_CHARACTERS", 0)
    emr.run = succeed
    result = cli("graph", "s3://graphs/logs/*", *ON_EMR, *UBER)
    assert result.out == output("graph", saved(tmp_path / "logs", contents)), result.err
    assert "-conf" in emr.steps[0]["HadoopJarStep"]["Args"]


@pytest.mark.hadoop
@pytest.mark.slow
def test_hadoop_reads_s3_keys_with_a_colon(aws, hadoop_on_moto):
    contents = pairs(["02:00.log", "03:00.log", "d:1/a.log"])
    for name, content in contents.items():
        aws.put(f"logs/{name}", content)
    storage = hdfs.HdfsLocation("s3://graphs", hdfs.default_shell())
    some, others = storage.listed(["s3://graphs/logs/*.log", "s3://graphs/logs/d:1"])
    assert storage.read_each([*some, *others], lambda file, stream: stream.read()) == [*contents.values()]
