"""The tables that describe one spring in use, together."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from springfem.inputs.load import Load
from springfem.inputs.materials import Material, OuterMaterial
from springfem.inputs.mesh import Mesh
from springfem.inputs.preset import Preset
from springfem.inputs.schema import CaseTable
from springfem.inputs.service import Service
from springfem.inputs.spring import Spring
from springfem.inputs.stack import Stack
from springfem.inputs.tolerances import Tolerances

TABLES: dict[str, type[CaseTable]] = {
    "material": Material,
    "outer_material": OuterMaterial,
    "load": Load,
    "mesh": Mesh,
    "stack": Stack,
    "service": Service,
    "tolerances": Tolerances,
    "preset": Preset,
}


@dataclass(frozen=True, eq=False)
class Inputs:
    """Plain data: what a family is made from."""

    spring: Spring
    material: Material
    load: Load
    mesh: Mesh
    stack: Stack
    outer_material: OuterMaterial | None = None
    service: Service | None = None
    tolerances: Tolerances | None = None
    preset: Preset | None = None

    @property
    def tables(self) -> dict[str, CaseTable]:
        """Those that are there, by name."""
        tables = {title: getattr(self, title) for title in ("spring", *TABLES)}
        return {title: table for title, table in tables.items() if table is not None}

    def value(self, key: str) -> Any:
        """The value of `table.key`, or the table."""
        title, _, name = key.partition(".")
        return getattr(getattr(self, title), name, None) if name else getattr(self, title)

    def unchecked(self, changes: Mapping[str, Any]) -> "Inputs":
        """A copy with other tables, or other values by `table.key`, which may be arrays."""
        tables = {title: table for title, table in changes.items() if "." not in title}
        for key in changes.keys() - tables.keys():
            title, name = key.split(".")
            table = tables.get(title, getattr(self, title))
            tables[title] = table.model_copy(update={name: changes[key]})
        return replace(self, **tables)

    def family_keys(self) -> list[str]:
        """Those in use that only some families take."""
        keys = [f"{title}.{key}" for title, table in TABLES.items() for key in table.family_keys]
        return [key for key in ("outer_material", *keys) if self.value(key) is not None]
