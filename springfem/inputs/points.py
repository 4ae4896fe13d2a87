"""A working point as stated: a deflection, a percentage of the travel, a height or a force."""

from collections.abc import Callable
from typing import Annotated

from pydantic import PlainSerializer, WrapValidator

from springfem.core.errors import InputError
from springfem.core.messages import joined
from springfem.core.units import to_number
from springfem.inputs.schema import Clearance, InputTable, Length

# The keys that state one and the same point, by table: the deflection, the height, the force.
POINT_KEYS = {
    "load": ("deflection", "height", "force"),
    "service": ("preload_deflection", "preload_height", "preload_force"),
}


def percentage(value: object) -> float | None:
    """75.0 for "75%", and None for anything without a per cent sign. Raises ValueError."""
    if not (isinstance(value, str) and value.rstrip().endswith("%")):
        return None
    try:
        return to_number(value.rstrip()[:-1], "number")
    except ValueError:
        raise ValueError('is not a percentage. Write one such as "75%".') from None


def as_percentage(number: float) -> str:
    return f"{number:.12g}%"


def _length_or_percentage(value: object, as_length: Callable[[object], float]) -> float | str:
    if (number := percentage(value)) is None:
        return as_length(value)
    as_length(number)  # for its sign
    return as_percentage(number)


# A case keeps "75%" as text. Its family has the length, which is the type that is declared here.
OR_PERCENTAGE = WrapValidator(_length_or_percentage)
_AS_IT_IS = PlainSerializer(lambda value: value)
Deflection = Annotated[Length, OR_PERCENTAGE, _AS_IT_IS]
DeflectionOrZero = Annotated[Clearance, OR_PERCENTAGE, _AS_IT_IS]


def stated_keys(table: InputTable) -> list[str]:
    """Those of its `POINT_KEYS` that have a value."""
    return [key for key in POINT_KEYS[table.table_name] if getattr(table, key) is not None]


def amount(table: InputTable, key: str) -> str:
    value = getattr(table, key)
    return value if isinstance(value, str) else f"{value:g} {'N' if 'force' in key else 'mm'}"


def setting(table: InputTable, key: str) -> str:
    """For a message, as in "load.height 2.5 mm" or "load.deflection 75%"."""
    value = getattr(table, key)
    return f"{table.table_name}.{key} {value}" if isinstance(value, str) else table.stated(key)


def require_stated_once(table: InputTable) -> None:
    if len(keys := stated_keys(table)) > 1:
        one, other = (setting(table, key) for key in keys[:2])
        raise InputError(joined([one, "and", other, "are both given. Keep one."]))
