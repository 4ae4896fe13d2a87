"""A study: a case's tables and its [sweep], as numbered designs that are made on demand."""

import json
import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from springfem.case import Case
from springfem.checks.advice import limits_of_model
from springfem.core.data import JsonObject, Keys
from springfem.core.errors import InputError, reason, shown
from springfem.core.files import MEGABYTE, read_bytes
from springfem.inputs.schema import InputTable, plain_keys
from springfem.springs.answers import Answers
from springfem.springs.formula import handbook_of
from springfem.sweeps import axes
from springfem.sweeps.axes import LABEL, Axis, Column, Positions, as_column
from springfem.sweeps.design_batch import DesignBatch, carried_name, with_files
from springfem.sweeps.fields import known_keys, require_key
from springfem.sweeps.settings import MOST_DESIGNS, Cluster, Settings

CHUNK = 20_000  # designs that are in memory at a time
_LARGEST_FILE = 50 * MEGABYTE
_PROBES = 300
_MOST_LEVELS = 80  # an axis with more values than this is described by its range


class Study:
    """`tables` are those of a case file; files that they name are looked for in `folder`."""

    def __init__(self, tables: Keys, folder: Path, title: str = "Sweep") -> None:
        base = {title: _plain(title, keys) for title, keys in plain_keys(tables, "").items()}
        given, self.title = base.pop("sweep", None) or {}, str(base.pop("name", None) or title)
        if not isinstance(given, Mapping):
            raise InputError(f"sweep = {shown(given)} must be a table, such as [sweep.grid].")
        self.settings = Settings(**given)
        self.table = None if self.settings.table is None else folder / self.settings.table
        self.cluster = Cluster(**self.settings.cluster)
        self.known = known_keys(base, any_family=True)
        self.axes = self._axes()
        self.names = [name for axis in self.axes for name in axis.columns]
        axes.require_once(self.names)
        if "spring.type" not in self.names:
            self.known = known_keys(base)
        self.keys = [name for name in self.names if not name.startswith(LABEL)]
        for name in self.keys:
            require_key(name, self.known, "[sweep]")
        self.count = math.prod(axis.size for axis in self.axes)
        if self.count > MOST_DESIGNS:
            sizes = " x ".join(f"{axis.size:,.15g}" for axis in self.axes)
            raise InputError(
                f"The sweep has {sizes} designs, over the limit of {MOST_DESIGNS:,}. Use fewer "
                "values, or a [sweep.sample] of the same ranges."
            )
        self.map = self._map()
        self.notes = [note for axis in self.axes for note in axis.notes]
        self.files: dict[str, bytes] = {}
        self.carried: dict[str, str] = {}  # each file's name as given, and as it travels
        self._folder, self._anchor = folder, Keys()
        self.base = self._read_files(base)
        self._anchor = self._valid_design()

    def _axes(self) -> list[Axis]:
        settings, found = self.settings, []
        if self.table is not None:
            found.append(axes.table_axis(self.table, self.known, settings.sheet, settings.decimal))
        if settings.sample is not None:
            found.append(axes.sample_axis(settings.sample, self.known))
        if settings.grid is not None:
            found += axes.grid_axes(settings.grid, self.known)
        if not found:
            raise InputError(
                'There is nothing to sweep. Add [sweep.grid] with a line like "spring.thickness" '
                "= [2, 2.25], or [sweep.sample], or sweep.table."
            )
        return found

    def _map(self) -> list[str]:
        varied = {name: self.known[name] for name in self.keys}
        names = [require_key(name, self.known, "sweep.map").name for name in self.settings.map]
        if names and not (len(set(names)) == len(names) <= 2 and set(names) <= set(varied)):
            raise InputError(
                f"sweep.map has {', '.join(names)}. Name two of the varied keys: "
                f"{', '.join(varied)}."
            )
        return names

    def _read_files(self, base: Keys) -> Keys:
        """Read every file now, so that an edit during the run cannot mix two shapes."""
        for axis in self.axes:
            for name, column in axis.columns.items():
                if name in self.keys and not self.known[name].is_number:
                    with_files(name, column(np.arange(axis.size)).tolist(), self._carry)
        return dict(with_files("", base, self._carry))

    def _carry(self, given: str) -> str:
        if given not in self.carried:
            content = read_bytes(self._folder / given, _LARGEST_FILE)
            self.carried[given] = name = carried_name(Path(given).name, content)
            self.files[name] = content
        return self.carried[given]

    def _valid_design(self) -> Keys:
        """Also refuses a fault of the case itself, which no varied value mends."""
        rows = np.random.default_rng(0).choice(self.count, min(self.count, _PROBES), replace=False)
        reasons = set()
        with self.designs(rows).unpacked() as designs:
            for changes in map(designs.changes, range(designs.count)):
                try:
                    case = designs.case(changes)
                except InputError as error:
                    reasons.add(designs.without_folder(reason(error)))
                else:
                    if self.settings.method == "formula":
                        self.notes += _formula_notes(case)
                    return changes
        if len(reasons) == 1:
            raise InputError(reasons.pop())
        return {}

    def columns(self, positions: Positions) -> dict[str, Column]:
        """The values as the user gave them. The last axis changes fastest."""
        rows = np.unravel_index(positions, [axis.size for axis in self.axes])
        return {
            name: column(row)
            for axis, row in zip(self.axes, rows, strict=True)
            for name, column in axis.columns.items()
        }

    def designs(self, positions: Positions) -> DesignBatch:
        given = self.columns(positions)
        columns = {name: given[name] for name in self.keys}
        named: set[str] = set()

        def rename(given: str) -> str:
            named.add(self.carried.get(given, given))
            return self.carried.get(given, given)

        if self.files:
            with_files("", self.base, rename)
            for name in (name for name in columns if columns[name].dtype == object):
                columns[name] = as_column(with_files(name, columns[name].tolist(), rename))
        files = {name: self.files[name] for name in named}
        return DesignBatch(self.base, columns, len(positions), files, self._anchor)

    def chunks(self, first: int = 0, stride: int = 1) -> Iterator[Positions]:
        for start in range(first, self.count, CHUNK * stride):
            yield np.arange(start, min(start + CHUNK * stride, self.count), stride)

    def extents(self) -> dict[str, JsonObject]:
        """For each varied key, its `values` if they are few, or else its `low` and `high`."""
        return {
            name: _extent(axis.columns[name], axis.size)
            for axis in self.axes
            for name in axis.columns
            if name in self.keys
        }


