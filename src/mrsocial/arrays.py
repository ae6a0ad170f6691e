"""The array types that kernels take, named once."""

import numpy as np
from numpy.typing import NDArray

Ids = NDArray[np.int32]  # people, numbered from 0
Offsets = NDArray[np.int64]
Counts = NDArray[np.int64]
Floats = NDArray[np.float64]
Bits = NDArray[np.uint64]
Mask = NDArray[np.bool_]
Text = NDArray[np.uint8]
