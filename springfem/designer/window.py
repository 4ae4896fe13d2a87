"""The [[window]] tables of a need: the force that is wanted at a deflection, or over a span."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from springfem.core.errors import InputError, shown
from springfem.inputs.schema import Force, InputTable, Length, plain_keys
from springfem.inputs.tolerances import deviation

_MOST_WINDOWS = 20


class Window(NamedTuple):
    deflection: tuple[float, float]
    min_force: float | None
    max_force: float | None


class _Keys(InputTable):
    table_name = "window"

    deflection: Length
    force: Force | None = None
    tolerance: Any = None
    min_force: Force | None = None
    max_force: Force | None = None


def ends(key: str, value: Any) -> tuple[Any, Any]:
    """Of a range; a single value is both."""
    if not isinstance(value, list | tuple):
        return value, value
    if len(value) not in (1, 2):
        raise InputError(f"{key} = {shown(value)} is no range. Give one value, or two: [2, 4].")
    return value[0], value[-1]


def read_windows(given: Any) -> list[Window]:
    tables = [given] if isinstance(given, Mapping) else given
    if not (isinstance(tables, list | tuple) and tables) or not all(
        isinstance(each, Mapping) for each in tables
    ):
        raise InputError(
            "A need has at least one [[window]]. Add one with its deflection, and force and "
            'tolerance = "5%", or min_force and max_force.'
        )
    if len(tables) > _MOST_WINDOWS:
        raise InputError(f"There are {len(tables)} windows. Keep to {_MOST_WINDOWS}.")
    windows = []
    for index, table in enumerate(tables):
        try:
            windows.append(_window(plain_keys(table, "window")))
        except InputError as error:
            raise InputError(f"In window {index + 1}: {error}") from None
    if not any(window.min_force for window in windows):
        raise InputError("No window asks for any force. Give one a force or a min_force.")
    return windows


def _window(keys: dict[str, Any]) -> Window:
    span = ends("window.deflection", keys.get("deflection"))
    one, other = (_Keys(**keys | {"deflection": each}) for each in span)
    least, most = one.min_force, one.max_force
    if (one.force is None) != (one.tolerance is None) or bool(one.force) == bool(least or most):
        raise InputError(
            'Give window.force with window.tolerance, such as "5%"; or else window.min_force, '
            "window.max_force or both."
        )
    if one.force:
        room = _tolerance(one.tolerance, one.force)
        least, most = one.force - room, one.force + room
    if least and most and least >= most:
        raise InputError(
            f"window.min_force {least:g} N is not below window.max_force {most:g} N. Lower it."
        )
    deflections = one.deflection, other.deflection
    return Window((min(deflections), max(deflections)), least, most)


def _tolerance(given: Any, force: float) -> float:
    """In N, to either side."""
    setting = f"window.tolerance = {shown(given)}"
    try:
        room = deviation(given, "force", force)
    except ValueError as error:
        raise InputError(f'{setting} {error} Or give a share: "5%".') from None
    if not 0.001 * force <= room < force:
        raise InputError(
            f"{setting} is {100 * room / force:.3g} % of window.force; keep it from 0.1 to under "
            '100 %. A bare number is in N: write a share as "5%".'
        )
    return room
