from typing import Any

from mrsocial.arrays import Floats, Ids
from mrsocial.kernels.common.control import Control

class Moves:
    def __init__(
        self, network: Any, communities: Ids, order: Ids, scale: float, tolerance: float
    ) -> None: ...
    def run(self, control: Control) -> None: ...

def choose(network: Any, nodes: Ids, labels: Ids, totals: Floats, scale: float, control: Control) -> Ids: ...
