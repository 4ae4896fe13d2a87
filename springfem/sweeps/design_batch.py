"""Some designs of a sweep, with all that it takes to build their cases on any machine."""

import hashlib
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from springfem.case import Case, build_case
from springfem.case.changes import changed
from springfem.core.data import Keys
from springfem.core.errors import revised
from springfem.core.files import replacing
from springfem.inputs.schema import plain_word
from springfem.springs import families
from springfem.sweeps.axes import Column, Positions

_CARRIED = re.compile(r"files/[0-9a-f]{32}/")


@dataclass(frozen=True)
class DesignBatch:
    base: Keys  # the case's tables, unchecked
    columns: dict[str, Column]
    count: int
    files: dict[str, bytes] = field(default_factory=dict)  # by their `carried_name`
    anchor: Keys = field(default_factory=dict)  # the values of some valid design
    fixed: Keys = field(default_factory=dict)  # varied, but alike in all of these
    root: Path = Path()  # where the files are, once unpacked

    def __getitem__(self, rows: slice | Positions) -> "DesignBatch":
        columns = {name: column[rows] for name, column in self.columns.items()}
        count = len(range(self.count)[rows] if isinstance(rows, slice) else rows)
        return replace(self, columns=columns, count=count)

    def changes(self, row: int) -> Keys:
        values = {name: column.item(row) for name, column in self.columns.items()}
        return {name: value for name, value in values.items() if value is not None}

    def tables(self, changes: Keys) -> Keys:
        return changed(self.base, {**self.fixed, **changes})

    def case(self, changes: Keys) -> Case:
        return build_case(self.tables(changes), self.root / "case.toml")

    @contextmanager
    def unpacked(self) -> Iterator["DesignBatch"]:
        if not self.files:
            yield self
            return
        with tempfile.TemporaryDirectory(prefix="springfem-") as scratch:
            write_files(self.files, Path(scratch))
            yield replace(self, root=Path(scratch))

    def without_folder(self, message: str) -> str:
        """The scratch folder means nothing to the user."""

        def plain(_: str, text: str) -> str:
            for name in self.files:
                text = text.replace(str(self.root.absolute() / name), Path(name).name)
            return text

        return revised(message, plain)

    def message(self, error: object) -> str:
        """For a row of the table: on one line."""
        return " ".join(self.without_folder(f"{error}").split())


def carried_name(name: str, content: bytes) -> str:
    """What a file is called in a sweep's folder and on its workers."""
    return f"files/{hashlib.blake2b(content, digest_size=16).hexdigest()}/{name}"


def with_files(name: str, value: object, rename: Callable[[str], str]) -> Any:
    """The value of this key or table, with each file that it names, however deep, renamed."""
    if isinstance(value, Mapping):
        return {key: with_files(str(key), each, rename) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [with_files(name, each, rename) for each in value]
    is_file = isinstance(value, str | Path) and plain_word(name.split(".")[-1]) in _file_keys()
    return rename(str(value)) if is_file else value


@cache
def _file_keys() -> set[str]:
    return {key for family in families().values() for key in family.table.file_keys}


def content_mark(path: object) -> str:
    """The part of a carried file's path that stands for its content."""
    marks = _CARRIED.findall(Path(str(path)).as_posix())
    return marks[-1] if marks else str(path)


def write_files(files: Mapping[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        if not (folder / name).exists():
            with replacing(folder / name) as scratch:
                scratch.write_bytes(content)
