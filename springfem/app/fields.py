"""The fields of the form, read from the tables of the case file, and the text in them."""

import inspect
import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Literal, get_args, get_origin

from springfem.case.tolerance_bands import OUTSIDE_SPRING
from springfem.core.amounts import System, in_system
from springfem.core.data import Keys
from springfem.core.errors import revised
from springfem.core.messages import Reader
from springfem.core.toml_file import read_value
from springfem.core.units import to_number
from springfem.inputs.bundle import TABLES
from springfem.inputs.schema import CaseTable, kind_of, parts_of, plain_word
from springfem.report.inputs import key_unit, key_words
from springfem.springs import families, family_named

Shape = Literal["one", "text", "choice", "name", "file", "list", "tables"]
_BARE_NUMBER = re.compile(r"[±+-]*[\d.,][\d.,/ ]*(?:[eE][+-]?\d+)?")
_PLAIN_TABLES = ("spring", "load", "material")  # whose fields' labels need no title
_DIGITS = 7  # shown; the draft keeps every digit that it was given


@dataclass(frozen=True)
class FormField:
    """One key of the case file. Its values are as that file has them: bare numbers are mm."""

    key: str  # as `table.key`
    words: str
    shape: Shape = "one"
    kind: str = ""  # of quantity
    own_unit: str = ""  # of a bare number in the case file
    choices: tuple[str, ...] = ()
    explanation: str = ""

    def unit(self, system: System) -> str:
        return in_system(0, self.own_unit, system)[1]

    def value(self, text: str, system: System) -> object:
        """What the case file would hold for this text. None leaves the key out."""
        if not (text := text.strip()):
            return None
        if self.shape == "tables":
            rows = [f"{{{line}}}" for line in text.splitlines() if line.strip()]
            return read_value(f"[{', '.join(rows)}]")
        if self.shape not in ("one", "list"):
            return text
        if not self.kind and text.startswith("["):
            return read_value(text)
        if self.shape == "list" or text.startswith("["):
            # A comma without a space is a decimal comma, unless it is the only mark in brackets.
            as_in_file = text.startswith("[") and ";" not in text
            items = re.split("," if as_in_file else r";|,\s", text.strip("[]"))
            return [self._one(item.strip(), system) for item in items if item.strip()]
        return self._one(text, system)

    def _one(self, text: str, system: System) -> object:
        if not _BARE_NUMBER.fullmatch(text):
            return text
        if (unit := self.unit(system)) != self.own_unit:
            return f"{text} {unit}"
        return number if isinstance(number := read_value(text), int | float) else text

    def text(self, value: object, system: System) -> str:
        """The reverse of `value`. What is no quantity of its kind is shown as it was given."""
        if value is None:
            return ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list | tuple):
            if self.shape == "tables":
                return "\n".join(_as_toml(row).removeprefix("{").removesuffix("}") for row in value)
            if not self.kind:
                return _as_toml(value)
            items = "; ".join(self.text(each, system) for each in value)
            return items if self.shape == "list" else f"[{items}]"
        if self.shape == "choice":
            truth = {"true": "yes", "false": "no"}
            return truth.get(word := plain_word(str(value)), word.replace("_", " "))
        with suppress(ValueError):
            if self.own_unit or (self.shape == "one" and not isinstance(value, str)):
                number = to_number(value, self.kind or "number")
                return f"{in_system(number, self.own_unit, system)[0]:.{_DIGITS}g}"
        return str(value)

    def worded(self, message: str, system: System, fields: Iterable["FormField"] = ()) -> str:
        """An error about this field. Its advice is for a case file, where a bare number is mm."""
        if (unit := self.unit(system)) != self.own_unit:
            spelt = "inches" if unit == "in" else unit
            message = revised(message, lambda name, text: spelt if name == "bare_unit" else text)
        return with_labels(message, fields, system)


