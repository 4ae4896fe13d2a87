"""A case's tables in words, with their units."""

from pathlib import PurePath
from typing import Any, NamedTuple

from springfem.case import Case
from springfem.core.amounts import System, in_system
from springfem.core.messages import sentence_case
from springfem.inputs.schema import InputTable, kind_of
from springfem.inputs.window import WindowKeys
from springfem.report.summary import Row

_UNITS = {"length": "mm", "force": "N", "stress": "MPa", "mass": "kg", "energy": "J"}
_UNITS |= {"angle": "deg", "temperature": "°C", "density": "kg/m³", "frequency": "Hz", "time": "h"}
_UNITS |= {"stiffness": "N/mm", "speed": "m/s", "torque": "N m", "change with temperature": "1/K"}
_WORDS = {
    "youngs_modulus": "Young's modulus",
    "poisson_ratio": "Poisson's ratio",
}
_ROW_WORDS = {  # of keys that say too little away from the manual
    "load.points": "points computed",
    "load.at": "loaded at",
    "load.unload": "with unloading",
    "load.wear": "lining wear",
    "stack.parallel": "in parallel",
    "stack.series": "in series",
    "service.cycles": "cycles required",
    "tolerances.fixed": "held fixed",
    "tolerances.seed": "random seed",
    "tolerances.min_share": "fraction of parts required",
    "preset.to": "pressed to",
    "preset.dimensions": "dimensions given as",
}


class InputRow(NamedTuple):
    """One input, in the reader's units."""

    words: str
    text: str
    unit: str = ""
    number: float | None = None  # if it is a single one


def input_rows(case: Case, system: System = "mm") -> dict[str, list[Row]]:
    """Each table under its title, as rows of words and value."""
    return {
        title: [[each.words, f"{each.text} {each.unit}".strip()] for each in entries]
        for title, entries in input_entries(case, system).items()
    }


def input_entries(case: Case, system: System) -> dict[str, list[InputRow]]:
    """Each table under its title, with the defaults filled in."""
    found = {}
    for title, keys in case.to_dict().items():
        if not isinstance(keys, dict):
            continue
        tables = tuple(map(type, (case.inputs.value(title), case.spring, case.material)))
        own = {title: {key: value for key, value in keys.items() if key != "sets"}}
        if title == "stack" and own[title] == {"parallel": 1, "series": 1}:
            own = {}
        own |= {f"set {k}": each for k, each in enumerate(keys.get("sets", ()), 1)}
        for name, values in own.items():
            entries = [_entry(title, tables, key, value, system) for key, value in values.items()]
            found[sentence_case(name.replace("_", " "))] = entries
    for number, window in enumerate(case.window, 1):
        keys = window.to_dict().items()
        found[f"Window {number}"] = [
            _entry("window", (WindowKeys,), *each, system) for each in keys
        ]
    return found


def key_words(key: str) -> str:
    return _WORDS.get(key, key.replace("_", " "))


def key_unit(key: str, *tables: type[InputTable]) -> str:
    """That of a bare number, by the first of these tables that has the key."""
    field = next(filter(None, (table.model_fields.get(key) for table in tables)), None)
    return _UNITS.get(kind_of(field), "") if field else ""


def _entry(
    title: str, tables: tuple[type[InputTable], ...], key: str, value: Any, system: System
) -> InputRow:
    if key == "stress_strain":
        points = (f"{_cell(stress, 'MPa', system)} at {strain:g}" for strain, stress in value)
        return InputRow(f"stress ({in_system(0, 'MPa', system)[1]}) at strain", "; ".join(points))
    unit = key_unit(key, *tables)
    values = value if isinstance(value, list) else [value]
    if any(key in getattr(each, "file_keys", ()) for each in tables):  # without its folder
        values = [PurePath(value).name]
    text = ", ".join(_cell(each, unit, system) for each in values)
    words = _ROW_WORDS.get(f"{title}.{key}", key_words(key))
    if any(isinstance(each, str) for each in values):  # which would have its own unit
        return InputRow(words, text)
    number = in_system(value, unit, system)[0] if type(value) in (int, float) else None
    return InputRow(words, text, in_system(0, unit, system)[1].removeprefix("1"), number)


def _cell(value: object, unit: str, system: System) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        number, shown = in_system(value, unit, system)
        number = float(f"{number:.6g}") if shown != unit else value
        return f"{number:,.10g}" if abs(number) >= 1e4 else f"{number:.7g}"
    return str(value) if "." in str(value) else str(value).replace("_", " ")
