"""Which columns of a table hold the deflection and the force, and in which units."""

import re
from dataclasses import dataclass

import numpy as np

from springfem.core.errors import InputError, suggestion
from springfem.core.units import convert
from springfem.inputs.tables import Column
from springfem.inputs.tables.table import Table

_UNLOADING = re.compile(r"unload|entlast|décharg|descarg|return", re.IGNORECASE)
_HEIGHT = re.compile(r"height|length|höhe|hoehe|länge|laenge|hauteur|altura|^l$", re.IGNORECASE)
_SCALED = re.compile(r"[x\u00d7*/] ?10|10\^|\b1e-?\d|\b1,?00+\b|thousand", re.IGNORECASE)
_SAME = 1e-3  # of the largest value: one reading written twice, rounded in two units


@dataclass(frozen=True)
class Quantity:
    """What is looked for. `words` finds it in a heading; `name` begins its flags."""

    name: str
    kind: str
    units: tuple[str, ...]
    words: str

    def is_named_by(self, column: Column) -> bool:
        return bool(re.search(self.words, column.name, re.IGNORECASE))

    def factor(self, unit: str) -> float | None:
        """From that unit to ours; None if it is a unit of something else."""
        try:
            return convert(1.0, _SPELLINGS.get((self.kind, unit.lower()), unit), self.kind)
        except ValueError:
            return None


DEFLECTION = Quantity(
    "deflection",
    "length",
    ("mm", "in"),
    r"defle|disp|exten|travel|stroke|posit|deform|crosshead|distan|lvdt|^compression$|^[sxduδ]$"
    r"|weg|hub|course|déplace|flèche|desplaz|sposta|corsa|位移|変位|перемещ",
)
FORCE = Quantity(
    "force",
    "force",
    ("N", "kN", "lbf"),
    r"force|load|kraft|\blast|charge|fuerza|carga|forza|^[fp]$|力|荷|сила",
)
_SPELLINGS = {("force", "kg"): "kgf", ("force", "kips"): "kip", ("force", "pounds"): "lbf"}


@dataclass(frozen=True)
class Reading:
    """A column's numbers in mm or N, with NaN for empty cells."""

    column: Column
    unit: str
    values: np.ndarray

    @property
    def is_height(self) -> bool:
        return bool(_HEIGHT.search(self.column.name)) and not DEFLECTION.is_named_by(self.column)


def readings(
    table: Table, quantity: Quantity, choice: str | int | None, unit: str | None
) -> list[Reading]:
    """The quantity's column; for force, followed by a column of unloading if there is one."""
    if unit is not None and quantity.factor(unit) is None:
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
    cause = "several columns could be" if columns else "no heading says which column is"
    listed = ", ".join(map(str, (columns or table.columns)[:12]))
    raise InputError(
        f"{table.source}: {cause} the {quantity.name}: {listed}."
        f" Give its name or number with --{quantity.name}-column."
    )


def require_shared_deflection(table: Table, loads: list[Reading]) -> None:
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


def _candidates(table: Table, quantity: Quantity) -> list[Column]:
    """The columns in a unit of the right kind, or with the right name and no unit."""

    def fits(column: Column) -> bool:
        return any(unit and quantity.factor(unit) for unit in column.units)

    filled = [column for column in table.columns if column.units]
    varying = [column for column in filled if len(set(column.cells) - {""}) > 1]
    for columns in (varying, filled):
        fitting = [column for column in columns if fits(column)]
        named = [column for column in columns if quantity.is_named_by(column)]
        bare = [column for column in named if column.units == [""]]
        found = fitting if any(map(quantity.is_named_by, fitting)) else fitting + bare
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


def _chosen(table: Table, quantity: Quantity, choice: str) -> Column:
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
    advice = f"Give it with {flag}, such as {flag} {quantity.units[0]}."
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
        cause = (
            f'has "{written}", which is no unit of {quantity.kind}' if written else "has no unit"
        )
        raise InputError(f"{place} {cause}. {advice}")

    if not column.units:
        raise InputError(f"{place} holds no numbers. Choose another with --{quantity.name}-column.")
    return Reading(column, given or column.units[0], np.array(column.numbers(factor)))
