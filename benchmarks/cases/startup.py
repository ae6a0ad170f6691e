"""What a run costs before it does any work."""

import sys

from benchmarks.harness import WORK, Bench, mrsocial

_TURNS = 21  # each takes a tenth of a second


def run(bench: Bench) -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    path = WORK / "ten-lines.tsv"
    path.write_text("".join(f"p{number}\tp{number // 2}\n" for number in range(1, 11)))
    commands = {"--help": mrsocial("--help")}
    commands |= {f"{name}, ten lines": mrsocial(name, path) for name in ("friends", "cliques", "closeness")}
    bare, *ours = bench.in_turns([sys.executable, "-c", "import numpy"], *commands.values(), runs=_TURNS)
    bench.report("importing NumPy", bare.seconds, "s")
    for name, run in zip(commands, ours, strict=True):
        bench.report(f"start-up, {name}", run.seconds / bare.seconds, "times importing NumPy", at_most=1.5)
