"""`suggest` beside SciPy, and what hubs of a million friends add to its cost."""

from pathlib import Path

from benchmarks import inputs
from benchmarks.harness import WORK, Bench, mrsocial, peer
from mrsocial.storage.atomic import replacing

_PEOPLE, _FRIENDSHIPS, _HUBS = 1_000_000, 3_000_000, 3


def _with_hubs(plain: Path) -> Path:
    """The first hub knows everyone, the second every second person, and so on."""
    path = WORK / f"{plain.stem}-{_HUBS}-hubs.tsv"
    if not path.exists():
        with replacing(path) as out:
            out.write(plain.read_bytes())
            for hub in range(1, _HUBS + 1):
                out.write(b"".join(b"hub%d\t%d\n" % (hub, person) for person in range(0, _PEOPLE, hub)))
    return path


def run(bench: Bench) -> None:
    label, path = inputs.graph("Slashdot")
    work = f"suggest, {label}"
    ratio = bench.compare(work, mrsocial("suggest", path), "SciPy", peer("scipy_suggest", path))
    bench.target(work, [ratio], 10)
    plain = inputs.social(_FRIENDSHIPS, _PEOPLE)
    without, with_hubs = bench.in_turns(mrsocial("suggest", plain), mrsocial("suggest", _with_hubs(plain)))
    work = f"suggest, {_FRIENDSHIPS:,} generated friendships and {_HUBS} hubs of up to {_PEOPLE:,} friends"
    bench.report(work, with_hubs.seconds, "s")
    bench.report("the same, over the time without the hubs", with_hubs.seconds / without.seconds, "times")
