"""The types of the formulas' arguments. All of them broadcast."""

from typing import cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Values = float | Floats  # one number, or an array of designs or deflections
Flags = bool | np.bool_ | NDArray[np.bool_]


def as_input(values: Values) -> float:
    """For the type checker: an input is declared as a float, though in a batch it is an array."""
    return cast(float, values)
