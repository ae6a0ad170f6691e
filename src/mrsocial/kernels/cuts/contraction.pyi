from mrsocial.arrays import Floats, Ids, Mask, Offsets
from mrsocial.kernels.common.control import Control

def minimum_cut(indptr: Offsets, indices: Ids, weights: Floats | None, control: Control) -> Mask: ...
def certificate(
    indptr: Offsets, indices: Ids, weights: Floats | None, bound: float, control: Control
) -> Mask: ...
