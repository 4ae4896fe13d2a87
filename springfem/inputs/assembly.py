"""The tables that say what the spring is for: [housing], [impact] and [clutch]."""

from typing import Annotated, ClassVar

from pydantic import Field

from springfem.inputs.schema import (
    CaseTable,
    Clearance,
    Count,
    Force,
    Length,
    PerKelvin,
    Ratio,
    quantity,
)


class Housing(CaseTable):
    """What holds the spring at its height. With it, the working points are those of assembly."""

    table_name = "housing"
    hints: ClassVar[dict[str, str]] = {"thermal_expansion": "It is per kelvin, as in 17e-6."}

    stiffness: Annotated[float, quantity("stiffness"), Field(gt=0, le=1e15)] | None = None
    thermal_expansion: Annotated[PerKelvin, Field(ge=-1e-5, le=3e-4)] | None = None
    settling: Clearance | None = None


class Impact(CaseTable):
    """A mass that strikes the spring at its preload."""

    table_name = "impact"

    mass: Annotated[float, quantity("mass"), Field(gt=0, le=1e9)]
    speed: Annotated[float, quantity("speed"), Field(gt=0, le=1000)]

    @property
    def energy(self) -> float:
        """In J."""
        return self.mass * self.speed**2 / 2


class ClutchDuty(CaseTable):
    """What a clutch must carry, and how it must release."""

    table_name = "clutch"

    torque: Annotated[float, quantity("torque"), Field(gt=0, le=1e9)]
    friction_radius: Length
    lining_friction: Annotated[Ratio, Field(gt=0, le=1)]
    faces: Annotated[Count, Field(le=100)] = 2
    safety_factor: Annotated[Ratio, Field(ge=1, le=10)] = 1.0
    min_plate_lift: Length | None = None
    max_release_force: Force | None = None

    def capacity(self, clamp_load: float) -> float:
        """The torque at which it slips, in N m."""
        return self.faces * self.lining_friction * self.friction_radius * clamp_load / 1000