def _formula_notes(case: Case) -> list[str]:
    """What a single result has beside its verdict, and finite elements would tell."""
    unsolved = Answers.of(case.family, 0.0, None)
    handbook = handbook_of(case.family, 'Set sweep.method = "fem".')
    found = [*handbook.findings(unsolved), *limits_of_model(unsolved)]
    rough = [each.text for each in found if each.code in ("formula_is_rough", "set_not_solved")]
    return [f"A sweep by the formula does not check {'; '.join(rough)}."] if rough else []


def _extent(column: Callable[[Positions], Column], size: int) -> JsonObject:
    numbers, words = np.empty(0), dict[str, None]()
    for start in range(0, size, CHUNK):
        values = column(np.arange(start, min(start + CHUNK, size)))
        if values.dtype == object:
            words |= dict.fromkeys(cell(each) for each in values if type(each) not in (int, float))
            values = np.array([each for each in values if type(each) in (int, float)], float)
        numbers = np.union1d(numbers, values[np.isfinite(values)])
        numbers = np.delete(numbers, slice(_MOST_LEVELS, -1))
    if len(numbers) > _MOST_LEVELS:
        return {"low": float(numbers[0]), "high": float(numbers[-1])}
    return {"values": [*map(cell, numbers.tolist()), *words][:_MOST_LEVELS]}


def cell(value: object) -> str:
    """A varied value as the table shows it."""
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, bool | list | tuple | dict):
        return json.dumps(value, default=str)
    return "" if value is None else " ".join(str(value).split())


def _plain(title: str, keys: object) -> Any:
    """A table as a dictionary with its keys as we spell them, however it was given."""
    if isinstance(keys, InputTable):
        return keys.given | ({"type": keys.type} if hasattr(keys, "type") else {})
    return plain_keys(keys, title) if isinstance(keys, Mapping) else keys
