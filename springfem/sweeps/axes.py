"""Where designs come from: lists, ranges, samples and tables. Each gives any rows on demand."""

import difflib
import math
import re
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, Literal

import numpy as np
from numpy.typing import NDArray

from springfem.core.data import Keys
from springfem.core.errors import InputError, reason, shown, suggestion
from springfem.core.messages import joined
from springfem.inputs import tables
from springfem.inputs.points import as_percentage
from springfem.inputs.schema import plain_keys, plain_word
from springfem.sweeps.fields import Key, find_key, require_key
from springfem.sweeps.settings import Sample

Column = NDArray[Any]  # of floats, or else of objects with None for "as in the case"
Positions = NDArray[np.int64]
LABEL = "table."  # before the heading of a table's column that is only carried along
_DIGITS = 12  # made values are rounded, so that a finer range meets those of a coarser one
_DRAWN = 2**16  # points of a Sobol sequence at a time
_ANY_HEIGHT = "height"  # in a table this may be the free height: only "load.height" is the key
_RANGE = ("start", "stop", "count", "step")
_AMOUNT = re.compile(r"^[\d\s.,/+\u2212-]*(?:[eE][+-]?\d+)?")  # all before the unit: 1 1/4, 2e-3


@dataclass(frozen=True)
class Axis:
    """The designs of a sweep are every combination of one row from each of its axes."""

    size: int
    columns: dict[str, Callable[[Positions], Column]]
    notes: list[str] = field(default_factory=list)


def as_column(values: list[Any]) -> Column:
    if all(type(value) in (int, float) and abs(value) < 1e300 for value in values):
        return np.array(values, dtype=float)
    return np.fromiter(values, dtype=object, count=len(values))


def grid_axes(grid: Keys, known: Mapping[str, Key]) -> Iterator[Axis]:
    for key, given in _entries(grid, known, "[sweep.grid]"):
        if isinstance(given, Mapping):
            yield _range(key, plain_keys(given, key.name))
        else:
            column = as_column(_listed(key, given, "[sweep.grid]"))
            yield Axis(len(column), {key.name: column.__getitem__})


def _entries(table: Keys, known: Mapping[str, Key], where: str) -> list[tuple[Key, object]]:
    """TOML makes a table of `spring.thickness = ...` without its quotes."""
    titles = {name.partition(".")[0] for name in known}
    entries = []
    for name, given in table.items():
        nested = isinstance(given, Mapping) and plain_word(name) in titles
        flat = {f"{name}.{key}": value for key, value in given.items()} if nested else {name: given}
        entries += [(require_key(key, known, where), value) for key, value in flat.items()]
    require_once([key.name for key, _ in entries])
    if not entries:
        raise InputError(f'{where} varies no key. Add a line like "spring.thickness" = [2, 2.5].')
    return entries


