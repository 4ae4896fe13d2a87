"""The array types of this package."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Line = NDArray[np.complex128]  # points x + iy in order; a closed one, a loop, ends on its first
