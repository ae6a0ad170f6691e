from mrsocial.arrays import Counts, Ids, Offsets, Text
from mrsocial.kernels.common.control import Control

BATCH: int
DISTANCE_SCALE: int

class Searcher:
    deepest: int
    def __init__(
        self, indptr: Offsets, indices: Ids, batches: tuple[Offsets, Ids, Offsets, Ids, Ids], control: Control
    ) -> None: ...
    def count_within(self, depth: int, counts: Counts) -> None: ...
    def add_distances(self, limits: Counts, totals: Counts, finished: Text) -> None: ...
    def add_moments(self, room: int, totals: Counts, moments: Counts) -> None: ...
