"""A plan as shell commands."""

import json
import shlex
import sys
from collections.abc import Callable, Sequence
from typing import Any

from mrsocial.options.running import Settings
from mrsocial.references import reference_to
from mrsocial.streaming.steps import Plan

SORT = "LC_ALL=C sort -s -k1,1"


def stage(role: str, functions: Sequence[Callable[..., Any]], settings: Settings[Any], *name: str) -> str:
    """The command for one stage; see `mrsocial.streaming.__main__`."""
    stored = json.dumps(settings.to_json(), separators=(",", ":"))
    references = ",".join(map(reference_to, functions))
    # -P keeps the user's folder, which may hold a file such as json.py, off the import path.
    return shlex.join([sys.executable, "-P", "-m", "mrsocial.streaming", role, references, stored, *name])


def chain(plan: Plan, files: Sequence[str], settings: Settings[Any]) -> str:
    """One pipeline from the files to the result. Each file gets its own first mapper."""
    first, *_ = plan.steps
    assert first.mapper
    readers = [
        f"cat {shlex.quote('./' + file if file.startswith('-') and file != '-' else file)} | "
        + stage("read", [first.mapper], settings, *([] if file == "-" else [file]))
        for file in files
    ] or ["cat /dev/null | " + stage("read", [first.mapper], settings)]
    stages = [readers[0] if len(readers) == 1 else "{ " + "; ".join(readers) + "; }"]
    for number, step in enumerate(plan.steps):
        if number and step.mapper:
            stages.append(stage("map", [step.mapper], settings))
        stages += [SORT, stage("reduce", [step.reducer], settings)]
    return " | ".join([*stages, stage("finish", [plan.finish], settings)])
