"""Array types, and the order of a symmetric tensor's components."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Names for the reader: NumPy's own stubs cannot follow a dtype through bincount or a product.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]
Nodes = Any  # their numbers as an array or any sequence, or a mask over the points

# Voigt order xx, yy, zz, xy, yz, xz. A section's axes are r, z, hoop. Shear strains are doubled.
FIRST = np.array([0, 1, 2, 0, 1, 0])
SECOND = np.array([0, 1, 2, 1, 2, 2])
SQUARE = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def node_numbers(nodes: Nodes, count: int) -> Ints:
    """Sorted and each once, from any sequence of numbers or a mask over `count` nodes."""
    return np.unique(np.arange(count)[np.asarray(nodes)]) if np.size(nodes) else np.arange(0)
