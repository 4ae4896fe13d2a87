"""The base of every table of a case file: typed keys, units, and messages to act on."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Annotated, Any, ClassVar, Self, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PrivateAttr, ValidationError
from pydantic.fields import FieldInfo

from springfem.core.data import JsonObject, Keys
from springfem.core.errors import InputError, reason, require, shown, suggestion
from springfem.core.messages import Message, joined
from springfem.core.units import to_number

_LIMITS = {
    "greater_than": ("gt", "more than"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "less than"),
    "less_than_equal": ("le", "at most"),
}
_ENDINGS = {  # of a value's name in a message, by the kinds of quantity that inches change
    "length": "_mm", "force": "_N", "stress": "_MPa", "mass": "_kg", "energy": "_J",
    "temperature": "_C", "density": "_kg_per_m3", "stiffness": "_N_per_mm", "speed": "_m_per_s",
    "torque": "_Nm",
}  # fmt: skip
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}


def quantity(kind: str) -> BeforeValidator:
    """For `Annotated[float, ...]`: takes a bare number, or text with a unit of that kind."""
    return BeforeValidator(partial(to_number, kind=kind))


def plain_word(text: Any) -> Any:
    """A key or a choice as we spell it, whatever its letter case, spaces and hyphens."""
    return re.sub(r"[\s-]+", "_", text.strip().lower()) if isinstance(text, str) else text


def _whole(value: object) -> int:
    number = to_number(value, "number")
    if not number.is_integer():
        raise ValueError(f"is not a whole number. Use {int(number)} or {int(number) + 1}.")
    return int(number)


LENGTH = quantity("length")
WORD = BeforeValidator(plain_word)
WHOLE = BeforeValidator(_whole)
LONGEST_MM = 20_000
Length = Annotated[float, LENGTH, Field(gt=0, le=LONGEST_MM)]
Clearance = Annotated[float, LENGTH, Field(ge=0, le=LONGEST_MM)]  # a length that may be zero
Force = Annotated[float, quantity("force"), Field(gt=0, le=1e12)]
Stress = Annotated[float, quantity("stress"), Field(gt=0, le=1e12)]
Angle = Annotated[float, quantity("angle"), Field(gt=0, lt=90)]
Ratio = Annotated[float, quantity("number")]
PerKelvin = Annotated[float, quantity("change with temperature")]
Count = Annotated[int, WHOLE, Field(ge=1)]
Flag = Annotated[bool, BeforeValidator(lambda value: _TRUTH.get(plain_word(str(value)), value))]


class InputTable(BaseModel):
    """A frozen table. Building one raises InputError; rules between keys go in `check_rules`."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    table_name: ClassVar[str]
    hints: ClassVar[dict[str, str]] = {}  # for a key that is out of range, or not of this table
    _given: Keys = PrivateAttr()

    def __init__(self, /, **keys: Any) -> None:
        given = plain_keys(keys, self.table_name)
        given = {key: value for key, value in given.items() if value is not None}
        try:
            super().__init__(**self.complete(dict(given)))
        except ValidationError as error:
            raise InputError(self._explain(error, given)) from None
        self._given = given
        self.check_rules()

    @classmethod
    def unchecked(cls, keys: Keys) -> Self:
        """With only these keys, however many are missing."""
        table = cls.model_construct(**keys)
        table._given = keys
        return table

    @property
    def given(self) -> Keys:
        """The keys as the user wrote them."""
        return self._given

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.with_defaults() == other.with_defaults()

    def __hash__(self) -> int:
        return hash(repr(self.with_defaults()))

    @classmethod
    def complete(cls, keys: Keys) -> Keys:
        """The keys, with any that follow from a name."""
        return keys

    def check_rules(self) -> None:
        pass

    def stated(self, key: str) -> Message:
        """For a message, as in "spring.thickness 2 mm"."""
        name, value = self._value_name(key), getattr(self, key)
        return Message(f"{self.table_name}.{key} {{{name}:g}}", **{name: value})

    def message(self, wording: str, /, **values: object) -> Message:
        """One in whose wording a key of this table, such as {thickness}, is `stated`."""
        keys = [key for key in type(self).model_fields if f"{{{key}}}" in wording]
        return Message(wording, **{key: self.stated(key) for key in keys}, **values)

    def require(self, valid: object, wording: str, /, **values: object) -> None:
        """As `errors.require`, with such a `message`."""
        require(valid, lambda: self.message(wording, **values))

    def require_below(self, low: str, high: str) -> None:
        wording = f"{{{low}}} is not below {{{high}}}. Lower the one or raise the other."
        self.require(getattr(self, low) < getattr(self, high), wording)

    @classmethod
    def _value_name(cls, key: str) -> str:
        return "value" + _ENDINGS.get(kind_of(cls.model_fields[key]), "")

    def with_defaults(self) -> JsonObject:
        """Every key in use with its value, defaults too. Override for defaults that are derived."""
        return self.model_dump(mode="json", exclude_none=True)

    def lengths_times(self, factor: float) -> Self:
        values = {
            key: getattr(self, key)
            for key, field in type(self).model_fields.items()
            if LENGTH in (*field.metadata, *parts_of(field.annotation, with_items=False))
        }
        return self.model_copy(update={k: v * factor for k, v in values.items() if v is not None})

    @classmethod
    def _explain(cls, error: ValidationError, given: Keys) -> str:
        # A misspelt key is also a missing one, and the spelling is the cause.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        name, kind, context = str(first["loc"][0]), first["type"], first.get("ctx", {})
        key, hint = f"{cls.table_name}.{name}", cls.hints.get(name, "")
        if kind == "extra_forbidden":
            if (home := home_of(name)) not in (None, cls.table_name):
                return f"{key} is in the wrong table. It is {home}.{name}: put it under [{home}]."
            return f"{key} is not a known key. {hint or suggestion(name, cls.model_fields)}"
        if kind == "missing":
            return f"{key} is missing. Add it to [{cls.table_name}]."
        setting = Message("{key} = {typed}", key=key, typed=shown(given.get(name, first["input"])))
        if kind == "value_error":
            return joined([setting, reason(context["error"])])
        if kind in _LIMITS:
            bound, words = _LIMITS[kind]
            value = cls._value_name(name)
            advice = Message(f"Make it {words} {{{value}!b:g}}.", **{value: context[bound]})
            return joined([setting, "is out of range.", advice, hint])
        if kind == "literal_error":
            choices = re.findall(r"'(.*?)'", context["expected"])
            return f"{setting} is not known. {suggestion(str(first['input']), choices)}"
        if kind.startswith("bool"):
            return f"{setting} is neither true nor false. Write one of these."
        return f"{setting} is not allowed. {first['msg']}."


