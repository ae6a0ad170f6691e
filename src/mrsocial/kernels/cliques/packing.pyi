import numpy as np
from numpy.typing import NDArray

from mrsocial.arrays import Ids
from mrsocial.names import Names

class Packing:
    codes: NDArray[np.uint32]
    width: int
    def __init__(self, names: Names) -> None: ...
    def lines_of_one(self, people: Ids) -> bytes: ...
    def unpack(self, packed: bytes, most_bytes: int) -> tuple[bytes, int]: ...
