"""Evaluating many designs at once, as one case whose varied values are arrays.

Designs that differ only in numbers form a batch. The families' own rules sort out the invalid
ones. Where arrays raise an error, or give other values than a single design does, the batch is
split, in the end into single designs: so a family that cannot take arrays is slow, never wrong.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from springfem.case import Case
from springfem.core.errors import InputError, SomeInvalid
from springfem.inputs.bundle import TABLES
from springfem.inputs.schema import InputTable
from springfem.springs import family_named
from springfem.sweeps.axes import Column, Positions
from springfem.sweeps.design_batch import DesignBatch
from springfem.sweeps.fields import Key

Values = dict[str, Any]  # each a number, or an array with one for each design
_SMALLEST_BATCH = 8  # fewer designs are quicker one at a time
_AGREEMENT = 1e-7  # a rate is a difference of two forces, and keeps about ten digits


class Part(NamedTuple):
    """Some designs with their values, or else with the reason why each has none."""

    rows: Positions
    values: Values | None
    reasons: list[str] = []  # noqa: RUF012
    status: str = "ok"


@dataclass(frozen=True)
class Evaluation:
    one: Callable[[Case], Values]
    many: Callable[[Case], Values]
    explain: bool  # whether invalid designs need their reasons

    def parts(self, designs: DesignBatch) -> Iterator[Part]:
        """Every design is in exactly one part, in no particular order."""
        words = {name: each for name, each in designs.columns.items() if each.dtype == object}
        codes = [_codes(map(repr, column)) for column in words.values()]
        for rows in _groups(codes, np.arange(designs.count)):
            alike = _fixed(designs[rows], list(words))
            for some in _groups(_completions(alike), np.arange(alike.count)):
                yield from self._batch(alike[some], rows[some])

    def singly(self, designs: DesignBatch, rows: Positions) -> Iterator[Part]:
        for index in range(designs.count):
            row = rows[index : index + 1]
            try:
                yield Part(row, self.one(designs.case(designs.changes(index))))
            except Exception as error:
                status, reason = failure(error, designs)
                yield Part(row, None, [reason], status)

    def _batch(self, designs: DesignBatch, rows: Positions) -> Iterator[Part]:
        worth_it = designs.count >= _SMALLEST_BATCH and designs.columns
        template = _template(designs) if worth_it else None
        if template is None:
            yield from self.singly(designs, rows)
            return
        try:
            with np.errstate(all="ignore"):
                parts = self._together(template, designs, rows)
        except Exception:  # whatever a rule or formula does with an array that it did not expect
            name = min(designs.columns, key=lambda name: len(np.unique(designs.columns[name])))
            for some in _groups([designs.columns[name]], np.arange(designs.count)):
                yield from self._batch(_fixed(designs[some], [name]), rows[some])
        else:
            yield from parts

    def _together(self, template: Case, designs: DesignBatch, rows: Positions) -> list[Part]:
        allowed = np.ones(designs.count, bool)
        for name, column in designs.columns.items():
            allowed &= _within_limits(_key(template, name), column)
        valid, values = np.flatnonzero(allowed), None
        while len(valid) and values is None:
            try:
                values = self.many(_with_values(template, designs[valid].columns))
            except SomeInvalid as some:
                valid = valid[np.reshape(some.valid, (-1, len(valid))).all(axis=0)]
        parts = [] if values is None else self._settled(designs[valid], rows[valid], values)
        broken = np.setdiff1d(np.flatnonzero(allowed), valid)
        if len(broken):
            # A rule about a file may refuse a batch as a whole, so there each design is asked.
            named = broken if self.explain or designs.files else broken[:1]
            reasons = [_reason(template, designs, index) for index in named]
            parts.append(Part(rows[broken], None, reasons, "invalid"))
        beyond = np.flatnonzero(~allowed)
        if self.explain:
            return [*parts, *self.singly(designs[beyond], rows[beyond])]
        return [*parts, Part(rows[beyond], None, [], "invalid")]

    def _settled(self, designs: DesignBatch, rows: Positions, values: Values) -> list[Part]:
        """A design for which the arrays hold nan is evaluated alone."""
        values = {name: np.broadcast_to(each, designs.count) for name, each in values.items()}
        finite = np.all([np.isfinite(each) for each in values.values()], axis=0)
        good, others = np.flatnonzero(finite), np.flatnonzero(~finite)
        parts = list(self.singly(designs[others], rows[others]))
        if len(good):
            values = {name: each[good] for name, each in values.items()}
            self._confirm(designs[good], values)
            parts.append(Part(rows[good], values))
        return parts

    def _confirm(self, designs: DesignBatch, values: Values) -> None:
        """The first and the last design, built and evaluated as any case is, must agree."""
        for index in (0, designs.count - 1):
            single = self.one(designs.case(designs.changes(index)))
            for name in single.keys() | values.keys():
                one, other = single[name], values[name][index].item()
                allowance = _AGREEMENT * abs(one) if isinstance(other, float) else 0
                if not abs(one - other) <= allowance:
                    raise ArithmeticError(name)


def failure(error: Exception, designs: DesignBatch) -> tuple[str, str]:
    """The status and reason of a design that raised this."""
    if isinstance(error, InputError):
        return "invalid", designs.message(error)
    return "error", designs.message(f"{type(error).__name__}: {error}")


def _codes(texts: Iterable[str]) -> Column:
    seen: dict[str, int] = {}
    return np.array([seen.setdefault(text, len(seen)) for text in texts])


def _groups(columns: list[Column], rows: Positions) -> list[Positions]:
    """The rows that are alike in all the columns, group by group."""
    if not columns or not len(rows):
        return [rows] if len(rows) else []
    order = np.lexsort(columns)
    starts = np.flatnonzero(np.any([np.diff(column[order]) for column in columns], axis=0))
    return np.split(rows[order], starts + 1)


def _fixed(designs: DesignBatch, names: list[str]) -> DesignBatch:
    """Without these columns, which each hold one value."""
    changes = {name: value for name, value in designs.changes(0).items() if name in names}
    columns = {name: column for name, column in designs.columns.items() if name not in names}
    return replace(designs, fixed=designs.fixed | changes, columns=columns)


def _completions(designs: DesignBatch) -> list[Column]:
    """A number can bring other keys with it, as a modulus near steel's brings steel's density."""
    if designs.count < _SMALLEST_BATCH:
        return []
    codes = []
    for title in {name.partition(".")[0] for name in designs.columns}:
        follows = _follower(designs, title)
        if follows is not None:
            columns = [each for name, each in designs.columns.items() if name.startswith(title)]
            rows = zip(*(column.tolist() for column in columns), strict=True)
            codes.append(_codes(map(lru_cache(maxsize=None)(follows), rows)))
    return codes


def _follower(designs: DesignBatch, title: str) -> Callable[[tuple[object, ...]], str] | None:
    """From the values of a table's varied keys to its other keys, if these can follow them."""
    try:
        given = designs.tables(designs.changes(0))[title]
        kind = family_named(given["type"]).table if title == "spring" else TABLES[title]
    except (InputError, KeyError):
        return None
    if kind.complete.__func__ is InputTable.complete.__func__:  # type: ignore[attr-defined]
        return None
    keys = [name.partition(".")[2] for name in designs.columns if name.startswith(title)]
    blank = dict.fromkeys(keys)

    def follows(values: tuple[object, ...]) -> str:
        table = given.copy()
        table.update(zip(keys, values))  # noqa: B905
        try:
            complete = kind.complete(table)
        except Exception:
            return "refused"
        return "" if complete is table and len(table) == len(given) else repr(complete | blank)

    return follows


