"""Keeps the pipes and stage executables of release c8e7c38 working, by starting `mrsocial stage` for them.

They run `python -m mrsocial.streaming ROLE FUNCTIONS SETTINGS [FILE]`, naming inner functions that need not
exist now. So the middle stages pass their input on, and the last one runs every step. Only `friends` keeps
its middle stages, because in a hand-made chain their number is the degree.
"""

import json
import os
import signal
import sys
from typing import Any

_SPELLINGS = {"k": "-k", "every": "--all"}
_COMMANDS = {"PeakTraffic": "peaktraffic", "MaxClique": "max-clique", "MinCut": "min-cut"}
_FRIENDS_STAGES = {"send_pairs": "init_mapper", "widen": "inner_reducer", "fan_out": "inner_mapper"}


def translate(role: str, functions: str, settings: str, file: str | None = None) -> list[str] | None:
    """The arguments of `mrsocial stage`, or None for a stage that passes its input on."""
    stored: dict[str, Any] = json.loads(settings)
    name = stored.pop("class").partition(":")[2].removesuffix("Options")
    if name == "Friends":
        stage = "final_reducer" if role == "finish" else _FRIENDS_STAGES.get(functions.partition(":")[2])
    else:
        stage = {"read": "map 1", "finish": "finish 0"}.get(role)
    queries = stored.pop("values", {}).get("queries", [None])[0]
    given = stored.pop("options", {}) | stored.pop("reading", {}) | stored
    given |= {"file": file, "queries": queries}
    flags = [_flag(option, value) for option, value in given.items() if value is not None]
    return [_COMMANDS.get(name, name.lower()), *stage.split(), *flags] if stage else None


def _flag(option: str, value: object) -> str:
    spelling = _SPELLINGS.get(option, "--" + option.replace("_", "-"))
    return spelling if value is True else f"--no-{option}" if value is False else f"{spelling}={value}"


if __name__ == "__main__":
    if arguments := translate(*sys.argv[1:]):
        os.execv(sys.executable, [sys.executable, "-P", "-m", "mrsocial", "stage", *arguments])
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.stdout.buffer.writelines(iter(lambda: sys.stdin.buffer.read(1 << 20), b""))
