"""The rules of slotted discs: those of plain discs, as far as they carry over."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from analytic.disc_standard import guide_clearance
from springfem.springs.disc.rules import LONGEST_STACK, STEEPEST_IN_SERIES
from springfem.springs.limits import Life, Limit
from springfem.springs.response import Response
from springfem.springs.rules import Rules

if TYPE_CHECKING:
    from springfem.springs.slotted.family import SlottedFamily

AnyLimit = TypeVar("AnyLimit", bound=Limit)


class SlottedRules(Rules):
    family: "SlottedFamily"
    knows_loaded_fit = True
    most_travel = 0.75
    travel_advice = "That is the rated travel of a plain disc. Past it, the plates near the faces."

    @property
    def outer_diameter(self) -> Any:
        return self.drawn.outer_diameter + self.drawn.overhang

    @property
    def bore(self) -> Any:
        return self.drawn.inner_diameter - self.drawn.overhang

    @property
    def reads_notches(self) -> bool:  # type: ignore[override]
        return not self.drawn.outline

    def unchecked(self, solved: bool) -> list[str]:
        rough = (
            "the notch stress and the force, which by the formula is 0.25 to 1.14 of that by "
            "finite elements (use solve)"
        )
        return [rough] * (not solved) + super().unchecked(solved)

    def clearance(self, diameter: Any) -> Any:
        return guide_clearance(diameter)

    def static(self, response: Response) -> Limit:
        return _with_basis(super().static(response), response)

    def life(self, response: Response) -> Life:
        """By Goodman: the makers' diagrams are for discs with no notch."""
        return _with_basis(super().life(response), response)

    def further(self, response: Response) -> list[Limit]:
        family = self.family
        in_series = (family.series > 1) | family.seating.in_progressive_stack
        if not np.any(in_series):
            return []
        limit = np.where(in_series, STEEPEST_IN_SERIES, 1e3)
        advice = "Discs this steep deflect unevenly in series, and some may turn over."
        note = "Of the unbroken ring."
        return [Limit("cone_ratio_in_series", family.cone_ratio, limit, note=note, advice=advice)]

    def whole_stack(self, height: Any) -> list[Limit]:
        advice = "So long a stack bows and rubs on its guide: divide it with flat washers."
        limit = LONGEST_STACK * self.outer_diameter
        return [Limit("stack_length_mm", height, limit, advice=advice)]


def _with_basis(limit: AnyLimit, response: Response) -> AnyLimit:
    if response.fem:
        return limit
    remark = "The formula leaves out the notch stress and the fingers' bending: use solve."
    return replace(limit, note=f"{limit.note} {remark}")
