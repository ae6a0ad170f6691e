from mrsocial.arrays import Ids, Offsets
from mrsocial.kernels.control import Control

def renumbered(
    indptr: Offsets, indices: Ids, order: Ids, place: Ids, new_indptr: Offsets, control: Control
) -> Ids: ...
def in_huddles(indptr: Offsets, indices: Ids, seeds: Ids, size: int, control: Control) -> tuple[Ids, Ids]: ...
