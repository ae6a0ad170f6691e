"""Leave a reducer's tally beside its part, in the folder that Hadoop commits only for the winning attempt.

Streaming gives a task a single output, so this starts Hadoop's file shell. The underscore hides the file
from the next job.
"""

import os
import re
import subprocess
from urllib.parse import unquote

from mrjob.compat import jobconf_from_env

PREFIX = "_tally-"
# A step with this setting leaves tallies. It holds the step's output folder, percent-encoded.
SETTING = "mrsocial.tally.folder"

# A node may have no `hadoop` command, but YARN starts every task with this Java and these options.
# `eval` expands the variables in the options, as YARN's own script does.
_AS_YARN_DOES = (
    'eval "set -- $mapreduce_admin_reduce_child_java_opts -Xmx128m -XX:TieredStopAtLevel=1'
    ' org.apache.hadoop.fs.FsShell \\"\\$@\\""; exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" "$@"'
)
_BY_COMMAND = 'PATH="${HADOOP_HOME:+$HADOOP_HOME/bin:}$PATH"; exec hadoop fs "$@"'
_JOB_SETTINGS = "job.xml"  # in a container; it may hold the keys to the output's bucket


def is_wanted() -> bool:
    return bool(jobconf_from_env(SETTING))


def leave(content: bytes) -> None:
    """Every attempt of a reducer uses the same name, so that no committer can keep two."""
    from mrsocial.storage.hadoop_fs import STRAY_LINE, client_environment  # which most tasks do without

    target = f"{_attempt_folder()}/{PREFIX}{int(jobconf_from_env('mapreduce.task.partition')):05}"
    settings = ["-conf", _JOB_SETTINGS] if os.path.exists(_JOB_SETTINGS) else []
    # The task's JVM acts as the job's owner, but a child of it would act as the node's own user.
    environment = client_environment(os.environ) | {
        "HADOOP_USER_NAME": jobconf_from_env("mapreduce.job.user.name")
    }
    if not target.isascii():
        environment["LC_ALL"] = "C.UTF-8"
    complaints = []
    for script in (_AS_YARN_DOES, _BY_COMMAND):
        command = ["/bin/sh", "-c", script, "sh", *settings, "-put", "-f", "-d", "-", target]
        words = [word.encode() for word in command]  # whatever this node's locale
        done = subprocess.run(words, input=content, env=environment, capture_output=True)
        if done.returncode == 0:
            return
        lines = done.stderr.decode(errors="replace").splitlines()
        complaints += [line for line in lines if not STRAY_LINE.match(line)]
    cause = next((line for line in complaints if line.startswith("put: ")), "".join(complaints[-1:]))
    # Unlike our own errors, this one lets Hadoop try the task again.
    raise OSError(f"a reducer could not write {target}: {cause}")


def _attempt_folder() -> str:
    """A node without a UTF-8 locale spells the output's own name with `?` for what is not ASCII."""
    folder: str = jobconf_from_env("mapreduce.task.output.dir")
    below = re.search(r"/_temporary/\d+/_temporary/attempt_\w+$", folder)
    return unquote(jobconf_from_env(SETTING)) + below[0] if below else folder
