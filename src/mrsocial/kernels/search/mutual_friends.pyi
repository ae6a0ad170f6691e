from mrsocial.arrays import Counts, Ids, Offsets
from mrsocial.graph.csr import CSR
from mrsocial.kernels.common.control import Control

class MutualFriends:
    def __init__(
        self,
        friends: CSR,
        lists: CSR,
        known: CSR,
        people: int,
        sources: Ids,
        selves: Ids,
        slots: Offsets,
        scores: Counts,
    ) -> None: ...
    def plan(self, control: Control) -> None: ...
    def run(self, claimed: int, control: Control) -> int: ...

def encode(people: Ids, counts: Ids) -> Counts: ...
def decode(scores: Counts) -> tuple[Ids, Counts]: ...
def merge(slots: Offsets, scores: Counts, rows: Ids, indptr: Offsets, others: Counts) -> None: ...
