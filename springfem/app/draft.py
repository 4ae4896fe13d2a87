"""A case while it is being typed: its tables, unchecked, and the only files that it may name."""

import tomllib
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath
from typing import Any

import tomli_w

from springfem.app.fields import tables_of
from springfem.case import Case, build_case
from springfem.case.changes import as_table, changed, spring_table
from springfem.case.templates import case_template
from springfem.core.data import Keys
from springfem.core.errors import InputError, shown
from springfem.core.messages import keys_in
from springfem.core.toml_file import read_toml
from springfem.inputs.bundle import TABLES
from springfem.inputs.schema import plain_keys, plain_word
from springfem.inputs.window import force_windows
from springfem.springs import DEFAULT_TYPE, families, family_named

_CATALOGUE_LOAD = "75%"  # for a standard size, in place of the example's, which may not fit it
_DEEPEST = 8  # levels of tables and lists; a case has five at most


@dataclass(frozen=True)
class Draft:
    tables: Keys
    files: dict[str, Path] = field(default_factory=dict)  # by the name that the tables use

    @classmethod
    def new(cls, spring_type: str = DEFAULT_TYPE) -> "Draft":
        """The family's example, as `springfem new` prints it."""
        return cls(tomllib.loads(case_template(spring_type)))

    @classmethod
    def from_command_line(cls, path: Path) -> "Draft":
        """Who starts the app may name files on the machine."""
        files = {}

        def allow(_: str, name: object) -> object:
            files[str(name)] = path.parent.absolute() / str(name)
            return name

        return cls(_with_files(_read(path), allow), files)

    def opened(self, upload: Path) -> "Draft":
        """An uploaded case. Of a file that it names, only the name is kept, without its folder."""
        tables = _with_files(_read(upload), lambda _, name: PureWindowsPath(str(name)).name)
        return replace(self, tables=tables)

    @property
    def spring_type(self) -> str:
        return str(self.tables["spring"]["type"])

    def value(self, key: str) -> object:
        title, _, name = key.partition(".")
        return self.tables.get(title, {}).get(name) if name else self.tables.get(title)

    def with_value(self, key: str, value: object) -> "Draft":
        """As by `--set`: a force replaces a deflection, and so on. None removes the key."""
        title, _, name = key.partition(".")
        tables, table = self.tables, tables_of(self.spring_type).get(title)
        if table and name == table.named_by:
            tables = tables | {title: self._for_another_name(title, value)}
            example = Draft.new(self.spring_type)
            if title == "spring" and tables.get("load") == example.value("load"):
                tables = changed(tables, {"load.deflection": _CATALOGUE_LOAD})
        tables = changed(tables, {key: value})
        if name:
            tables[title] = {k: each for k, each in tables[title].items() if each is not None}
        return replace(self, tables={t: keys for t, keys in tables.items() if keys or t != title})

    def _for_another_name(self, title: str, name: object) -> Keys:
        """A size or a material brings all its values. Taken away, it leaves them behind."""
        table, keys = tables_of(self.spring_type)[title], self.tables.get(title, {})
        if name is None:
            with suppress(InputError):
                return table.complete(dict(keys))
            return keys
        brought: set[str] = set()
        for each in filter(None, (name, keys.get(table.named_by))):
            with suppress(InputError):
                brought |= table.complete({str(table.named_by): each}).keys()
        return {k: value for k, value in table.without_named(keys).items() if k not in brought}

    def with_file(self, key: str, upload: Path, name: str = "") -> "Draft":
        """The upload as the value of `key`, unless the case was waiting for it elsewhere.

        `name` is the file's on the user's machine, by which a saved case must find it.
        """
        name = PureWindowsPath(name).name or upload.name
        draft, wanted = replace(self, files=self.files | {name: upload}), []
        _with_files(self.tables, lambda _, each: wanted.append(each))
        return draft if name in wanted else draft.with_value(key, name)

    def case(self) -> Case:
        """Checked by the rules of the case file. Raises InputError."""

        def loaded(key: str, name: object) -> str:
            if not isinstance(name, str) or name not in self.files:
                raise InputError(
                    f"{key} = {shown(name)} has not been loaded. Here a case cannot name a file on "
                    "the machine: load that file with the button under Spring."
                )
            return str(self.files[name])

        return build_case(_with_files(self.tables, loaded), None)

    def named_values(self) -> Keys:
        """The tables with what a size or a material brings, even if they make no case."""
        filled = {}
        for title, table in tables_of(self.spring_type).items():
            with suppress(InputError):
                if table.named_by and title in self.tables:
                    filled[title] = table.complete(dict(self.tables[title]))
        return filled

    def as_toml(self) -> str:
        return tomli_w.dumps(self.tables)


def _read(path: Path) -> Keys:
    """Tables that a form can show, though their values may be wrong."""
    tables = plain_keys(read_toml(path), "")
    tables = {
        title: as_table(title, keys) if title in ("spring", *TABLES) else keys
        for title, keys in tables.items()
    }
    spring = tables.get("spring", {})
    if "type" not in spring:
        spring_table(spring, None)  # which says so
    family_named(spring["type"])
    spring["type"] = plain_word(spring["type"])
    others = {title: keys for title, keys in tables.items() if title not in ("window", *TABLES)}
    force_windows(tables.get("window"))
    build_case(others | Draft.new(spring["type"]).tables, None)  # no field could mend these
    return tables


def _with_files(tables: Keys, change: Callable[[str, object], object]) -> Keys:
    """With `change(key, name)` in place of each file's name, in any table, list or spelling."""
    classes = [*(family.table for family in families().values()), *TABLES.values()]
    file_keys = {key for table in classes for key in getattr(table, "file_keys", ())}

    def walked(value: object, place: tuple[str, ...], depth: int) -> Any:
        if depth > _DEEPEST:
            raise InputError(f"{'.'.join(place[:2])} is nested too deeply. Write it more plainly.")
        if isinstance(value, list):
            return [walked(each, place, depth + 1) for each in value]
        if not isinstance(value, Mapping):
            return value
        return {
            key: change(".".join((*place, plain_word(key))), each)
            if plain_word(key) in file_keys
            else walked(each, (*place, plain_word(key)), depth + 1)
            for key, each in value.items()
        }

    return dict(walked(tables, (), 0))


def field_at_fault(message: str, keys: Collection[str], edited: str | None) -> str | None:
    """The field that an error belongs beside: the one just edited if it is named, or the first."""
    named = [key for key in keys_in(message) if key in keys]
    return edited if edited in named or not named else named[0]