def _template(designs: DesignBatch) -> Case | None:
    """A valid case that differs from each of the designs in its varied numbers alone."""
    tries = [designs.changes(row) for row in np.linspace(0, designs.count - 1, 5, dtype=int)]
    anchor = {name: designs.anchor.get(name) for name in designs.columns}
    if all(type(value) is float for value in anchor.values()):
        pair = {name: np.array([tries[0][name], value]) for name, value in anchor.items()}
        both = {name: np.resize(column, _SMALLEST_BATCH) for name, column in pair.items()}
        codes = _completions(replace(designs, columns=both, count=_SMALLEST_BATCH))
        if not np.any(codes):
            tries.append(anchor)
    for changes in tries:
        with suppress(InputError):
            return designs.case(changes)
    return None


_KEYS: dict[tuple[str, type[InputTable]], Key] = {}  # each builds a validator, which takes long


def _key(template: Case, name: str) -> Key:
    kind = type(template.inputs.value(name.partition(".")[0]))
    return _KEYS.setdefault((name, kind), Key(name, kind))


def _within_limits(key: Key, column: Column) -> bool | NDArray[np.bool_]:
    """By the key's own validator. Limits are intervals, so the extremes mostly settle it."""
    if not key.is_number:
        raise TypeError(key.name)
    if not key.is_whole and key.allows(column.min().item()) and key.allows(column.max().item()):
        return True
    values, which = np.unique(column, return_inverse=True)
    return np.array([key.allows(value) for value in values.tolist()])[which]


def _with_values(template: Case, values: Values) -> Case:
    """The template with other numbers or arrays, checked by the rules in `build_case`'s order."""
    whole = {
        name: np.asarray(values[name], int)[()] for name in values if _key(template, name).is_whole
    }
    case = template.with_arrays({**values, **whole})
    titles = {name.partition(".")[0] for name in values}
    for title in (title for title in case.inputs.tables if title in titles):
        case.inputs.value(title).check_rules()
    case.check_rules()
    return case


def _reason(template: Case, designs: DesignBatch, row: int) -> str:
    try:
        _with_values(template, designs.changes(row))
    except InputError as error:
        return designs.message(error)
    raise ArithmeticError("a rule refuses in a batch what it allows alone")
