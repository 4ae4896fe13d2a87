"""Which columns of a table hold the deflection and the force, and in which units."""

import re
from dataclasses import dataclass

import numpy as np

from springfem.core.errors import InputError, suggestion
from springfem.core.units import choices_for
from springfem.inputs.tables import Column, DataTable
from springfem.inputs.tables.quantities import DEFLECTION, FORCE, Quantity, is_weight

_UNLOADING = re.compile(r"unload|entlast|décharg|descarg|return", re.IGNORECASE)
_HEIGHT = re.compile(r"height|length|höhe|hoehe|länge|laenge|hauteur|altura|^l$", re.IGNORECASE)
_SCALED = re.compile(r"[x\u00d7*/] ?10|10\^|\b1e-?\d|\b1,?00+\b|thousand", re.IGNORECASE)
_SERIAL_NUMBER = re.compile(r"[\W\d]*|\w{0,3}\W?\d{4,}\w?")
_SAME = 1e-3  # of the largest value: one reading written twice, rounded in two units


@dataclass(frozen=True)
class Reading:
    """A column's numbers in mm or N, with NaN for empty cells."""

    column: Column
    unit: str
    values: np.ndarray

    @property
    def is_height(self) -> bool:
        return bool(_HEIGHT.search(self.column.name)) and not DEFLECTION.is_named(self.column.name)


def readings(
    table: DataTable,
    quantity: Quantity,
    choice: str | int | None,
    unit: str | None,
    warnings: list[str],
) -> list[Reading]:
    """The quantity's column; for force, followed by a column of unloading if there is one."""
    if unit is not None and quantity.factor(unit) is None:
        if choices := choices_for(unit, quantity.kind):
            raise InputError(f'--{quantity.name}-unit "{unit}" is ambiguous. Write {choices}.')
        raise InputError(
            f'--{quantity.name}-unit "{unit}" is no unit of {quantity.kind}.'
            f" Give one such as {' or '.join(quantity.units)}."
        )
    if choice is not None:
        return [_read(_chosen(table, quantity, str(choice)), quantity, unit)]
    columns = _candidates(table, quantity)
    unloading = [column for column in columns if _UNLOADING.search(column.heading)]
    if quantity is FORCE and len(columns) == 2 and len(unloading) == 1:
        return [_read(one, quantity, unit) for one in sorted(columns, key=unloading.count)]
    if len(columns) == 1 or (columns and _all_alike(columns, quantity)):
        return [_read(columns[0], quantity, unit)]
    gauges = [one for one in columns if one.name and _SERIAL_NUMBER.fullmatch(one.name)]
    named = [one for one in columns if one not in gauges]
    if gauges and len(named) == 1 and quantity.is_named(named[0].name):
        warnings.append(
            f"The {quantity.name} could also be {' or '.join(map(str, gauges))}. If that is the"
            f" better gauge, choose it with --{quantity.name}-column."
        )
        return [_read(named[0], quantity, unit)]
    empty = [one for one in table.columns if quantity.is_named(one.name) and not one.units]
    if empty and not columns:
        return [_read(empty[0], quantity, unit)]  # refuses it, for holding no numbers
    cause = "several columns could be" if columns else "no heading says which column is"
    listed = ", ".join(map(str, (columns or table.columns)[:12]))
    raise InputError(
        f"{table.source}: {cause} the {quantity.name}: {listed}."
        f" Give its name or number with --{quantity.name}-column."
    )


def require_shared_deflection(table: DataTable, loads: list[Reading]) -> None:
    """Refuse branches side by side, each with its own deflection: their rows do not pair up."""
    first, last = sorted(load.column.position for load in loads)
    columns = _candidates(table, DEFLECTION)
    own = any(_UNLOADING.search(one.heading) or first < one.position < last for one in columns)
    if own and len(columns) > 1 and not _all_alike(columns, DEFLECTION):
        raise InputError(
            f"{table.source} has a deflection for each branch: {', '.join(map(str, columns))}."
            " Move the rows of unloading under those of loading, or choose one branch with"
            " --deflection-column and --force-column."
        )


def _candidates(table: DataTable, quantity: Quantity) -> list[Column]:
    """The columns in a unit of the right kind, or with the right name and no unit."""

    def fits(column: Column) -> bool:
        return any(
            quantity.factor(unit) or choices_for(unit, quantity.kind) for unit in column.units
        )

    def is_named(column: Column) -> bool:
        return quantity.is_named(column.name)

    filled = [column for column in table.columns if column.units]
    varying = [column for column in filled if len(set(column.cells) - {""}) > 1]
    for columns in (varying, filled):
        fitting = [column for column in columns if fits(column)]
        named = [column for column in columns if is_named(column)]
        bare = [column for column in named if column.units == [""]]
        found = fitting if any(map(is_named, fitting)) else fitting + bare
        # A column in grams or g is a force only if it is so named, or if there is no other.
        found = [one for one in found if is_named(one) or not is_weight(one.units[0])] or found
        if found := found or named:
            return found
    return []


def _all_alike(columns: list[Column], quantity: Quantity) -> bool:
    try:
        first, *others = (np.abs(_read(column, quantity, None).values) for column in columns)
    except InputError:
        return False
    tolerance = _SAME * np.nanmax(first)
    return all(np.allclose(other, first, 0, tolerance, equal_nan=True) for other in others)


def _chosen(table: DataTable, quantity: Quantity, choice: str) -> Column:
    flag, wanted = f"--{quantity.name}-column", " ".join(choice.lower().split())
    found = [one for one in table.columns if wanted == one.heading.lower()]
    found = found or [
        one for one in table.columns if wanted in (one.name.lower(), str(one.position))
    ]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f'{flag} "{choice}" fits {" and ".join(map(str, found))}. Give the number.'
        )
    names = [column.name.lower() or str(column.position) for column in table.columns]
    raise InputError(f'{flag} "{choice}" is not in {table.source}. {suggestion(choice, names)}')


def _read(column: Column, quantity: Quantity, given: str | None) -> Reading:
    flag = f"--{quantity.name}-unit"
    advice = f"Give the unit of its numbers with {flag}: {', '.join(quantity.units)} or another."
    place = f"{column.source}, {column}"
    # A factor inside the unit makes that unknown, which has a message of its own.
    scaled = _SCALED.search(column.heading.replace(column.unit, ""))
    if given is None and scaled:
        raise InputError(f"{place} seems to hold a scale factor, so its unit is unclear. {advice}")

    def factor(written: str) -> float:
        own = quantity.factor(written) if written else None
        stated = quantity.factor(given) if given else None
        if own and stated and own != stated and not scaled:
            raise InputError(
                f"{place} is in {written}, but {flag} is {given}."
                " Leave out the flag, or mend the file."
            )
        if found := stated or own:
            return found
        if choices := choices_for(written, quantity.kind):
            raise InputError(f'{place} has "{written}", which is ambiguous. Give {flag} {choices}.')
        cause = (
            f'has "{written}", which is no unit of {quantity.kind}' if written else "has no unit"
        )
        raise InputError(f"{place} {cause}. {advice}")

    if not column.units:
        raise InputError(f"{place} holds no numbers. Choose another with --{quantity.name}-column.")
    return Reading(column, given or " and ".join(column.units), np.array(column.numbers(factor)))
