"""The [load] table."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from springfem.core.errors import InputError
from springfem.inputs.points import Deflection, require_stated_once, stated_keys
from springfem.inputs.schema import (
    WORD,
    CaseTable,
    Clearance,
    Count,
    Flag,
    Force,
    Length,
    Ratio,
    quantity,
)

_LISTED = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
CLUTCH_KEYS = (
    "at",
    "installed_deflection",
    "wear",
    "release_travel",
    "bearing_contact",
    "gauges",
    "gauge_line",
)


class Load(CaseTable):
    table_name = "load"
    family_keys = (*CLUTCH_KEYS, "support_diameters", "reversed")

    deflection: Deflection | None = None
    height: Length | None = None  # overall, under the load
    force: Force | None = None
    points: Annotated[Count, Field(le=2000)] = 20
    support: Annotated[Literal["plates", "lines"], WORD] | None = None  # default: the family's
    friction: Annotated[Ratio, Field(ge=0, le=1)] = 0.0
    unload: Flag = False
    at: Annotated[Literal["plate", "bearing"], WORD] | None = None
    temperature: Annotated[float, quantity("temperature"), Field(ge=-273, le=1000)] = 20.0
    # Of a disc; see docs/disc.md.
    support_diameters: Annotated[tuple[Length, ...], _LISTED] | None = None
    reversed: Flag | None = None
    # Of a diaphragm; see docs/diaphragm.md.
    installed_deflection: Deflection | None = None
    wear: Clearance | None = None
    release_travel: Length | None = None
    bearing_contact: Annotated[Literal["circle", "point"], WORD] | None = None
    gauges: Annotated[tuple[Length, ...], _LISTED, Field(max_length=20)] | None = None
    gauge_line: Annotated[Literal["finger", "window"], WORD] | None = None

    def check_rules(self) -> None:
        if not stated_keys(self):
            raise InputError(
                "load.deflection is missing. Add it, or load.force or load.height, to [load]."
            )
        require_stated_once(self)
        rings = self.support_diameters
        if rings is not None and not (len(rings) == 2 and rings[0] < rings[1]):
            raise InputError(
                f"load.support_diameters [{', '.join(f'{each:g}' for each in rings)}] is not "
                "[inner, outer]. Give two diameters, the smaller first."
            )

    @property
    def needs_lines(self) -> str:
        """The key whose setting plates cannot apply, if there is one."""
        if self.support_diameters is not None:
            return "load.support_diameters"
        return "load.reversed" if self.reversed else ""
