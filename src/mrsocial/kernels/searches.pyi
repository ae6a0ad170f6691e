from mrsocial.arrays import Counts, Ids, Offsets, Text
from mrsocial.kernels.control import Control

BATCH: int
TICKS_PER_STEP: int

class Searcher:
    cut_off: int
    deepest: int
    def __init__(
        self, indptr: Offsets, indices: Ids, batches: tuple[Ids, Offsets, Ids, Ids], control: Control
    ) -> None: ...
    def count_within(self, depth: int, counts: Counts) -> None: ...
    def add_distances(self, limits: Counts, totals: Counts) -> None: ...
    def add_moments(self, room: int, totals: Counts, moments: Counts) -> None: ...

def renumbered(
    indptr: Offsets, indices: Ids, order: Ids, place: Ids, new_indptr: Offsets, control: Control
) -> Ids: ...
def in_huddles(indptr: Offsets, indices: Ids, wanted: Text, control: Control) -> Ids: ...
