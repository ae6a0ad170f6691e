from mrsocial.arrays import Floats, Ids, Mask
from mrsocial.kernels.common.control import Control

class Trials:
    def __init__(
        self, sources: Ids, targets: Ids, weights: Floats, sizes: list[int], control: Control
    ) -> None: ...
    def run(self, seed: int, first: int, end: int) -> tuple[float, int, Mask]: ...
