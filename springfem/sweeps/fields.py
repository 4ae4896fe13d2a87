"""What a sweep needs to know of a dotted key such as `spring.thickness`, in any family."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

from pydantic import BeforeValidator, TypeAdapter, ValidationError

from springfem.core.data import Keys
from springfem.core.errors import InputError, shown, suggestion
from springfem.inputs.bundle import TABLES
from springfem.inputs.points import OR_PERCENTAGE, as_percentage, percentage
from springfem.inputs.schema import WHOLE, InputTable, parts_of, plain_word
from springfem.springs import families, family_named


@dataclass(frozen=True)
class Key:
    """`name` is `table.key`, or a table that a word can stand for, as in `material`."""

    name: str
    kind: type[InputTable]

    @cached_property
    def _annotation(self) -> Any:
        field = self.kind.model_fields.get(self.name.partition(".")[2])
        return Annotated[(field.annotation, None, *field.metadata)] if field else object

    @cached_property
    def _adapter(self) -> TypeAdapter[object]:
        return TypeAdapter(self._annotation)

    @cached_property
    def _parts(self) -> list[object]:
        return list(parts_of(self._annotation, with_items=False))

    @property
    def is_whole(self) -> bool:
        return WHOLE in self._parts

    @cached_property
    def is_number(self) -> bool:
        return float in self._parts or int in self._parts

    @property
    def is_text(self) -> bool:
        return str in self._parts or "." not in self.name

    def spans(self, ends: Iterable[object]) -> bool:
        """Whether it takes the numbers between these values."""
        untyped = self._annotation is object and all(type(end) in (int, float) for end in ends)
        return self.is_number or untyped

    @cached_property
    def _reader(self) -> Any:
        readers = [part.func for part in self._parts if isinstance(part, BeforeValidator)]
        return readers[0] if readers else lambda value: value

    def read(self, value: object) -> Any:
        """The value in our units and spelling, or a ValueError. Its limits are not checked."""
        if (number := self.percentage(value)) is not None:
            return as_percentage(number)
        return self._reader(value)

    def percentage(self, value: object) -> float | None:
        """The number in "75%", if the key takes that as a fraction of the travel."""
        return percentage(value) if OR_PERCENTAGE in self._parts else None

    def allows(self, value: object) -> bool:
        try:
            self._adapter.validate_python(value)
        except ValidationError:
            return False
        return True


def known_keys(base: Keys, any_family: bool = False) -> dict[str, Key]:
    """Every key that a sweep of these tables may vary."""
    spring = base.get("spring")
    given = spring.get("type") if isinstance(spring, Mapping) else None
    chosen = families().values() if any_family or given is None else [family_named(given)]
    kinds = [*(("spring", family.table) for family in chosen), *TABLES.items()]
    names = [(f"{title}.{key}", kind) for title, kind in kinds for key in kind.model_fields]
    names += [(title, kind) for title, kind in kinds if title.endswith("material")]
    for title, kind in kinds:
        if kind.model_config.get("extra") == "allow":  # it takes the names of other tables' keys
            names += [(f"{title}.{key}", kind) for _, other in kinds for key in other.model_fields]
    return {name: Key(name, kind) for name, kind in names}


def find_key(text: str, known: Mapping[str, Key]) -> Key | None:
    """By its dotted name, or by its own name: then the spring's comes before any other."""
    name = ".".join(map(plain_word, text.split(".")))
    if name in known:
        return known[name]
    matches = (key for each, key in known.items() if each.partition(".")[2] == name)
    return None if name in ("", "name") else next(matches, None)


def require_key(text: object, known: Mapping[str, Key], where: str) -> Key:
    key = find_key(str(text), known)
    if key is None:
        raise InputError(
            f"{shown(text)} in {where} is not a key of this case. {suggestion(str(text), known)}"
        )
    return key
