from mrsocial.arrays import Ids, Offsets
from mrsocial.kernels.common.control import Control

class Sweep:
    ranges: Ids
    def __init__(
        self, indptr: Offsets, indices: Ids, tag_indptr: Offsets, tags: Ids, tag_count: int
    ) -> None: ...
    def add(self, people: Ids, control: Control) -> None: ...
