"""The handbook rules of CloverDome washers."""

from typing import TYPE_CHECKING, Any

from analytic import clover as brochure
from springfem.springs.rules import Rules

if TYPE_CHECKING:
    from springfem.springs.clover.family import CloverFamily


class CloverRules(Rules):
    family: "CloverFamily"
    reads_notches = False
    most_travel = brochure.RATED_TRAVEL
    travel_advice = "The maker rates the part up to 75 % of its cone height."

    @property
    def full_travel(self) -> Any:
        return self.family.spring.rise * self.family.series

    def unchecked(self, solved: bool) -> list[str]:
        guess = "the real cutouts, for which a calibrated ribbon stands in"
        return [guess] * self.family.has_default_ribbon + super().unchecked(solved)
