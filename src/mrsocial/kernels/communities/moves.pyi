from typing import Any

from mrsocial.arrays import Ids
from mrsocial.kernels.common.control import Control

class Moves:
    def __init__(
        self, network: Any, communities: Ids, order: Ids, scale: float, tolerance: float
    ) -> None: ...
    def run(self, control: Control) -> None: ...
