"""`-r emr` against moto, and the package that the nodes install."""

import platform
import shutil
import sys
import zipfile
from pathlib import Path
from typing import ClassVar

import pytest

from mrsocial import __version__
from mrsocial.errors import MrsocialError
from mrsocial.pipelines import emr_loop as loops
from mrsocial.runners import RUNNERS
from mrsocial.runners.emr.cluster import BOOTSTRAP
from mrsocial.runners.emr.package import misfit, package_for
from mrsocial.runners.local.runner import InlineRunner
from mrsocial.storage import locate
from tests.support.aws import BUCKET, FakeEmr
from tests.support.running import ROOT, SAMPLES, cli, output, process

GRAPH = SAMPLES / "friendships.tsv"
ON_EMR = [*FakeEmr.OPTIONS, *FakeEmr.OWN_PLACES]
SOURCE_ARCHIVE = f"mrsocial-{__version__}.tar.gz"


def leave_success(aws):
    def run(arguments):
        folder = arguments[arguments.index("-output") + 1]
        if not folder.startswith("hdfs://"):  # where all steps but the last write
            (locate(folder.rstrip("/")) / "_SUCCESS").write([])
        return True

    return run


@pytest.mark.parametrize(
    "command",
    [
        *(
            [name, GRAPH]
            for name in ("friends", "cliques", "max-clique", "min-cut", "clusters", "closeness", "graph")
        ),
        ["peaktraffic", SAMPLES / "traffic.log"],
        ["queries", SAMPLES / "contest", SAMPLES / "contest/queries.txt"],
    ],
    ids=lambda command: command[0],
)
def test_a_job_is_streaming_steps_on_one_cluster_that_installs_the_package(emr, aws, command):
    emr.run = leave_success(aws)
    output(*command, *ON_EMR, "--no-read-logs", "-o", f"s3://{BUCKET}/out")
    (launch,), (script,) = emr.launches, emr.scripts
    assert launch["ReleaseLabel"].startswith("emr-7.") and "AutoTerminationPolicy" not in launch
    assert launch["Tags"] == [{"Key": "for-use-with-amazon-emr-managed-policies", "Value": "true"}]
    assert f"emr_bootstrap.sh $__mrjob_PWD/mrsocial-{__version__}-cp311-abi3-".encode() in script
    for step in emr.steps:
        arguments = step["HadoopJarStep"]["Args"]
        assert (arguments[0], step["ActionOnFailure"]) == ("hadoop-streaming", "TERMINATE_CLUSTER")
        assert arguments[arguments.index("-reducer") + 1].startswith("/opt/mrsocial/bin/python ")
    assert aws.keys() == ["out/_SUCCESS"]
    assert aws.clusters()[0].state == "TERMINATED"


def test_the_example_conf_and_a_source_archive(emr, aws, tmp_path, monkeypatch):
    (tmp_path / SOURCE_ARCHIVE).touch()
    monkeypatch.setenv("MRSOCIAL_PACKAGE", str(tmp_path / SOURCE_ARCHIVE))
    emr.run = leave_success(aws)
    own = ["--cloud-tmp-dir", f"s3://{BUCKET}/tmp/", "--no-read-logs", "-o", f"s3://{BUCKET}/out"]
    output("graph", GRAPH, *FakeEmr.OPTIONS, "-c", ROOT / "examples/mrjob.conf", *own)
    assert emr.launches[0]["ServiceRole"] == "EMR_DefaultRole_V2"
    assert f"/{SOURCE_ARCHIVE} /opt/mrsocial".encode() in emr.scripts[0]


class InlineOnS3(InlineRunner):
    """In place of Hadoop: the inline runner, reading and writing S3."""

    OPT_NAMES = InlineRunner.OPT_NAMES | {"python_bin"}
    DEFAULTS: ClassVar = {**InlineRunner.DEFAULTS, "check_input_paths": False}

    locate = staticmethod(locate)

    def _input_paths_for_step(self, step_num):
        return (not step_num and self.staging.paths) or super()._input_paths_for_step(step_num)

    def _split_mapper_input(self, uris, step_num):
        folder = Path(self._get_local_tmp_dir())
        copies = {locate(uri).on_this_machine(folder): uri for uri in uris}
        splits = super()._split_mapper_input(copies, step_num)
        return [split | {"file": copies[split["file"]]} for split in splits]

    def _simulate_jobconf_for_step(self, side, step_num, task_num, split=None):
        source = {"mapreduce.map.input.file": split["file"]} if split else {}
        return super()._simulate_jobconf_for_step(side, step_num, task_num, split) | source

    def _run(self):
        self.given.append(self._opts)
        uri, self._output_dir = self._output_dir, None
        super()._run()
        for part in Path(self._output_dir).glob("part-*") if uri else ():
            (locate(uri) / part.name).write([part.read_bytes()])


