"""Account for every record, so that none can be lost or doubled unnoticed.

Each task ends by sending every partition a `Seal`. Before a reducer starts on a partition, the seals must
add up to exactly the lines that arrived, and must speak for all of the step before. A seal depends only on
its task's input, and Hadoop keeps the output of one attempt, so retried tasks add up as well.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from mrsocial.streaming.lines import DamagedRecords, Line, key_of
from mrsocial.streaming.records import Addressed, Record, State

NO_STEP = -1

_MODULUS = 1 << 62


class Seal(State):
    """What one task has done. Lines are counted by adding up their checksums."""

    step: int  # the step, from 0, whose reducer is to get the task's records; NO_STEP from a later mapper
    flags: str  # in a pipe, those that the stage was given
    covered: int  # the partitions that a reducer has reduced, or the bytes that a first mapper has read
    balance: int  # the lines for this partition that it wrote, less those that it took in
    unmapped: int  # all the lines that a reducer wrote, or minus all that a mapper took in


class Ledger:
    """Writes a task's records, and keeps the accounts for its seals."""

    def __init__(self, partitions: int) -> None:
        self._partitions = partitions
        self._balances: Counter[int] = Counter()
        self.written = self.taken = 0

    def write(self, output: Iterable[Record | Addressed | Line], here: int = 0) -> Iterator[bytes]:
        """`here` is the partition for whatever has no address."""
        for item in output:
            record, partitions = item if isinstance(item, Addressed) else (item, [here])
            for line in [record] if isinstance(record, Line) else record.lines():
                yield from self.copy(line, partitions)

    def copy(self, line: Line, partitions: Iterable[int]) -> Iterator[bytes]:
        for partition in partitions:
            self._balances[partition] += line.checksum
            self.written += line.checksum
            yield key_of(partition)
            yield line.text

    def take(self, partition: int, line: Line) -> None:
        """Enter a line that a mapper has read."""
        self._balances[partition] -= line.checksum
        self.taken += line.checksum

    def opening(self) -> Iterator[bytes]:
        """A debt that only the task's last seal settles. It shows that a task began, should it then die."""
        self._balances[0] -= 1
        return _sealed(0, Seal(NO_STEP, "", 0, 1, 0))

    def seals(self, step: int, flags: str, covered: int, unmapped: int) -> Iterator[bytes]:
        for partition in range(self._partitions):
            balance = self._balances[partition] % _MODULUS
            yield from _sealed(partition, Seal(step, flags, covered, balance, unmapped % _MODULUS))


def _sealed(partition: int, seal: Seal) -> Iterator[bytes]:
    (line,) = seal.lines()
    yield key_of(partition) + line.text


def audit(seals: Sequence[Seal], received: int, partitions: int, input_bytes: int, *, mapped: bool) -> None:
    """`received` is the sum of the checksums of a partition's other lines."""
    covered, is_first = sum(seal.covered for seal in seals), any(seal.step == 0 for seal in seals)
    if (
        (covered < input_bytes if is_first else covered != partitions)
        or (sum(seal.balance for seal in seals) - received) % _MODULUS
        or (mapped and sum(seal.unmapped for seal in seals) % _MODULUS)
    ):
        raise incomplete()


def incomplete() -> DamagedRecords:
    return DamagedRecords(
        "records are missing or doubled: an earlier stage did not run to its end, or lines were lost after "
        "it; in a pipe, each reducer needs its mapper and `LC_ALL=C sort` before it"
    )
