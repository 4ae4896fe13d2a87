"""The [spring] table, as far as all families have it in common."""

from typing import Any, ClassVar

from springfem.core.errors import require
from springfem.inputs.schema import CaseTable, Length

_THINNEST = 1e-4  # of the outer diameter: thinner solids lose their digits to round-off


class Spring(CaseTable):
    """The dimensions in [spring]."""

    table_name = "spring"
    file_keys: ClassVar[tuple[str, ...]] = ()  # keys that name a file, relative to the case file

    type: str
    outer_diameter: Length
    inner_diameter: Length

    def check_rules(self) -> None:
        self.require_less("inner_diameter", "outer_diameter")
        thickness = getattr(self, "thickness", self.outer_diameter)
        require(
            thickness >= _THINNEST * self.outer_diameter,
            lambda: (
                f"spring.thickness {thickness:g} mm is under {_THINNEST:g} of "
                f"spring.outer_diameter {self.outer_diameter:g} mm. Check the units of both."
            ),
        )

    def scattered(self, deviations: dict[str, Any]) -> dict[str, Any]:
        """The deviations of its dimensions under [tolerances], with any that follow from them."""
        return deviations

    def require_less(self, small: str, large: str, hint: str = "") -> None:
        require(
            getattr(self, small) < getattr(self, large),
            lambda: (
                f"spring.{small} {getattr(self, small):g} mm is not less than spring.{large} "
                f"{getattr(self, large):g} mm. {hint or 'Lower the one or raise the other.'}"
            ),
        )
