"""The tables that describe one spring in use, together."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from springfem.inputs.assembly import ClutchDuty, Housing, Impact
from springfem.inputs.load import Load
from springfem.inputs.materials import Material, OuterMaterial
from springfem.inputs.mesh import Mesh
from springfem.inputs.preset import Preset
from springfem.inputs.schema import CaseTable
from springfem.inputs.service import Service
from springfem.inputs.spring import Spring
from springfem.inputs.stack import Stack
from springfem.inputs.temperature import ROOM, warm_material
from springfem.inputs.tolerances import Tolerances
from springfem.inputs.window import ForceWindow

TABLES: dict[str, type[CaseTable]] = {
    "material": Material,
    "outer_material": OuterMaterial,
    "load": Load,
    "mesh": Mesh,
    "stack": Stack,
    "service": Service,
    "tolerances": Tolerances,
    "preset": Preset,
    "housing": Housing,
    "impact": Impact,
    "clutch": ClutchDuty,
}

JOB_TABLES = ("window", "housing", "impact", "clutch")  # what the spring is for, besides [service]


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
    housing: Housing | None = None
    impact: Impact | None = None
    clutch: ClutchDuty | None = None
    window: tuple[ForceWindow, ...] = ()

    @property
    def tables(self) -> dict[str, CaseTable]:
        """Those that are there, by name."""
        tables = {title: getattr(self, title) for title in ("spring", *TABLES)}
        return {title: table for title, table in tables.items() if table is not None}

    def value(self, key: str) -> Any:
        """The value of `table.key`, or the table."""
        title, _, name = key.partition(".")
        return getattr(getattr(self, title), name, None) if name else getattr(self, title)

    def unchecked(self, changes: Mapping[str, object]) -> "Inputs":
        """A copy with other tables, or other values by `table.key`, which may be arrays."""
        tables: dict[str, Any] = {
            title: table for title, table in changes.items() if "." not in title
        }
        for key in changes.keys() - tables.keys():
            title, name = key.split(".")
            table = tables.get(title, getattr(self, title))
            tables[title] = table.model_copy(update={name: changes[key]})
        return replace(self, **tables)

    def family_keys(self) -> list[str]:
        """Those in use that only some families take."""
        keys = [f"{title}.{key}" for title, table in TABLES.items() for key in table.family_keys]
        return [key for key in ("outer_material", "clutch", *keys) if self.value(key) is not None]

    @property
    def is_plastic(self) -> bool:
        models = [each.model for each in (self.material, self.outer_material) if each]
        return self.preset is not None or "plastic" in models

    @property
    def has_job(self) -> bool:
        return any(getattr(self, title) for title in JOB_TABLES)

    @property
    def remembers_load(self) -> bool:
        """Whether the material's way back depends on how far it was loaded."""
        materials = filter(None, (self.material, self.outer_material))
        return self.preset is not None or any(each.model != "elastic" for each in materials)

    @property
    def needs_return(self) -> bool:
        """Whether its duty reads a return stroke that may differ from the way up."""
        reads = self.housing or self.impact or any(x.stroke != "loading" for x in self.window)
        return bool(reads and (self.load.friction or self.remembers_load))

    @property
    def growth(self) -> float:
        """Of every length, from 20 °C to the load's temperature."""
        expansion = self.material.thermal_expansion
        return 1.0 if expansion is None else 1 + expansion * (self.load.temperature - ROOM)

    def warm_spring(self) -> Spring:
        return self.spring if np.all(self.growth == 1) else self.spring.lengths_times(self.growth)

    def in_use(self, material: Material, cold: bool = False) -> Material:
        """At the load's temperature unless `cold`, and with the model that [preset] selects."""
        warm = material if cold else warm_material(material, self.load.temperature)
        return warm.as_plastic() if self.preset else warm
