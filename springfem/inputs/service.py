"""The [service] table: how the spring is used, and the limits that it must keep."""

import math
from typing import Annotated

from pydantic import Field

from springfem.core.errors import InputError
from springfem.inputs.load import Load
from springfem.inputs.points import POINT_KEYS, DeflectionOrZero, require_stated_once, stated_keys
from springfem.inputs.schema import (
    CaseTable,
    Count,
    Flag,
    Force,
    Length,
    Ratio,
    Stress,
    quantity,
)

Frequency = Annotated[float, quantity("frequency"), Field(gt=0, le=1e7)]
Mass = Annotated[float, quantity("mass"), Field(ge=0, le=1e9)]
Energy = Annotated[float, quantity("energy"), Field(gt=0, le=1e12)]
Price = Annotated[Ratio, Field(gt=0, le=1e12)]

_PRICES = ("price_per_kg", "price_per_piece")
_FEWEST_POINTS = 4  # through which the preload is read from a finite-element curve
_NEEDS = {  # a key, and those of which it needs one to take effect
    "min_frequency": ("moving_mass",),
    "damping_ratio": ("moving_mass",),
    "driving_frequency": ("moving_mass",),
    "driving_force": ("driving_frequency",),
    "relaxation_coefficient": ("duration",),
    "duration": ("relaxation_coefficient",),
    "max_relaxation": ("relaxation_coefficient",),
    "quantity": _PRICES,
    "max_cost": _PRICES,
}


class Service(CaseTable):
    """The spring works between the preload and [load]. All is of the whole spring or stack."""

    table_name = "service"

    preload_deflection: DeflectionOrZero | None = None
    preload_height: Length | None = None
    preload_force: Force | None = None
    cycles: Annotated[Ratio, Field(ge=1, le=1e12)] | None = None
    preset: Flag | None = None
    max_stress: Stress | None = None
    max_tensile_stress: Stress | None = None
    max_height: Length | None = None
    min_travel: Length | None = None
    max_outer_diameter: Length | None = None
    min_inner_diameter: Length | None = None
    guide_diameter: Length | None = None
    min_energy: Energy | None = None
    min_energy_lost: Energy | None = None
    moving_mass: Mass | None = None
    min_frequency: Frequency | None = None
    damping_ratio: Annotated[Ratio, Field(gt=0, lt=1)] | None = None
    driving_frequency: Frequency | None = None
    driving_force: Force | None = None
    relaxation_coefficient: Annotated[Ratio, Field(gt=0, le=0.2)] | None = None
    duration: Annotated[float, quantity("time"), Field(gt=0, le=1e7)] | None = None
    max_relaxation: Annotated[Ratio, Field(gt=0, lt=1)] | None = None
    max_mass: Annotated[Mass, Field(gt=0)] | None = None
    price_per_kg: Price | None = None
    price_per_piece: Price | None = None
    max_cost: Price | None = None
    quantity: Annotated[Count, Field(le=10**10)] | None = None  # last: it hides the function

    def check_rules(self) -> None:
        require_stated_once(self)
        for key, needed in _NEEDS.items():
            if key in self.given and not any(other in self.given for other in needed):
                others = " or ".join(f"service.{other}" for other in needed)
                raise InputError(f"service.{key} needs {others}. Add that, or remove it.")

    def check_beside(self, load: Load, weightless: bool, reads_preload: bool) -> None:
        """Refuse what the load or a missing density leaves without effect."""
        faults = {
            "min_energy_lost": (not load.unload, "needs load.unload = true. Add that."),
            "price_per_kg": (weightless, "needs material.density. Add that."),
            "max_mass": (weightless, "needs material.density. Add that."),
            "moving_mass": (
                weightless and not self.moving_mass,
                "0 needs material.density. Add that, or give the mass.",
            ),
        } | dict.fromkeys(
            POINT_KEYS["service"],
            (
                reads_preload and load.points < _FEWEST_POINTS,
                f"needs load.points of {_FEWEST_POINTS} or more.",
            ),
        )
        for key, (fault, words) in faults.items():
            if fault and key in self.given:
                raise InputError(f"service.{key} {words}")
        if reads_preload and load.deflection is not None:
            self.require_preload_below(load.deflection)

    def require_preload_below(self, deflection: float) -> None:
        self.require(
            self.preload_deflection is None or self.preload_deflection < deflection,
            "{preload_deflection} is not below the load's deflection ({load_mm:.4g}). Lower it: "
            "[load] is the upper working point.",
            load_mm=deflection,
        )

    @property
    def relaxation(self) -> float:
        """The fraction of the force that is lost over `duration`."""
        return min((self.relaxation_coefficient or 0.0) * math.log1p(self.duration or 0.0), 1.0)

    @property
    def has_preload(self) -> bool:
        return bool(stated_keys(self))
