"""The one place where a height or a percentage of the travel becomes a deflection.

A family keeps its points as `stated`, so that they follow a change of the spring. Its `inputs` and
`load` have only deflections and forces. Values may be arrays of designs.
"""

from typing import TYPE_CHECKING

import numpy as np

from analytic.arrays import Flags, Values
from springfem.core.errors import require
from springfem.core.messages import Message
from springfem.inputs.points import POINT_KEYS, percentage, setting, stated_keys
from springfem.inputs.schema import InputTable
from springfem.springs.limits import ROUND_OFF

if TYPE_CHECKING:
    from springfem.springs.family import Family

_LEAST = 1e-6  # of the travel: a height that is nearer to the free height is no load


def deflections(family: "Family") -> dict[str, Values | None]:
    """The changes, by `table.key`, that turn this family's stated points into deflections."""
    changes: dict[str, Values | None] = {}
    for title, (deflection, height, _) in POINT_KEYS.items():
        key, height_key = f"{title}.{deflection}", f"{title}.{height}"
        if (percent := percentage(family.inputs.value(key))) is not None:
            changes[key] = percent / 100 * family.envelope.travel
        elif (loaded := family.inputs.value(height_key)) is not None:
            changes |= {key: deflection_at_height(family, loaded), height_key: None}
    if (percent := percentage(family.load.installed_deflection)) is not None:
        at_plate = family.varied({"load.at": None, "load.installed_deflection": None})
        changes["load.installed_deflection"] = percent / 100 * at_plate.envelope.travel
    return changes


def _heights(family: "Family") -> tuple[Values, Values]:
    """Free and solid, at the load's temperature; in a housing, at that of assembly."""
    envelope, growth = family.envelope, 1.0 if family.inputs.housing else family.inputs.growth
    return envelope.height * growth, envelope.solid_height * growth


def deflection_at_height(family: "Family", height: Values) -> Values:
    """Between plates this is the free height less `height`. Supports inside the edges move less."""
    free, solid = _heights(family)
    fraction = (free - height) / (free - solid + 1e-300)  # a flat washer is refused later
    return (
        np.where(np.abs(fraction) > ROUND_OFF, fraction, 0.0)[()]
        * family.solid_deflection()
        * family.series
    )


def when_warm(family: "Family") -> str:
    """What a message adds to a length that has grown with the temperature."""
    is_warm = family.spring is not family.drawn and not family.inputs.housing
    return Message(" at {at_C:g}", at_C=family.load.temperature) if is_warm else ""


def check_points(family: "Family") -> None:
    """Refuse a height or a percentage in the user's own terms, before its deflection is checked."""
    points = {}
    for title, (deflection, *_) in POINT_KEYS.items():
        table, at = family.stated.value(title), family.inputs.value(f"{title}.{deflection}")
        for key in stated_keys(table) if at is not None else ():
            points[title] = table, key, at
            if not _is_plain(table, key):
                _check_point(family, table, key, at)
    if len(points) < 2 or not family.duty.on_curve:
        return
    (load, load_key, top), (service, key, preload) = points.values()

    def not_below() -> Message:
        resolved = "" if _is_plain(service, key) else ", a deflection of {preload_mm:.4g},"
        origin = "" if _is_plain(load, load_key) else ", from {load_text}"
        return Message(
            f"{{preload_text}}{resolved} is not below the load's deflection "
            f"({{top_mm:.4g}}{origin}). "
            "{way} it: [load] is the upper working point.",
            preload_text=setting(service, key),
            preload_mm=preload,
            top_mm=top,
            load_text=setting(load, load_key),
            way="Raise" if key.endswith("height") else "Lower",
        )

    require(preload < top * (1 - ROUND_OFF), not_below)


def _is_plain(table: InputTable, key: str) -> bool:
    return key.endswith("deflection") and not isinstance(getattr(table, key), str)


def _check_point(family: "Family", table: InputTable, key: str, deflection: Values) -> None:
    travel, longest = family.envelope.travel, family.longest_deflection() * family.series

    def refuse_unless(valid: Flags, wording: str, **values: object) -> None:
        require(valid, lambda: Message("{text} " + wording, text=setting(table, key), **values))

    def keep_height(valid: Flags, fault: str, bound: Values, way_out: str) -> None:
        def message() -> Message:
            whole = " for the whole stack" if family.envelope.pieces > 1 else ""
            wording = f"{{text}} {fault} ({{bound_mm:.6g}}{whole}{{warm}}).{way_out}"
            return Message(
                wording, text=setting(table, key), bound_mm=bound, warm=when_warm(family)
            )

        require(valid, message)

    refuse_unless(
        travel > 0,
        "has no meaning here: this load does not press the spring towards {solid}. Give a "
        "deflection in mm, or a force.",
        solid=family.supports.solid_name,
    )
    if not key.endswith("height"):
        refuse_unless(
            deflection <= longest * (1 + ROUND_OFF),
            "is past the most that this spring can be pressed on {support}: {percent:.4g}% of its "
            "travel of {travel_mm:.6g}. Lower it.",
            support=family.support,
            percent=100 * longest / travel,
            travel_mm=travel,
        )
        return
    height, (free, solid) = getattr(table, key), _heights(family)
    overall = " It is the overall height under load:"
    least, side = (_LEAST, "not under") if table.table_name == "load" else (-ROUND_OFF, "over")
    is_loaded = free - height >= least * (free - solid)
    keep_height(is_loaded, f"is {side} the free height", free, f"{overall} lower it.")
    slack = ROUND_OFF * (free - solid)
    past_flat = ", or give a deflection to go past it" if family.support == "lines" else ""
    way_out = f"{overall} raise it{past_flat}."
    keep_height(height >= solid - slack, "is under the solid height", solid, way_out)
    lowest = free - (free - solid) * longest / (family.solid_deflection() * family.series)
    fault = "is too near to solid. Raise it to the least height that can be solved"
    keep_height(height >= lowest - slack, fault, lowest, "")