def require_once(names: list[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{name} is varied twice in the sweep. Keep one.")


def _listed(key: Key, given: object, where: str) -> list[Any]:
    values = list(given) if isinstance(given, list | tuple | range | np.ndarray) else [given]
    if not values:
        raise InputError(f"{key.name} in {where} has no values. Give one or more.")
    return [_read(key, value, where) for value in values]


def _read(key: Key, value: object, where: str) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    try:  # a name such as 301 must not become 301.0 in a column of numbers
        return key.read(str(value) if key.is_text and type(value) is int else value)
    except ValueError as error:
        place = f"{key.name} = {shown(value)} in {where}"
        raise InputError(joined([place, reason(error)])) from None


def _rounded(values: Column, start: float, stop: float) -> Column:
    size = max(abs(start), abs(stop), 1e-200)
    return np.round(values, _DIGITS - 1 - math.floor(math.log10(size))) + 0.0


def _range(key: Key, given: Keys) -> Axis:
    where = f"The range of {key.name} in [sweep.grid]"
    if not key.spans(given.values()):
        raise InputError(f"{where} needs a key that takes numbers. List the values instead.")
    for name in given:
        if name not in _RANGE:
            raise InputError(f"{where} has the unknown key {name}. {suggestion(name, _RANGE)}")
    if len(given) != 3 or not {"start", "stop"} < set(given):
        raise InputError(
            f"{where} needs start, stop, and one of count and step, "
            "as in { start = 2, stop = 3, count = 5 }."
        )
    if numbers := _percentages(key, {k: v for k, v in given.items() if k != "count"}, where):
        axis = _range(key, given | numbers)
        return Axis(axis.size, {key.name: _in_percent(axis.columns[key.name])})
    start, stop = (_read(key, given[name], "[sweep.grid]") for name in ("start", "stop"))
    if "step" in given:
        step = _step(key, given["step"])
        steps = (stop - start) / step if step else -1
        if not 0 <= steps < math.inf:
            raise InputError(
                f"{where} never gets from {start:g} to {stop:g} in steps of {step:g}. "
                "Change the step."
            )
        count = math.floor(steps * (1 + 1e-12) + 1e-9) + 1
    else:
        count = given["count"]
        if type(count) not in (int, float) or count % 1 or count < 1 + (start != stop):
            raise InputError(f"{where} has count = {shown(count)}. Give a whole number from 2.")
        count, step = int(count), (stop - start) / max(count - 1, 1)
    if key.is_whole and step % 1:
        raise InputError(f"{where} has steps of {step:g}, but the key takes whole numbers.")
    return Axis(count, {key.name: lambda rows: _rounded(start + rows * float(step), start, stop)})


def _percentages(key: Key, ends: Keys, where: str) -> dict[str, float]:
    """The numbers of a range whose ends are percentages of the travel; else nothing."""
    numbers = {name: key.percentage(_read(key, end, "[sweep]")) for name, end in ends.items()}
    found = {name: number for name, number in numbers.items() if number is not None}
    if found and len(found) < len(ends):
        raise InputError(f"{where} mixes percentages and lengths. Keep to one of them.")
    return found


def _in_percent(column: Callable[[Column], Column]) -> Callable[[Column], Column]:
    return lambda at: as_column([as_percentage(number) for number in column(at)])


def _step(key: Key, given: object) -> float:
    """A difference: a step of "18 degF" is 10 degrees Celsius."""
    step = _read(key, given, "[sweep.grid]")
    unit = _AMOUNT.sub("", given) if isinstance(given, str) else ""
    return float(step - key.read(f"0 {unit}") if unit else step)


def sample_axis(table: Keys, known: Mapping[str, Key]) -> Axis:
    own = {name: value for name, value in table.items() if plain_word(name) in Sample.model_fields}
    sample = Sample(**own)
    ranges = {name: value for name, value in table.items() if name not in own}
    entries = _entries(ranges, known, "[sweep.sample]")
    scales = [_scale(key, given) for key, given in entries]
    fractions = _Shares(sample, len(entries))

    def column(index: int) -> Callable[[Positions], Column]:
        return lambda rows: scales[index](fractions.at(index, rows))

    return Axis(sample.count, {key.name: column(i) for i, (key, _) in enumerate(entries)})


def _scale(key: Key, given: object) -> Callable[[Column], Column]:
    """From fractions in [0, 1) to values: between two numbers, or one of a list of choices."""
    if isinstance(given, Mapping) and set(given) == {"start", "stop"}:
        given = [given["start"], given["stop"]]
    values = [] if isinstance(given, Mapping) else _listed(key, given, "[sweep.sample]")
    if values and not key.spans(values):
        return lambda fractions: as_column(values)[(fractions * len(values)).astype(int)]
    if numbers := _percentages(
        key, {str(k): end for k, end in enumerate(values)}, f"{key.name} in [sweep.sample]"
    ):
        return _in_percent(_scale(key, list(numbers.values())))
    if len(values) != 2 or values[0] >= values[1]:
        raise InputError(
            f"{key.name} = {shown(given)} in [sweep.sample] is no range. Give its lowest and "
            "highest value, as in [2, 2.5]."
        )
    low, high = values
    if key.is_whole:
        return lambda fractions: np.floor(low + fractions * (high - low + 1))
    return lambda fractions: _rounded(low + fractions * (high - low), low, high)


class _Shares:
    """A sample of the unit cube, drawn when first needed and kept in a nameless scratch file."""

    def __init__(self, sample: Sample, dimensions: int) -> None:
        self._sample, self._shape = sample, (dimensions, sample.count)
        self._file: IO[bytes] | None = None

    def at(self, dimension: int, rows: Positions) -> Column:
        if self._file is None:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
            self._draw()
        return np.array(self._mapped("r")[dimension, rows])

    def __del__(self) -> None:
        if self._file is not None:
            self._file.close()

    def _mapped(self, mode: Literal["r", "r+"]) -> Column:
        assert self._file is not None
        return np.memmap(self._file, float, mode, shape=self._shape)

    def _draw(self) -> None:
        from scipy.stats import qmc

        (dimensions, count), rng = self._shape, np.random.default_rng(self._sample.seed)
        if self._sample.method == "latin_hypercube":
            for dimension in range(dimensions):  # the columns of a hypercube are independent
                self._mapped("r+")[dimension] = qmc.LatinHypercube(1, rng=rng).random(count)[:, 0]
            return
        sobol = qmc.Sobol(dimensions, rng=rng)
        for start in range(0, count, _DRAWN):
            with warnings.catch_warnings(action="ignore"):  # a power of two is best, not needed
                points = sobol.random(min(_DRAWN, count - start))
            self._mapped("r+")[:, start : start + _DRAWN] = points.T


def table_axis(
    path: Path, known: Mapping[str, Key], sheet: str | None, decimal: str | None
) -> Axis:
    table = tables.read_table(
        path, lambda name: find_key(name, known) is not None, sheet=sheet, decimal=decimal
    )
    columns, notes = [], list(table.notes)
    for column in table.columns:
        key = find_key(column.name, known) or find_key(column.heading, known)
        if key and plain_word(column.name) != _ANY_HEIGHT:
            columns.append((key.name, _cells(key, column)))
            notes += _not_available(column)
            continue
        _refuse_misspelt(column.name, known, f"{table.source}, {column},")
        notes.append(f"{table.source}, {column}, is no key of the case: it is only carried along.")
        label = LABEL + (column.heading or str(column.position))
        columns.append((label, as_column(list(column.cells))))
    require_once([name for name, _ in columns])
    return Axis(len(table.lines), {name: cells.__getitem__ for name, cells in columns}, notes)


def _not_available(column: tables.Column) -> list[str]:
    """A failed look-up reads as an empty cell, but was not meant as one."""
    rows = zip(column.lines, column.cells, column.values(), strict=True)
    found = [(line, cell) for line, cell, value in rows if value is None and str(cell).strip("-")]
    return [
        f"{column.source}, {column}, has {shown(cell)} in line {line}: each such cell "
        f"({len(found):,} in all) keeps the case's own value."
        for line, cell in found[:1]
    ]


def _cells(key: Key, column: tables.Column) -> Column:
    """A cell that cannot be read stays as it is, and makes its design invalid."""

    def read(value: object) -> object:
        try:
            return None if value is None else key.read(value)
        except ValueError:
            return value

    values = column.values()
    if key.is_text:  # a name such as "17-7" or "301" is not a quantity
        pairs = zip(values, column.cells, strict=True)
        values = [value and (f"{cell:g}" if type(cell) is float else cell) for value, cell in pairs]
    found = {value: read(value) for value in set(values)}
    return as_column([found[value] for value in values])


def _refuse_misspelt(name: str, known: Mapping[str, Key], where: str) -> None:
    """Carrying a misspelt key along would give every design the case's own value."""
    names = {each: each for each in known} | {
        each.partition(".")[2]: each
        for each in reversed(list(known))
        if not each.endswith((".name", "." + _ANY_HEIGHT))
    }
    word = plain_word(name)
    near = difflib.get_close_matches(word, names, n=1, cutoff=0.8) if word else []
    if near or (
        word.partition(".")[2] and any(k.startswith(word.split(".")[0] + ".") for k in known)
    ):
        hint = f"Did you mean {names[near[0]]}?" if near else suggestion(word, known)
        raise InputError(f"{where} is not a key of this case. {hint} Or rename the column.")
