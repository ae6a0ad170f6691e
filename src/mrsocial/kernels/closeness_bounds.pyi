from mrsocial.arrays import Counts, Ids, Offsets
from mrsocial.kernels.control import Control

def longer_walks(
    indptr: Offsets, indices: Ids, walks: Counts, turning_back: Counts, control: Control
) -> Counts: ...
def spread(
    indptr: Offsets, indices: Ids, seeds: Ids, size: int, limit: int, bounds: Counts, control: Control
) -> None: ...
