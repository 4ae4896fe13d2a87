"""The [mesh] table."""

from typing import Annotated

from pydantic import Field

from springfem.core.data import JsonObject
from springfem.inputs.schema import WHOLE, CaseTable, Flag, Ratio


class Mesh(CaseTable):
    table_name = "mesh"

    tolerance: Annotated[Ratio, Field(ge=1e-5, le=0.2)] = 0.005
    level: Annotated[int, WHOLE, Field(ge=0, le=10)] | None = None
    symmetry: Flag = True

    def with_defaults(self) -> JsonObject:
        filled = super().with_defaults()
        if self.level is not None:  # a fixed level overrules it
            del filled["tolerance"]
        return filled
