from mrsocial.arrays import Counts, Floats, Ids, Offsets
from mrsocial.kernels.common.control import Control

def add_up(
    indptr: Offsets, sources: Ids, weights: Floats, shares: Floats, sums: Counts, control: Control
) -> None: ...
def update(
    inflows: Counts,
    outflows: Floats,
    scores: Floats,
    shares: Floats,
    base: float,
    damping: float,
    laziness: float,
    control: Control,
) -> tuple[int, int, int, int]: ...
def normalise(sources: Ids, weights: Floats, people: int) -> tuple[Floats, Floats]: ...
def as_float(high: int, low: int) -> float: ...
