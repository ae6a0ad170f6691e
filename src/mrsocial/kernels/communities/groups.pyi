from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrsocial.arrays import Counts, Floats, Ids, Offsets
from mrsocial.kernels.common.control import Control

def refine(
    network: Any,
    communities: Ids,
    starts: Offsets,
    members: Ids,
    scale: float,
    groups: Ids,
    totals: Floats,
    control: Control,
) -> None: ...
def contract(
    network: Any,
    groups: Ids,
    starts: Offsets,
    members: Ids,
    runs: Offsets,
    places: Offsets,
    sizes: Counts,
    indices: Ids,
    weights: NDArray[np.float32],
    control: Control,
) -> None: ...