@pytest.fixture
def driven(emr, monkeypatch):
    """The driver's step runs in this process."""

    def run(arguments):
        assert arguments[:3] == ["/opt/mrsocial/bin/python", "-m", "mrsocial.pipelines.emr_loop"]
        return loops.main(arguments[3]) is None

    monkeypatch.setitem(RUNNERS, "hadoop", f"{__name__}:InlineOnS3")
    monkeypatch.setattr("mrsocial.pipelines.cluster._RESUMING_RUNNERS", ())  # the stand-in keeps no journal
    monkeypatch.setattr(InlineOnS3, "given", [], raising=False)
    emr.run = run
    return emr


@pytest.mark.parametrize(
    "command", ["stats", "graph --core 3 --output-format csv", "closeness --partitioned --sample 4"]
)
def test_a_loop_is_one_step_on_one_cluster(driven, aws, command):
    result = cli(*command.split(), "-", *ON_EMR, "-D", "a.b=c d", stdin=GRAPH.read_bytes())
    assert result.out == output(*command.split(), GRAPH), result.err
    assert "people: 13" in result.err
    assert len(driven.steps) == len(aws.clusters()) == 1
    jobs = {(options["jobconf"].get("a.b"), *options["python_bin"]) for options in InlineOnS3.given}
    assert jobs == {("c d", "/opt/mrsocial/bin/python")}
    assert aws.keys() == []


def test_a_loop_stores_its_result_and_checks_what_it_can_before_it_pays(driven, aws):
    aws.put("in.tsv", GRAPH.read_bytes())
    aws.put("out/part-00007", b"earlier\n")
    output("stats", f"s3://{BUCKET}/in.tsv", *ON_EMR, "-o", f"s3://{BUCKET}/out", "--overwrite")
    assert aws.keys() == ["in.tsv", "out/part-00000"]
    assert aws.get("out/part-00000") == output("stats", GRAPH)
    assert "already holds files" in cli("stats", GRAPH, *ON_EMR, "-o", f"s3://{BUCKET}/out").err
    assert "no such file" in cli("stats", f"s3://{BUCKET}/absent", *ON_EMR).err
    assert len(aws.clusters()) == 1


def test_a_loops_failure_comes_back_as_one_line(driven, tmp_path):
    (tmp_path / "bad.tsv").write_bytes(b"a\tb\n" * 300_000 + b"lonely\n")
    result = cli("stats", tmp_path / "bad.tsv", *ON_EMR)
    assert result.status == 1 and result.err.startswith(f"mrsocial: {tmp_path}/bad.tsv, line 300001: ")
    assert len(driven.steps) == 1

    driven.run = lambda arguments: False
    result = cli("stats", GRAPH, *ON_EMR)
    assert result.status == 1 and f"see s3://{BUCKET}/tmp/logs/j-" in result.err


def elf(machine, *texts):
    return b"\x7fELF".ljust(18, b"\0") + machine.to_bytes(2, "little") + b"\0".join(texts)


@pytest.mark.parametrize(
    ("kernel", "reason"),
    [
        (elf(62, b"GLIBC_2.2.5", b"GLIBC_2.34"), None),
        (elf(62, b"GLIBC_2.4", b"GLIBC_2.38"), "needs glibc 2.38, and the nodes have 2.34"),
        (elf(62, b"libc.musl-x86_64.so.1"), "is built for musl, and the nodes have glibc"),
        (elf(183), "is built for aarch64, and the nodes have x86_64"),
        (b"\xcf\xfa\xed\xfe", "is not built for Linux"),
    ],
)
def test_which_kernels_fit_the_nodes(kernel, reason):
    assert misfit(kernel, {"x86_64"}) == reason


def test_a_package_for_another_cpu_is_refused_with_the_remedy(tmp_path):
    other = "m7g.xlarge" if platform.machine() == "x86_64" else "m5.xlarge"
    with pytest.raises(MrsocialError, match=f"set emr.package to the source archive {SOURCE_ARCHIVE}"):
        package_for([other], None, tmp_path, "emr.package")


def test_an_installation_without_a_checkout_packs_the_same_wheel(tmp_path):
    wheel = package_for(["m5.xlarge"], None, tmp_path, "")
    site, again = tmp_path / "site", tmp_path / "again"
    again.mkdir()
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-compile"]
    install = process([*pip, "--target", site, wheel])
    assert install.status == 0, install.err
    code = (
        "import pathlib, sys; sys.path.insert(0, sys.argv[1]); import mrsocial.runners.emr.package as p; "
        "assert p.__file__.startswith(sys.argv[1]); "
        "p.package_for(['m5.xlarge'], None, pathlib.Path(sys.argv[2]), '')"
    )
    assert process([sys.executable, "-c", code, site, again], cwd=again).err == ""
    assert (again / wheel.name).read_bytes() == wheel.read_bytes()
    assert {"mrsocial/runners/hadoop/task.sh", f"mrsocial/runners/emr/{BOOTSTRAP.name}"} < set(
        zipfile.ZipFile(wheel).namelist()
    )
    assert package_for(["m5.xlarge"], str(shutil.copy(wheel, site)), tmp_path, "") == site / wheel.name
