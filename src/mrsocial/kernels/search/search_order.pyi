from mrsocial.arrays import Ids, Offsets
from mrsocial.kernels.common.control import Control

def renumbered(
    indptr: Offsets, indices: Ids, order: Ids, place: Ids, new_indptr: Offsets, control: Control
) -> Ids: ...
def by_locality(
    indptr: Offsets, indices: Ids, seeds: Ids, size: int, control: Control
) -> tuple[Ids, Ids]: ...
