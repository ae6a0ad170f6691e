"""Every DIMACS instance solved to its published size, with its witness checked. It takes minutes."""

from benchmarks import dimacs
from benchmarks.harness import Bench, measure, mrsocial
from benchmarks.inputs import DATA

EXTRA = True


def run(bench: Bench) -> None:
    if not DATA:
        print("the DIMACS instances need MRSOCIAL_DATA")
        return
    for file, size in (dimacs.QUICK | dimacs.SLOW).items():
        path = DATA / "dimacs" / file
        solved = measure(mrsocial("max-clique", path))
        members = solved.output.read_bytes().split()
        bench.check(f"the largest clique of {file} has {size} members", len(members) == size)
        bench.check(f"the witness for {file} is a clique", dimacs.is_clique(path, members))
        bench.report(f"max-clique, {file} ({len(members)} members)", solved.seconds, "s")
