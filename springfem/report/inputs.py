"""A case's tables in words, with their units."""

from pathlib import PurePath
from typing import Any

from springfem.case import Case
from springfem.core.units import System, display
from springfem.inputs.schema import InputTable, kind_of
from springfem.report.summary import Row, sentence_case

_SUFFIXES = {"length": "mm", "force": "N", "stress": "MPa", "mass": "kg", "energy": "J"}
_UNITS = {"angle": "deg", "temperature": "°C", "density": "kg/m³", "frequency": "Hz", "time": "h"}
_WORDS = {
    "youngs_modulus": "Young's modulus",
    "poisson_ratio": "Poisson's ratio",
    "modulus_coefficient": "modulus coefficient (1/K)",
    "thermal_expansion": "thermal expansion (1/K)",
}


def input_rows(case: Case, system: System = "mm") -> dict[str, list[Row]]:
    """Each table under its title, as rows of words and value, with the defaults filled in."""
    found = {}
    for title, keys in case.to_dict().items():
        if not isinstance(keys, dict):
            continue
        tables = case.inputs.value(title), case.spring, case.material  # whose keys others borrow
        own = {title: {key: value for key, value in keys.items() if key != "sets"}}
        own |= {f"set {k}": each for k, each in enumerate(keys.get("sets", ()), 1)}
        for name, values in own.items():
            rows = [_row(tables, key, value, system) for key, value in values.items()]
            found[sentence_case(name.replace("_", " "))] = rows
    return found


def key_label(key: str, table: type[InputTable]) -> str:
    """A key of that table in words, with the unit of a bare number."""
    unit = _unit(kind_of(table.model_fields[key]) if key in table.model_fields else "", "mm")[0]
    return _WORDS.get(key, key.replace("_", " ")) + f" ({unit})" * bool(unit)


def _unit(kind: str, system: System) -> tuple[str, float]:
    if kind in _SUFFIXES:
        return display(f"_{_SUFFIXES[kind]}", system)[1:]
    return _UNITS.get(kind, ""), 1.0


def _row(tables: tuple[InputTable, ...], key: str, value: Any, system: System) -> Row:
    fields = (type(table).model_fields.get(key) for table in tables)
    field = next(filter(None, fields), None)
    unit, factor = _unit(kind_of(field) if field else "", system)
    if key == "stress_strain":
        unit, factor = _unit("stress", system)
        points = (f"{_cell(stress, factor)} at {strain:g}" for strain, stress in value)
        return [f"stress ({unit}) at strain", "; ".join(points)]
    values = value if isinstance(value, list) else [value]
    if key in getattr(tables[1], "file_keys", ()):  # its folder is no business of a reader's
        values = [PurePath(value).name]
    text = ", ".join(_cell(each, factor) for each in values)
    has_own_unit = any(isinstance(each, str) for each in values)
    return [
        _WORDS.get(key, key.replace("_", " ")),
        text if has_own_unit else f"{text} {unit}".strip(),
    ]


def _cell(value: Any, factor: float) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        number = float(f"{value * factor:.6g}") if factor != 1 else value
        return f"{number:,.10g}" if abs(number) >= 1e4 else f"{number:.7g}"
    return str(value) if "." in str(value) else str(value).replace("_", " ")
