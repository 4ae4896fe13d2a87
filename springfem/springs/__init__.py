"""The spring families, a folder each, and what they have in common. See docs/architecture.md."""

import importlib
import pkgutil
from functools import cache
from typing import TYPE_CHECKING

from springfem.core.errors import InputError, shown, suggestion
from springfem.inputs.schema import plain_word
from springfem.springs.family import Family

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

DEFAULT_TYPE = "disc"  # of a need that names none
_FOLDERS = [module.name for module in pkgutil.iter_modules(__path__) if module.ispkg]


@cache
def _installed() -> dict[str, "EntryPoint"]:
    """The families of other packages. The search is slow, so ours are found without it."""
    from importlib.metadata import entry_points

    return {entry.name: entry for entry in entry_points(group="springfem.families")}


def family_types() -> list[str]:
    """The values that `spring.type` can have."""
    return [*_FOLDERS, *_installed()]


def family_named(name: object) -> type[Family]:
    kind = plain_word(str(name))
    if kind in _FOLDERS:
        return importlib.import_module(f"{__name__}.{kind}.family").FAMILY
    if kind in _installed():
        return _installed()[kind].load()
    raise InputError(
        f"spring.type = {shown(name)} is not known. {suggestion(str(name), family_types())}"
    )


def families() -> dict[str, type[Family]]:
    return {kind: family_named(kind) for kind in family_types()}