class CaseTable(InputTable):
    """One of a case's own tables."""

    family_keys: ClassVar[tuple[str, ...]] = ()  # refused unless among a family's `own_keys`
    named_by: ClassVar[str | None] = None  # a key that stands for others, as a material's name does

    @classmethod
    def names(cls) -> list[str]:
        """The values that `named_by` can have."""
        return []

    @classmethod
    def without_named(cls, keys: Keys) -> Keys:
        """The keys less those that would leave a new value of `named_by` without effect."""
        return keys


def home_of(key: str, base: type[CaseTable] = CaseTable) -> str | None:
    """The table of a case that a key belongs in."""
    homes = (
        table.table_name if key in table.model_fields else home_of(key, table)
        for table in base.__subclasses__()
    )
    return next(filter(None, homes), None)


def parts_of(annotation: object, with_items: bool = True) -> Iterator[object]:
    """It and the types, validators and bounds in it; `with_items`, those of a list's items too."""
    yield annotation
    if with_items or get_origin(annotation) not in (list, tuple, dict):
        for part in get_args(annotation):
            yield from parts_of(part, with_items)


def kind_of(field: FieldInfo) -> str:
    """The kind of quantity of a table's field, or of its items: "length" and so on, or else ""."""
    for part in (*field.metadata, *parts_of(field.annotation)):
        if kind := getattr(getattr(part, "func", None), "keywords", {}).get("kind"):
            return str(kind)
    return ""


def plain_keys(table: Mapping[str, object], title: str) -> Keys:
    """The table with its keys as we spell them."""
    plain: Keys = {}
    for key, value in table.items():
        if plain_word(key) in plain:
            raise InputError(f"{title}.{plain_word(key)} is given twice. Keep one.".lstrip("."))
        plain[plain_word(key)] = value
    return plain
