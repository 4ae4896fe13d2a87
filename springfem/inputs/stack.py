"""The [stack] table."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field

from springfem.core.data import Keys
from springfem.core.errors import InputError
from springfem.inputs.schema import CaseTable, Count, Ratio, plain_keys

_MOST_SETS = 12


def _sets(value: object) -> list[Keys]:
    if not isinstance(value, list | tuple) or not all(isinstance(each, Mapping) for each in value):
        raise ValueError("is not a list of tables. Write [[stack.sets]] above each set's keys.")
    if not 1 <= len(value) <= _MOST_SETS:
        raise ValueError(
            f"has {len(value)} sets. Give 1 to {_MOST_SETS}; equal sets go in one, with series."
        )
    return [plain_keys(each, "stack.sets") for each in value]


class Stack(CaseTable):
    table_name = "stack"
    family_keys = ("face_factor", "edge_factor")

    parallel: Annotated[Count, Field(le=20)] = 1
    series: Annotated[Count, Field(le=1000)] = 1
    # The standard's wM and wR, for the formula of discs with friction.
    face_factor: Annotated[Ratio, Field(ge=0, le=0.04)] | None = None
    edge_factor: Annotated[Ratio, Field(ge=0, le=0.2)] | None = None
    # A progressive stack's sets. Each has `parallel`, `series`, and its own [spring] keys.
    sets: Annotated[list[Keys], BeforeValidator(_sets)] | None = None

    def check_rules(self) -> None:
        for key in ("parallel", "series") if self.sets else ():
            if getattr(self, key) != 1:
                raise InputError(
                    f"stack.{key} {getattr(self, key)} stands beside stack.sets. Give {key} in "
                    "each set instead."
                )
