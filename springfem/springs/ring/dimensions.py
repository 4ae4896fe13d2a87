"""The [spring] table of a ring spring."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from springfem.inputs.schema import Angle, Count, Length
from springfem.inputs.spring import RoundSpring

_LEAST_EDGE = 0.02  # of a ring's mean wall, left at its thin edge


class Ring(RoundSpring):
    """A ring (friction) spring. Lengths are in mm, or text with a unit.

    Parameters
    ----------
    outer_diameter, inner_diameter : float or str
    contact_diameter : float or str
        Of the tapers, midway along their overlap.
    ring_width : float or str
        Of a whole ring.
    taper_angle : float or str
        In degrees from the axis.
    travel : float or str
        Of one taper, to block.
    elements : int, default 1
        The number of tapers in series.

    Examples
    --------
    >>> import springfem
    >>> diameters = {"outer_diameter": 100, "inner_diameter": 84, "contact_diameter": 92}
    >>> ring = springfem.Ring(**diameters, ring_width=20, taper_angle=14.5, travel=2.2)
    >>> result = springfem.formula(ring, deflection=2, friction=0.12, unload=True)
    >>> round(result.formula.figures["damping"], 2)
    0.66
    """

    type: Literal["ring"] = "ring"
    contact_diameter: Length
    ring_width: Length
    taper_angle: Annotated[Angle, Field(ge=2, le=45)]
    travel: Length
    elements: Annotated[Count, Field(le=1000)] = 1

    @property
    def slope(self) -> float:
        return np.tan(np.radians(self.taper_angle))

    @property
    def walls(self) -> tuple[float, float]:
        """The mean radial thickness of the inner and the outer ring."""
        extra = self.travel * self.slope
        return (
            (self.contact_diameter - self.inner_diameter + extra) / 2,
            (self.outer_diameter - self.contact_diameter + extra) / 2,
        )

    def check_rules(self) -> None:
        super().check_rules()
        self.require_less("inner_diameter", "contact_diameter")
        self.require_less("contact_diameter", "outer_diameter")
        self.require(
            self.travel <= 0.4 * self.ring_width,
            "{travel} leaves the tapers too little overlap. It is that of one taper: keep it "
            "within 40 % of spring.ring_width ({most_mm:g}).",
            most_mm=0.4 * self.ring_width,
        )
        for side, wall in zip(("inner", "outer"), self.walls, strict=True):
            self.require(
                wall * (1 - _LEAST_EDGE) > self.ring_width / 4 * self.slope,
                "{taper_angle} over {ring_width} cuts through the {side} ring, whose mean wall is "
                "{wall_mm:.3g}. Lower one of them, or move {key} away from "
                "spring.contact_diameter.",
                side=side,
                wall_mm=wall,
                key=f"spring.{side}_diameter",
            )
