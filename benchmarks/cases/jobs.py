"""What a job costs: the CPU seconds of all its processes, over those of the embedded run."""

from benchmarks import inputs
from benchmarks.harness import Bench, mrsocial, same_bytes

EXTRA = True

_MOST_TIMES = {
    "friends -k 2 --count": 2,
    "cliques --count": 4,
    "max-clique": 4,
    "graph --largest-component": 4,
    "closeness --sample 256 --partitioned": 8,
    "stats": 8,
    "suggest": 4,
    "distances --from 1": 4,
    "path --from 1 --to 2": 4,
    "pagerank": 4,
    "pagerank --partitioned --iterations 20": 12,
    "betweenness --sample 256": 4,
    "communities": 4,
    "people": 4,
}


def run(bench: Bench) -> None:
    for work, most in _MOST_TIMES.items():
        command = mrsocial(*work.split(), inputs.social(10_000_000))
        embedded, job = bench.in_turns(command, [*command, "-r", "local", "--partitions", 8])
        if work == "max-clique":  # which may choose another of the largest
            agrees = len(job.output.read_bytes().split()) == len(embedded.output.read_bytes().split())
        else:
            agrees = same_bytes(job.output, embedded.output)
        bench.check(f"{work} agrees with the embedded run", agrees)
        bench.report(f"{work}, embedded", embedded.cpu_seconds, "CPU s")
        bench.report(f"{work}, as a job", job.cpu_seconds, "CPU s")
        bench.report(work, job.cpu_seconds / embedded.cpu_seconds, "times embedded's CPU", at_most=most)
