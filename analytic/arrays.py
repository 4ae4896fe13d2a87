"""The types of the formulas' arguments. All of them broadcast."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Values = float | Floats
Number = Any  # a float, or an array of designs or deflections