def with_labels(message: str, fields: Iterable[FormField], system: System = "mm") -> str:
    """An error in the form's units, with its labels in place of the case file's keys."""
    labels = {}
    for field in fields:
        title = field.key.partition(".")[0]
        lead = "" if title in _PLAIN_TABLES else f"{title.replace('_', ' ')}: "
        labels[field.key] = f"“{lead}{field.words}”"
    return Reader(system, labels.get, types_in_system=True).say(message)


def _as_toml(value: object) -> str:
    """On one line, which tomli_w cannot write."""
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{key} = {_as_toml(each)}' for key, each in value.items())}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_as_toml, value))}]"
    return json.dumps(value, default=str, ensure_ascii=False)


def tables_of(spring_type: str) -> dict[str, type[CaseTable]]:
    """Those that this family takes: the spring and its load first."""
    family = family_named(spring_type)
    reserved = {key for each in families().values() for key in each.own_keys}
    tables = {"spring": family.table, "load": TABLES["load"]} | TABLES
    return {t: table for t, table in tables.items() if t in family.own_keys or t not in reserved}


def form_fields(given: Keys) -> dict[str, list[FormField]]:
    """By table. A key that is given has a field even if unknown, so that one can remove it."""
    family = family_named(given["spring"]["type"])
    found = {}
    for title, table in tables_of(given["spring"]["type"]).items():
        refused = {key for key in table.family_keys if f"{title}.{key}" not in family.own_keys}
        keys = [key for key in table.model_fields if key != "type" and key not in refused]
        keys.sort(key=lambda key: key != table.named_by)
        found[title] = [_field(title, table, key) for key in keys]
        if table.model_config.get("extra") == "allow":
            found[title] += _scattering(title, family.table)
    known = {"spring.type", *(field.key for fields in found.values() for field in fields)}
    for title, keys in given.items():
        for key in keys if title in ("spring", *TABLES) else ():
            if f"{title}.{key}" not in known:
                found.setdefault(title, []).append(FormField(f"{title}.{key}", key))
    return found


def _scattering(title: str, spring: type[CaseTable]) -> list[FormField]:
    """A field for the tolerance of each value that may scatter."""
    own = [_field(title, spring, key) for key in spring.model_fields]
    own = [each for each in own if each.kind in ("length", "angle")]
    own += [_field(title, TABLES[home], key) for key, (home, _) in OUTSIDE_SPRING.items()]
    how = "The deviation each way, as 0.05 or 3%, or the lower and the upper one: [-0.1; 0.05]."
    return [FormField(f.key, f"{f.words} ±", "one", f.kind, f.own_unit, (), how) for f in own]


def _field(title: str, table: type[CaseTable], key: str) -> FormField:
    types = list(parts_of(table.model_fields[key].annotation))
    origins = {get_origin(each) for each in types}
    choices = [word for each in types if get_origin(each) is Literal for word in get_args(each)]
    choices = [word.replace("_", " ") for word in choices]
    if bool in types:
        choices += ["yes", "no"]
    explanation = _explanations(table).get(key, "")
    shape: Shape = "one"
    if key == table.named_by and table.names():
        shape, choices = "name", table.names()
    elif key in getattr(table, "file_keys", ()):
        shape = "file"
    elif dict in origins:
        shape, explanation = "tables", "A line each, in mm, as: parallel = 2, series = 3"
    elif origins & {tuple, list}:
        shape, explanation = "list", explanation or "Several values are parted by semicolons."
    elif choices and not {int, float} & set(types):
        shape = "choice"
    elif str in types and not {int, float} & set(types):
        shape = "text"
    words, kind = key_words(key), kind_of(table.model_fields[key])
    unit = key_unit(key, table)
    return FormField(f"{title}.{key}", words, shape, kind, unit, tuple(choices), explanation)


@cache
def _explanations(table: type[CaseTable]) -> dict[str, str]:
    """By key, from the Parameters of the table's docstring."""
    entries = re.findall(r"^([\w, ]+) : .*\n((?: +.*\n)+)", inspect.getdoc(table) or "", re.M)
    return {key: " ".join(words.split()) for keys, words in entries for key in keys.split(", ")}
