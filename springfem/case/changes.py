"""The tables of a case as plain keys, before they are checked."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from springfem.core.errors import InputError, shown
from springfem.inputs.bundle import TABLES
from springfem.inputs.points import POINT_KEYS
from springfem.inputs.schema import CaseTable, InputTable, plain_keys, plain_word
from springfem.inputs.spring import Spring
from springfem.springs import DEFAULT_TYPE, family_named, family_types

_RIVALS = {
    f"{title}.{key}": [other for other in keys if other != key]
    for title, keys in (POINT_KEYS | {"preset": ("to", "deflection", "force")}).items()
    for key in keys
} | {"mesh.tolerance": ["level"]}


def changed(tables: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Unchecked, with whole tables set first and then keys. A force replaces a deflection, etc."""
    result = plain_keys(tables, "")
    changes = {".".join(map(plain_word, key.split("."))): value for key, value in changes.items()}
    result |= {title: keys for title, keys in changes.items() if "." not in title}
    for title in {key.partition(".")[0] for key in changes if "." in key}:
        keys = as_table(title, result.get(title))
        kind = _table_class(title, changes.get("spring.type", keys.get("type")))
        if kind and changes.get(f"{title}.{kind.named_by}") is not None:
            result[title] = kind.without_named(keys)
    for key, value in changes.items():
        title, _, name = key.partition(".")
        if title == key:
            continue
        result[title] = table = as_table(title, result.get(title)) | {name: value}
        for rival in _RIVALS.get(key, ()) if value is not None else ():
            if f"{title}.{rival}" not in changes:
                table.pop(rival, None)
    return result


def _table_class(title: str, spring_type: Any) -> type[CaseTable] | None:
    return (
        family_named(spring_type or DEFAULT_TYPE).table if title == "spring" else TABLES.get(title)
    )


def as_table(title: str, keys: Any) -> dict[str, Any]:
    """The keys of a table, however it was given."""
    if isinstance(keys, InputTable):
        return dict(keys.given) | ({"type": keys.type} if isinstance(keys, Spring) else {})
    if isinstance(keys, str) and title.endswith("material"):
        return {"name": keys}
    if isinstance(keys, list) and keys and isinstance(keys[0], Mapping):
        raise InputError(
            f"[[{title}]] is a list of tables, whose keys cannot be set one by one. Change them in "
            f"the file, or write [{title}] if there is only one."
        )
    if not isinstance(keys, Mapping | None):
        raise InputError(
            f"{title} = {shown(keys)} must be a table. Write [{title}] above its keys."
        )
    return plain_keys(keys or {}, title)


def spring_table(keys: dict[str, Any], path: Path | None) -> Spring:
    if "type" not in keys:
        raise InputError(
            f"spring.type is missing. Add it to [spring]. Choose from: {', '.join(family_types())}."
        )
    table = family_named(keys["type"]).table
    for key in table.file_keys:
        if path and isinstance(keys.get(key), str | Path):
            keys[key] = str(path.parent.absolute() / keys[key])
    return table(**keys | {"type": plain_word(keys["type"])})
