"""The [[window]] tables of a case or a need: the force that is wanted at a point or over a span."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple

from springfem.core.data import Keys
from springfem.core.errors import InputError, bad_input, reason, shown
from springfem.inputs.points import Deflection
from springfem.inputs.schema import WORD, Force, InputTable, Length, plain_keys
from springfem.inputs.tolerances import deviation

Direction = Literal["loading", "return", "both"]
_MOST_WINDOWS = 20


class ForceWindow(NamedTuple):
    """In mm and N, of the whole spring or stack."""

    key: Literal["deflection", "height"]
    ends: tuple[float | str, ...]  # as stated, both alike at a point; none for the whole stroke
    min_force: float | None
    max_force: float | None
    stroke: Direction = "loading"

    @property
    def unloading(self) -> tuple[bool, ...]:
        """For each stroke on which it holds, whether that is the return."""
        return {"loading": (False,), "return": (True,), "both": (False, True)}[self.stroke]

    def to_dict(self) -> Keys:
        """As a table of a case file."""
        ends = list(dict.fromkeys(self.ends))
        keys: Keys = {self.key: ends if len(ends) > 1 else next(iter(ends), None)}
        keys |= {"min_force": self.min_force, "max_force": self.max_force, "stroke": self.stroke}
        return {key: value for key, value in keys.items() if value is not None}


class WindowKeys(InputTable):
    """At one end of its span."""

    table_name = "window"

    deflection: Deflection | None = None
    height: Length | None = None
    force: Force | None = None
    tolerance: object = None
    min_force: Force | None = None
    max_force: Force | None = None
    stroke: Annotated[Direction, WORD] = "loading"


def ends(key: str, value: Any) -> tuple[Any, Any]:
    """Of a range; a single value is both."""
    if not isinstance(value, list | tuple):
        return value, value
    if len(value) not in (1, 2):
        raise InputError(f"{key} = {shown(value)} is no range. Give one value, or two: [2, 4].")
    return value[0], value[-1]


def force_windows(given: object) -> tuple[ForceWindow, ...]:
    """From one table or a list of them. None gives none."""
    tables = [] if given is None else [given] if isinstance(given, Mapping) else given
    if not isinstance(tables, list | tuple) or not all(isinstance(x, Mapping) for x in tables):
        raise InputError(
            f"window = {shown(given)} must be a table. Write [[window]] above its keys."
        )
    if len(tables) > _MOST_WINDOWS:
        raise InputError(f"There are {len(tables)} windows. Keep to {_MOST_WINDOWS}.")
    found = []
    for index, table in enumerate(tables):
        try:
            found.append(_window(plain_keys(table, "window")))
        except InputError as error:
            raise bad_input("In window {k}: {text}", k=index + 1, text=reason(error)) from None
    return tuple(found)


def _window(keys: Keys) -> ForceWindow:
    key: Literal["deflection", "height"] = "deflection" if keys.get("height") is None else "height"
    if key == "height" and keys.get("deflection") is not None:
        raise InputError("window.deflection and window.height are both given. Keep one.")
    one, other = (WindowKeys(**keys | {key: each}) for each in ends(f"window.{key}", keys.get(key)))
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
        return ForceWindow(key, (getattr(one, key), getattr(other, key)), least, most, one.stroke)
    if least:
        raise InputError(
            'window.deflection is missing. Add it, in mm or as "75%", or window.height. Only '
            "window.max_force can stand alone."
        )
    return ForceWindow(key, (), least, most, one.stroke)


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
