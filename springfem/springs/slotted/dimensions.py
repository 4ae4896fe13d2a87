"""The [spring] table of a slotted disc."""

from typing import Annotated, ClassVar, Literal, cast

import numpy as np
from pydantic import Field

from analytic.slotted import cone_height
from meshes.slotted_shape import LEAST_WEB, Slots
from springfem.core.data import JsonObject
from springfem.core.errors import InputError
from springfem.inputs.cones import require_overall_height, require_shallow, require_sheet
from springfem.inputs.schema import Count, Length
from springfem.inputs.spring import RoundSpring
from springfem.springs.drawn import FileName

SLOT_KEYS = ("root_diameter", "slots", "slot_width")
_FINEST_SLOT = 1e-4  # of the outer diameter: narrower than any cut


class Slotted(RoundSpring):
    """A slotted disc spring: a cone with slots from its bore, or cut to a drawn outline.

    Lengths are in mm, or text with a unit. Those in plan are on the mid-surface.

    Parameters
    ----------
    outer_diameter, thickness : float or str
    inner_diameter : float or str
        At the finger tips.
    free_height : float or str
        Overall: the rise of the mid-surface, plus the thickness times the cosine of the cone angle.
    root_diameter : float or str
        Of the circle that the slots' round ends touch.
    slots : int
        From 2 to 200.
    slot_width : float or str
        A slot has parallel sides.
    outline : str or Path, optional
        A DXF of the plan, with any slots, holes and tabs, in place of the last three.

    Examples
    --------
    >>> import springfem
    >>> cone = {"outer_diameter": 52, "inner_diameter": 31, "thickness": 0.6, "free_height": 2.4}
    >>> disc = springfem.Slotted(**cone, root_diameter=42, slots=12, slot_width=3)
    >>> round(springfem.solve(disc, deflection=1.35, level=0, points=3).fem.figures["force_N"])
    113
    """

    file_keys = ("outline",)
    hints: ClassVar[dict[str, str]] = {
        "cone_height": "Give free_height, which is the overall height.",
        "slots": "Draw any other pattern as spring.outline.",
    }

    type: Literal["slotted"] = "slotted"
    thickness: Length
    free_height: Length
    root_diameter: Length | None = None
    slots: Annotated[Count, Field(ge=2, le=200)] | None = None
    slot_width: Length | None = None
    outline: FileName | None = None

    @property
    def radial_width(self) -> float:
        return (self.outer_diameter - self.inner_diameter) / 2

    @property
    def cone_sizes(self) -> tuple[float, float, float, float]:
        return self.outer_diameter, self.inner_diameter, self.thickness, self.free_height

    @property
    def rise(self) -> float:
        """Of the mid-surface."""
        return cast(float, cone_height(*self.cone_sizes))

    @property
    def overhang(self) -> float:
        """What the sloping edges add to the outer diameter, and take from the inner."""
        return self.thickness * np.sin(np.arctan2(self.rise, self.radial_width))

    @property
    def plan(self) -> Slots:
        diameters = self.outer_diameter, self.inner_diameter, self.root_diameter
        return Slots(*diameters, self.slots, self.slot_width)

    def with_defaults(self) -> JsonObject:
        replaced = SLOT_KEYS if self.outline else ()
        return {key: value for key, value in super().with_defaults().items() if key not in replaced}

    def check_rules(self) -> None:
        super().check_rules()
        t, height = self.thickness, self.free_height
        require_overall_height(self, height > t, height, t)
        require_sheet(self, t, self.radial_width)
        require_shallow(self, height, self.radial_width)
        if not self.outline:
            self._check_slots()

    def _check_slots(self) -> None:
        if missing := [key for key in SLOT_KEYS if getattr(self, key) is None]:
            raise InputError(
                f"spring.{missing[0]} is missing. Give root_diameter, slots and slot_width in "
                "[spring], or a drawing as spring.outline."
            )
        plan = self.plan
        self.require(
            plan.root_diameter >= self.inner_diameter,
            "{root_diameter} is less than {inner_diameter}, so the slots end inside the bore. "
            "Raise it: it is the diameter that the slots reach.",
        )
        self.require(
            plan.width >= _FINEST_SLOT * self.outer_diameter,
            "{slot_width} is under {finest:g} of {outer_diameter}. Check the units of both.",
            finest=_FINEST_SLOT,
        )
        self.require(
            ~plan.meet(),
            "The slots meet: {slots} of {slot_width} leave no fingers at {inner_diameter}. "
            "Keep the width under {widest_mm:.4g}, or use fewer slots.",
            widest_mm=_widest(plan),
        )
        most = self.outer_diameter - 2 * LEAST_WEB * plan.width
        self.require(
            plan.root_diameter <= most,
            "{root_diameter} leaves no ring inside {outer_diameter}: the slots cut the rim. "
            "Keep it under {most_mm:.5g}.",
            most_mm=most,
        )


def _widest(plan: Slots) -> float:
    """A slot width that leaves a finger, however long the slots are."""
    return plan.inner_diameter * np.sin(np.pi / plan.count) * (1 - 2 * LEAST_WEB)
