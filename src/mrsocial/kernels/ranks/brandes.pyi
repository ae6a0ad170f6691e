from mrsocial.arrays import Counts, Floats, Ids, Offsets
from mrsocial.kernels.common.control import Control

BATCH_SIZE: int
SUM_LIMBS: int
SUM_LIMB_BITS: int

class Brandes:
    def __init__(
        self, indptr: Offsets, indices: Ids, weights: Floats, twins: Floats, sampled: bool, control: Control
    ) -> None: ...
    def add_dependencies(self, sources: Ids, batches: Counts, sums: Counts) -> None: ...
