"""Columns of a sweep's table, by name and as numbers."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from springfem.core.errors import InputError, suggestion


def as_floats(cells: Sequence[str]) -> NDArray[np.float64]:
    return np.fromiter(
        map(float, cells if all(cells) else [cell or "nan" for cell in cells]), float
    )


def column_number(header: list[str], name: str) -> int:
    if name not in header:
        raise InputError(f"The table has no column {name}. {suggestion(name, header)}")
    return header.index(name)
