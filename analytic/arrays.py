"""The types of the formulas' arguments. All of them broadcast."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Values = float | Floats  # one number, or an array of designs or deflections
