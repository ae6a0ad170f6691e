from pathlib import Path

from benchmarks import inputs
from benchmarks.agreement import same_sets_by_person
from benchmarks.harness import Bench, mrsocial, peer


def _same_as_json(ours: Path, theirs: Path) -> bool:
    theirs.write_bytes(theirs.read_bytes().translate(None, b'"[],'))
    return same_sets_by_person(ours, theirs)


def run(bench: Bench) -> None:
    label, path = inputs.graph("email-Enron")
    for flags, peer_name, theirs, agree, target in (
        ("-k 2", "igraph", peer("igraph_friends", path, 2), same_sets_by_person, 8),
        ("-k 3 --count", "igraph", peer("igraph_friends", path, 3, "count"), same_sets_by_person, 20),
        ("-k 2 -r local", "a plain mrjob job", peer("mrjob_friends", "-r", "local", path), _same_as_json, 5),
    ):
        work = f"friends {flags}, {label}"
        bench.target(
            work,
            [bench.compare(work, mrsocial("friends", *flags.split(), path), peer_name, theirs, agree)],
            target,
        )
