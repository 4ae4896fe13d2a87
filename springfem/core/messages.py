"""Sentences that are made from values when they are shown, in the reader's units and terms.

A wording is a template. `{gap_mm:.4g}` is a value, shown with the unit that its name ends in.
`{gap_mm!n:g}` leaves the unit out, and `{gap_mm!b:g}` is a bare number for the reader to type.
`{clause!c}` starts with a capital. Text that is a value stays as it is, unless it is a `Message`
or its name ends in `key` or `text`. `load.points` and `[preset]` name a key and a table of the
case file, which a page puts into words; `<for the terminal|for a page>` says it in two ways.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Self

from springfem.core.amounts import System, amount, unit_of

Value = float | str | None

_KEY = re.compile(r'(?<![\w./\\"])[a-z_]+\.[a-z_]\w+|\[[a-z_]+\]')
_MARKUP = re.compile(
    r"\{(?P<name>\w+)(?:!(?P<form>[nbc]))?(?::(?P<spec>\+?,?(?:\.\d\d?)?[fg%]?))?\}"
    rf"|<(?P<typed>[^<|>]*)\|(?P<spoken>[^<|>]*)>|{_KEY.pattern}"
)


class Message(str):
    """As text it is in mm, N and MPa, with the case file's keys. A `Reader` makes it afresh."""

    wording: str
    values: Mapping[str, Value]

    def __new__(cls, wording: str, /, **values: object) -> Self:
        plain: dict[str, Any] = {
            name: value.item() if hasattr(value, "item") else value  # NumPy's numbers
            for name, value in values.items()
        }
        message = super().__new__(cls, Reader().filled(wording, plain))
        vars(message).update(wording=wording, values=MappingProxyType(plain))
        return message

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A message cannot be changed.")

    def __reduce__(self) -> tuple[object, ...]:
        return Message.from_dict, (self.to_dict(),)

    def to_dict(self) -> dict[str, object]:
        def stored(value: Value) -> object:
            if isinstance(value, Message):
                return value.to_dict()
            return None if isinstance(value, float) and not math.isfinite(value) else value

        return {"wording": self.wording, "values": {k: stored(v) for k, v in self.values.items()}}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        values = data["values"].items()
        nested = {name: cls.from_dict(each) for name, each in values if isinstance(each, dict)}
        return cls(data["wording"], **data["values"] | nested)


def joined(parts: Iterable[str], separator: str = " ") -> Message:
    """Of our own texts, less the empty ones."""
    values = {f"part_{number}_text": part for number, part in enumerate(filter(None, parts), 1)}
    return Message(separator.join(f"{{{name}}}" for name in values), **values)


def keys_in(text: str) -> list[str]:
    """The keys and tables that it names, in their order."""
    return _KEY.findall(text)


def sentence_case(words: str) -> str:
    """Unlike `str.capitalize`, this leaves the capitals of a unit alone."""
    return words[:1].upper() + words[1:]


@dataclass(frozen=True)
class Reader:
    """`words` has those for a key or table, or None, if the reader has not seen the case file."""

    system: System = "mm"
    words: Callable[[str], str | None] | None = None
    digits: int = 4  # of a converted amount
    types_in_system: bool = False  # whether a bare number is in `system`, as in a form

    def say(self, text: str, lead: str = "") -> str:
        """`lead` is what stands before it, and comes back with it."""
        if isinstance(text, Message):
            return self.filled(text.wording, text.values, lead)
        return self._expanded(_KEY, text, {}, lead)

    def filled(self, wording: str, values: Mapping[str, Value], lead: str = "") -> str:
        return self._expanded(_MARKUP, wording, values, lead)

    def _expanded(
        self, markup: re.Pattern[str], wording: str, values: Mapping[str, Value], said: str
    ) -> str:
        end = 0
        for found in markup.finditer(wording):
            said, end, parts = said + wording[end : found.start()], found.end(), found.groupdict()
            if name := parts.get("name"):
                said = self._with_value(said, name, values[name], found["form"], found["spec"])
            elif parts.get("typed") is not None:
                said = self.filled(found["spoken" if self.words else "typed"], values, said)
            elif words := self.words and self.words(found[0]):
                said += sentence_case(words) if not said or said.endswith(". ") else words
            else:
                said += found[0]
        return said + wording[end:]

    def _with_value(self, said: str, name: str, value: Value, form: str | None, spec: str) -> str:
        if not isinstance(value, str):
            return said + self._number(math.nan if value is None else value, name, form, spec or "")
        is_ours = isinstance(value, Message) or name.endswith(("key", "text"))
        whole = self.say(value, said) if is_ours else said + value
        return said + sentence_case(whole[len(said) :]) if form == "c" else whole

    def _number(self, value: float, name: str, form: str | None, spec: str) -> str:
        unit = unit_of(name)
        if form == "b" and not (self.types_in_system and self.system != "mm"):
            return format(value, spec)
        text = f"{value:{spec}} {unit}".rstrip()
        if unit and self.system != "mm":
            text = amount(value, unit, self.system, self.digits)
        return text.partition(" ")[0] if form == "n" else text
