"""The [[window]] tables of a need: the force that is wanted at a point, or over a span."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from springfem.core.data import Keys
from springfem.core.errors import InputError, bad_input, reason, shown
from springfem.designer.scale import Scale
from springfem.inputs.points import Deflection
from springfem.inputs.schema import Force, InputTable, Length, plain_keys
from springfem.inputs.tolerances import deviation

_MOST_WINDOWS = 20


class Window(NamedTuple):
    span: tuple[float, float]  # positions on the need's `Scale`; from zero for the whole stroke
    min_force: float | None
    max_force: float | None


class _Keys(InputTable):
    table_name = "window"

    deflection: Deflection | None = None
    height: Length | None = None
    force: Force | None = None
    tolerance: object = None
    min_force: Force | None = None
    max_force: Force | None = None


def ends(key: str, value: Any) -> tuple[Any, Any]:
    """Of a range; a single value is both."""
    if not isinstance(value, list | tuple):
        return value, value
    if len(value) not in (1, 2):
        raise InputError(f"{key} = {shown(value)} is no range. Give one value, or two: [2, 4].")
    return value[0], value[-1]


def read_windows(given: object, rated: float) -> tuple[Scale, list[Window]]:
    """If no window states a point, the stroke ends at the `rated` fraction of the travel."""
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
    found = []
    for index, table in enumerate(tables):
        try:
            found.append(_window(plain_keys(table, "window")))
        except InputError as error:
            raise bad_input("In window {k}: {text}", k=index + 1, text=reason(error)) from None
    points = [point for own, _, _ in found for point in own]
    scale, top = max(points or [(Scale.PERCENTAGE, 100 * rated)], key=lambda point: point[1])
    for other, _ in points:
        require_scale(scale, other)
    windows = []
    for own, least, most in found:
        positions = [position for _, position in own] or [0.0, top]
        windows.append(Window((min(positions), max(positions)), least, most))
    return scale, windows


def require_scale(scale: Scale, other: Scale) -> None:
    if other is not scale:
        raise InputError(
            f"One point of the need is {scale.value}, and another {other.value}. State them all "
            "in one way, or their order would differ from design to design."
        )


def _window(keys: Keys) -> tuple[list[tuple[Scale, float]], float | None, float | None]:
    """The two ends of its span, if it has one, and its least and its greatest force."""
    key = "deflection" if keys.get("height") is None else "height"
    if key == "height" and keys.get("deflection") is not None:
        raise InputError("window.deflection and window.height are both given. Keep one.")
    one, other = (_Keys(**keys | {key: each}) for each in ends(f"window.{key}", keys.get(key)))
    least, most = one.min_force, one.max_force
    if (one.force is None) != (one.tolerance is None) or bool(one.force) == bool(least or most):
        raise InputError(
            'Give window.force with window.tolerance, such as "5%"; or else window.min_force, '
            "window.max_force or both."
        )
    if one.force:
        room = _tolerance(one.tolerance, one.force)
        least, most = one.force - room, one.force + room
    if least and most:
        one.require(least < most, "{min_force} is not below {max_force}. Lower it.")
    if getattr(one, key) is not None:
        return [Scale.position(each.deflection, each.height) for each in (one, other)], least, most
    if least:
        raise InputError(
            'window.deflection is missing. Add it, in mm or as "75%", or window.height. Only '
            "window.max_force can stand alone."
        )
    return [], least, most


def _tolerance(given: object, force: float) -> float:
    """In N, to either side."""
    setting = f"window.tolerance = {shown(given)}"
    try:
        room = deviation(given, "force", force)
    except ValueError as error:
        raise InputError(f'{setting} {error} Or give a fraction: "5%".') from None
    if not 0.001 * force <= room < force:
        raise InputError(
            f"{setting} is {100 * room / force:.3g} % of window.force; keep it from 0.1 to under "
            '100 %. A bare number is in N: write a fraction as "5%".'
        )
    return room
