"""The [tolerances] table. Any key that is not a setting names the value that scatters."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from springfem.core.errors import InputError
from springfem.core.units import to_number
from springfem.inputs.schema import WHOLE, WORD, CaseTable, Flag, Force, InputTable, Ratio


class Tolerances(CaseTable):
    model_config = ConfigDict(extra="allow")
    table_name = "tolerances"

    standard: Flag | None = None  # default: true unless a tolerance is given
    samples: Annotated[int, WHOLE, Field(ge=100, le=2_000_000)] = 100_000
    seed: Annotated[int, WHOLE, Field(ge=0, le=2**53)] = 0
    distribution: Annotated[Literal["normal", "uniform"], WORD] = "normal"
    fixed: Annotated[Literal["deflection", "height"], WORD] = "deflection"
    min_force: Force | None = None
    max_force: Force | None = None
    min_share: Annotated[Ratio, Field(gt=0, le=1)] | None = None

    def check_rules(self) -> None:
        if self.min_force and self.max_force:
            self.require_below("min_force", "max_force")
        if self.min_share and not (self.min_force or self.max_force):
            raise InputError(
                "tolerances.min_share needs tolerances.min_force or tolerances.max_force. Add one."
            )

    @property
    def is_standard(self) -> bool:
        return not self.model_extra if self.standard is None else self.standard


def length_keys(table: InputTable) -> list[str]:
    """Those in use, derived defaults too."""
    doubled = table.lengths_times(2.0).with_defaults()
    return [name for name, value in table.with_defaults().items() if value != doubled.get(name)]


def deviation(given: object, kind: str, value: float) -> float:
    """A quantity of this kind, or a fraction of `value` such as "±3%". Raises ValueError."""
    text = given.strip().removeprefix("±").removeprefix("+-") if isinstance(given, str) else given
    if isinstance(text, str) and text.endswith("%"):
        return to_number(text[:-1], "number") * value / 100
    return to_number(text, kind)
