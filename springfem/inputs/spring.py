"""The [spring] table, as far as all families have it in common."""

from typing import ClassVar

from analytic.arrays import Values
from springfem.inputs.schema import CaseTable, Length

_THINNEST = 1e-4  # of the outer diameter: thinner solids lose their digits to round-off


class Spring(CaseTable):
    """The dimensions in [spring]."""

    table_name = "spring"
    file_keys: ClassVar[tuple[str, ...]] = ()  # keys that name a file, relative to the case file

    type: str

    def scattered(self, deviations: dict[str, Values]) -> dict[str, Values]:
        """The deviations of its dimensions under [tolerances], with any that follow from them."""
        return deviations

    def require_less(self, small: str, large: str, hint: str = "") -> None:
        wording = f"{{{small}}} is not less than {{{large}}}. {{hint_text}}"
        hint = hint or "Lower the one or raise the other."
        self.require(getattr(self, small) < getattr(self, large), wording, hint_text=hint)


class RoundSpring(Spring):
    """One that has an outer and an inner diameter."""

    outer_diameter: Length
    inner_diameter: Length

    def check_rules(self) -> None:
        self.require_less("inner_diameter", "outer_diameter")
        thickness = getattr(self, "thickness", self.outer_diameter)
        wording = "{thickness} is under {least:g} of {outer_diameter}. Check the units of both."
        self.require(thickness >= _THINNEST * self.outer_diameter, wording, least=_THINNEST)
