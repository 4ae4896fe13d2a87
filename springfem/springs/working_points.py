"""The one place where a height or a percentage of the travel becomes a deflection.

A family keeps its points as `stated`, so that they follow a change of the spring. Its `inputs` and
`load` have only deflections and forces. Values may be arrays of designs.
"""

from typing import TYPE_CHECKING, Any

from springfem.core.errors import require
from springfem.inputs.points import POINT_KEYS, percentage, setting, stated_keys
from springfem.springs.limits import ROUND_OFF

if TYPE_CHECKING:
    from springfem.springs.family import Family

_LEAST = 1e-6  # of the travel: a height that is nearer to the free height is no load


def deflections(family: "Family[Any]") -> dict[str, Any]:
    """The changes, by `table.key`, that turn this family's stated points into deflections."""
    changes: dict[str, Any] = {}
    for title, (deflection, height, _) in POINT_KEYS.items():
        key, height_key = f"{title}.{deflection}", f"{title}.{height}"
        if (percent := percentage(family.inputs.value(key))) is not None:
            changes[key] = percent / 100 * family.rules.nominal_travel
        elif (loaded := family.inputs.value(height_key)) is not None:
            changes |= {key: deflection_at_height(family, loaded), height_key: None}
    if (percent := percentage(family.load.installed_deflection)) is not None:
        at_plate = family.varied(
            {"load.at": None, "load.installed_deflection": None}
        ).rules.nominal_travel
        changes["load.installed_deflection"] = percent / 100 * at_plate
    return changes


def _heights(family: "Family[Any]") -> tuple[Any, Any]:
    """Free and solid, at the load's temperature."""
    return family.rules.height * family.growth, family.rules.solid_height * family.growth


def deflection_at_height(family: "Family[Any]", height: Any) -> Any:
    """Between plates this is the free height less `height`. Supports inside the edges move less."""
    free, solid = _heights(family)
    fraction = (free - height) / (free - solid + 1e-300)  # a flat washer is refused later
    fraction = fraction * (abs(fraction) > ROUND_OFF)
    return fraction * family.solid_deflection() * family.series


def check_points(family: "Family[Any]") -> None:
    """Refuse a height or a percentage in the user's own terms, before its deflection is checked."""
    points = {}
    for title, (deflection, height, _) in POINT_KEYS.items():
        table, at = family.stated.value(title), family.inputs.value(f"{title}.{deflection}")
        for key in stated_keys(table) if at is not None else ():
            points[title] = table, key, at
            if key == height or isinstance(getattr(table, key), str):
                _check_point(family, table, key, at)
    if len(points) < 2 or family.has_own_stroke:
        return
    (load, load_key, top), (service, key, preload) = points.values()
    require(
        preload < top * (1 - ROUND_OFF),
        lambda: (
            f"{setting(service, key)}{_resolved(service, key, preload)} is not below the load's "
            f"deflection ({top:.4g} mm{_origin(load, load_key)}). "
            f"{'Raise' if key.endswith('height') else 'Lower'} it: [load] is the upper working "
            "point."
        ),
    )


def _is_plain(table: Any, key: str) -> bool:
    return key.endswith("deflection") and not isinstance(getattr(table, key), str)


def _resolved(table: Any, key: str, deflection: float) -> str:
    return "" if _is_plain(table, key) else f", a deflection of {deflection:.4g} mm,"


def _origin(table: Any, key: str) -> str:
    return "" if _is_plain(table, key) else f", from {setting(table, key)}"


def _check_point(family: "Family[Any]", table: Any, key: str, deflection: Any) -> None:
    travel, longest = family.rules.nominal_travel, family.longest_deflection() * family.series
    require(
        travel > 0,
        lambda: (
            f"{setting(table, key)} has no meaning here: this load does not press the spring "
            f"towards {family.solid_name}. Give a deflection in mm, or a force."
        ),
    )
    if key.endswith("height"):
        _check_height(family, table, key, longest)
        return
    require(
        deflection <= longest * (1 + ROUND_OFF),
        lambda: (
            f"{setting(table, key)} is past the most that this spring can be pressed on "
            f"{family.support}: {100 * longest / travel:.4g}% of its travel of {travel:.6g} mm. "
            "Lower it."
        ),
    )


def _check_height(family: "Family[Any]", table: Any, key: str, longest: Any) -> None:
    height, (free, solid) = getattr(table, key), _heights(family)
    is_load = table.table_name == "load"

    def of_whole(value: float) -> str:
        warm = f" at {family.load.temperature:g} °C" * (family.spring is not family.drawn)
        whole = " for the whole stack" * bool(family.rules.pieces > 1)
        return f"({value:.6g} mm{whole}{warm})"

    require(
        free - height >= (_LEAST if is_load else -ROUND_OFF) * (free - solid),
        lambda: (
            f"{setting(table, key)} is {'not under' if is_load else 'over'} the free height "
            f"{of_whole(free)}. It is the overall height under load: lower it."
        ),
    )
    past_flat = ", or give a deflection to go past it" * (family.support == "lines")
    require(
        height >= solid - ROUND_OFF * (free - solid),
        lambda: (
            f"{setting(table, key)} is under the solid height {of_whole(solid)}. It is the overall "
            f"height under load: raise it{past_flat}."
        ),
    )
    lowest = free - (free - solid) * longest / (family.solid_deflection() * family.series)
    require(
        height >= lowest - ROUND_OFF * (free - solid),
        lambda: (
            f"{setting(table, key)} is too near to solid. Raise it to the least height that can be "
            f"solved {of_whole(lowest)}."
        ),
    )
