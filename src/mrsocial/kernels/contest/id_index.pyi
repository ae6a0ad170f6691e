from mrsocial.arrays import Counts, Ids
from mrsocial.kernels.common.control import Control

class IdIndex:
    has_repeats: bool
    def __init__(self, ids: Counts, control: Control) -> None: ...
    def find(self, wanted: Counts) -> Ids: ...
