"""What it costs when the same lines come as 10,000 files instead of one."""

import gzip
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks import inputs
from benchmarks.harness import WORK, Bench, Command, measure, mrsocial, same_bytes

EXTRA = True

_FILES = 10_000


class Layout(NamedTuple):
    lines: int  # in each file
    header: bool
    gzipped: bool

    def __str__(self) -> str:
        return f"{self.lines} lines{', header' * self.header}{', gzip' * self.gzipped}"


def run(bench: Bench) -> None:
    for lines in (10, 100, 1000):
        for layout in Layout(lines, False, False), Layout(lines, True, True):
            whole, folder = written(layout)
            for way, one, many in zip(("embedded", "local", "pipe"), ways(whole), ways(folder), strict=True):
                compare(bench, f"{layout}, {way}", one, many)
    whole, folder = written(Layout(10, False, False))
    for how, given in ("folder", [folder]), ("glob", [folder / "*.tsv"]), ("list", sorted(folder.iterdir())):
        one, many = bench.in_turns(*(mrsocial("graph", *each, "--print-pipe") for each in ([whole], given)))
        bench.report(f"printing the pipe of a {how}", many.seconds / one.seconds, "times one file", at_most=3)
        bench.report(f"the pipe of a {how}", many.output.stat().st_size, "bytes", at_most=1000)


def compare(bench: Bench, work: str, one_file: Command, many_files: Command) -> None:
    one, many = bench.in_turns(one_file, many_files)
    bench.check(f"{work}: many files give the answer of one", same_bytes(one.output, many.output))
    bench.report(work, many.seconds / one.seconds, f"times one file's {one.seconds:.2f} s", at_most=3)


def ways(*given: Path) -> Iterator[Command]:
    """Embedded, on the local runner and as a pipe."""
    yield mrsocial("graph", *given)
    yield mrsocial("graph", *given, "-r", "local")
    yield ["sh", "-c", measure(mrsocial("graph", *given, "--print-pipe")).output.read_text()]


def written(layout: Layout) -> tuple[Path, Path]:
    """One file, and a folder of small files with the same lines."""
    folder = WORK / "small-files" / str(layout).replace(",", "").replace(" ", "-")
    suffix = ".tsv.gz" if layout.gzipped else ".tsv"
    whole = folder.with_suffix(suffix)

    def write(path: Path, lines: list[bytes]) -> None:
        text = b"".join([b"source\ttarget\n" * layout.header, *lines])
        path.write_bytes(gzip.compress(text, 1) if layout.gzipped else text)

    if not whole.exists():
        lines = inputs.social(_FILES * layout.lines).read_bytes().splitlines(keepends=True)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        for number in range(_FILES):
            write(folder / f"{number:05}{suffix}", lines[number * layout.lines : (number + 1) * layout.lines])
        write(whole, lines)
    return whole, folder
