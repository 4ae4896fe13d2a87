"""The sets of a progressive stack, each as a spring of its own."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from springfem.case.changes import spring_table
from springfem.core.errors import InputError, bad_input, reason
from springfem.inputs.bundle import Inputs
from springfem.inputs.spring import Spring
from springfem.inputs.stack import Stack
from springfem.springs import family_named
from springfem.springs.family import Family, Seating

COUNTS = ("parallel", "series")


def set_families(inputs: Inputs, path: Path | None) -> list[Family]:
    """One for each of `stack.sets`, loaded to its stop."""
    plain = family_named(inputs.spring.type)(inputs, Seating(in_progressive_stack=True))
    if plain.support != "plates" or not plain.supports.solid_from:
        raise InputError(
            f"stack.sets does not apply to a {inputs.spring.type} spring on {plain.support}. It is "
            "for springs that go flat on plates, such as discs and waves: remove it, or use those."
        )
    found = []
    for number, keys in enumerate(inputs.stack.sets or (), 1):
        try:
            found.append(_set_family(plain, dict(keys), path))
        except InputError as error:
            raise bad_input(
                "In set {number} of stack.sets: {text}", number=number, text=reason(error)
            ) from None
    return found


def _set_family(plain: Family, keys: dict[str, Any], path: Path | None) -> Family:
    counts = {key: keys.pop(key) for key in COUNTS if key in keys}
    if "type" in keys:
        raise InputError("type is that of [spring] for every set. Remove it.")
    base = {"type": plain.drawn.type} if "size" in keys else _inherited(plain.drawn, keys)
    whole: dict[str, Any] = plain.inputs.stack.given | {"sets": None}
    stack = Stack(**whole | counts)
    family = plain.varied({"spring": spring_table(base | keys, path), "stack": stack})
    family = family.varied({"load.deflection": float(family.longest_deflection() * family.series)})
    family.check()
    return family


def _inherited(spring: Spring, own: Mapping[str, object]) -> dict[str, Any]:
    """What a set takes from [spring]. It is the same whether or not defaults were written out."""
    keys = spring.with_defaults()
    if keys.get("reduced_thickness") and "thickness" in own and "reduced_thickness" not in own:
        raise InputError("thickness needs its own reduced_thickness, as [spring] has one. Add it.")
    return keys
