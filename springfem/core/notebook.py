"""Notebook views of classes that lie under `report/`, and so cannot import their own.

`springfem/__init__.py`, which is above both, fills them in.
"""

from collections.abc import Callable
from typing import Any

VIEWS: dict[str, Callable[[Any], str]] = {}
