"""A nightly project in a temporary folder, and a run that is killed at a chosen moment."""

import json
import multiprocessing
import os
import signal
import sys

from mrsocial.storage import locate
from tests.support.running import SAMPLES, cli

FIRST, SECOND, THIRD = "2026-03-01", "2026-03-02", "2026-03-03"
ANALYSES = {"groups": "cliques --min-size 4", "central": "closeness --top 5"}


def day_file(date):
    return SAMPLES / "days" / f"{date}.tsv"


class Project:
    """Its logs and results lie beside its config, or under the URI `root`."""

    def __init__(self, folder, root=None):
        self.config, self.prefix = folder / "nightly.toml", f"{root}/" if root else ""
        self.logs, self.results = (locate(root or str(folder)) / name for name in ("logs", "results"))
        self.configure()
        for date in (FIRST, SECOND, THIRD):
            self.log(date, day_file(date).read_bytes())

    def configure(self, analyses=ANALYSES, tables="", **keys):
        keys = {
            "version": 1,
            "input": f"{self.prefix}logs/{{date}}/*",
            "output": f"{self.prefix}results",
            **keys,
        }
        top, listed = (
            "".join(f"{k} = {json.dumps(v)}\n" for k, v in t.items() if v is not None)
            for t in (keys, analyses)
        )
        self.config.write_text(f"{top}[analyses]\n{listed}{tables}")

    def log(self, date, content, name="a.tsv"):
        (self.logs / date / name).write([content])

    def command(self, name, *flags):
        return cli("nightly", name, self.config, *flags)

    def run(self, date=FIRST, *flags):
        """The state that a run, which must succeed, prints."""
        result = self.command("run", "--date", date, *flags)
        assert result.status == 0, result.err
        return result.out.decode().split("\t")[1]

    def files(self, date=FIRST):
        return {name: (self.results / date / name).read() for name in (self.results / date).sizes()}

    def lasting_files(self, date=FIRST):
        """Those without times in them."""
        return {name: content for name, content in self.files(date).items() if name != "manifest.json"}

    def manifest(self, date=FIRST):
        return json.loads(self.files(date)["manifest.json"])

    def run_killed(self, change, date=FIRST):
        """SIGKILL a run just before it makes its `change`th change to storage. False if it ended first."""
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([__name__, "boto3", "mrsocial.pipelines.nightly.run"])
        arguments = ["nightly", "run", self.config, "--date", date]
        child = context.Process(target=_run_until, args=(change, arguments, dict(os.environ)))
        child.start()
        child.join()
        assert child.exitcode in (0, -signal.SIGKILL)
        return bool(child.exitcode)


def _run_until(change, arguments, environment):
    os.environ.clear()
    os.environ.update(environment, TMPDIR=str(arguments[2].parent))
    changes = iter(range(1, sys.maxsize))

    def watch(event, details):
        to_s3 = event == "http.client.send" and bytes(details[1][:4]) in (b"PUT ", b"DELE")
        local = "AWS_ENDPOINT_URL" not in environment and event in ("os.rename", "os.remove", "os.rmdir")
        if (to_s3 or local) and next(changes) == change:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)
    sys.exit(cli(*arguments).status)
