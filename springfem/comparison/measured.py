"""A test machine's record as a curve in our convention: mm and N, positive in compression."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from springfem.comparison.columns import (
    DEFLECTION,
    FORCE,
    Reading,
    readings,
    require_shared_deflection,
)
from springfem.comparison.strokes import TURN, unloading_points, with_plain_turns
from springfem.core.errors import InputError
from springfem.core.units import to_number
from springfem.inputs.tables.table import read_table

_LARGEST = 1e12  # mm or N: instruments write such numbers for "out of range"


@dataclass(frozen=True, eq=False)
class MeasuredCurve:
    """Points in the order of the test. `unloading` marks those on the way back.

    `notes` say how the file was read; `warnings` what was left out or is in doubt.
    """

    deflection: np.ndarray
    force: np.ndarray
    unloading: np.ndarray
    source: str = "measured curve"
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_measured(
    path: str | PathLike[str],
    *,
    deflection_column: str | int | None = None,
    force_column: str | int | None = None,
    deflection_unit: str | None = None,
    force_unit: str | None = None,
    zero: float | str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> MeasuredCurve:
    """Read a force curve from CSV, TSV or XLSX. The options settle what the file leaves open.

    A column is given by its name or its number from 1. `zero` is the reading of the deflection
    column at first touch, for files that hold heights or crosshead positions.
    """
    if not isinstance(path, str | PathLike):
        raise InputError(
            f"Expected the name of a CSV, TSV or XLSX file, not a {type(path).__name__}."
        )
    table = read_table(Path(path), sheet=sheet, decimal=decimal)
    (travel,) = readings(table, DEFLECTION, deflection_column, deflection_unit)
    loads = readings(table, FORCE, force_column, force_unit)
    if any(load.column is travel.column for load in loads):
        raise InputError(
            f"{table.source}: {travel.column} cannot be both deflection and force."
            " Choose with --deflection-column and --force-column."
        )
    if len(loads) == 2:
        require_shared_deflection(table, loads)
    notes = [f"Deflection is {travel.column}, in {travel.unit}."]
    notes += [f"Force is {load.column}, in {load.unit}." for load in loads]
    warnings = [*table.notes, *_gaps(table.lines, travel, loads)]

    position = np.tile(travel.values, len(loads))
    force = np.concatenate([load.values for load in loads])
    whole = ~np.isnan(position) & ~np.isnan(force)
    position, force = position[whole], force[whole]
    _check_values(table.source, position, force, np.tile(table.lines, len(loads))[whole])

    if _sign(force) < 0:
        force = 0.0 - force
        notes.append("Force is negative in the file, and taken as compression.")
    deflection = _deflection(travel, position, force, zero, notes)
    if len(loads) == 2:
        unloading = np.repeat([False, True], len(table.lines))[whole]
    else:
        deflection, force = with_plain_turns(deflection, force, notes)
        unloading = unloading_points(deflection, warnings)
    return MeasuredCurve(deflection, force, unloading, table.source, tuple(notes), tuple(warnings))


def length_option(flag: str, value: float | str) -> float:
    try:
        return to_number(value, "length")
    except ValueError as error:
        raise InputError(f'{flag} "{value}" {error}') from None


def _gaps(lines: tuple[int, ...], travel: Reading, loads: list[Reading]) -> list[str]:
    no_force = np.all([np.isnan(load.values) for load in loads], axis=0)
    gaps = np.flatnonzero(np.isnan(travel.values) | no_force)
    if not gaps.size:
        return []
    more = f" and {gaps.size - 1} more" if gaps.size > 1 else ""
    return [f"Left out line {lines[gaps[0]]}{more}: no deflection or no force."]


def _check_values(source: str, position: np.ndarray, force: np.ndarray, lines: np.ndarray) -> None:
    if not position.any() or not force.any():
        raise InputError(
            f"{source} has no point with both a deflection and a force."
            " Check the columns, or choose them with --deflection-column and --force-column."
        )
    wild = np.maximum(np.abs(position), np.abs(force)) > _LARGEST
    if wild.any():
        raise InputError(
            f"{source}, line {lines[wild][0]} has a value over the limit of {_LARGEST:g} mm or N."
            " Delete the row if the instrument was out of range."
        )


def _sign(values: np.ndarray) -> float:
    return float(np.sign(values[np.abs(values).argmax()]))


def _deflection(
    travel: Reading,
    position: np.ndarray,
    force: np.ndarray,
    zero: float | str | None,
    notes: list[str],
) -> np.ndarray:
    direction = _sign(position)
    if zero is not None:
        touch = length_option("--zero", zero)
        position = position - touch
        # The way to the spring may be longer than its stroke, so the force tells which is which.
        direction = float(np.sign(position[force.argmax()])) or _sign(position)
        notes.append(f"Deflection counts from the reading {touch:g} mm.")
    deflection = direction * position + 0.0
    place = f"{travel.column.source}, {travel.column}"
    advice = "Give the reading at first touch (for heights, the free height) with --zero."
    # A spring may soften as it is pressed, but it cannot start from a large force.
    start, end = force[deflection.argmin()], force[deflection.argmax()]
    from_zero = deflection.min() < TURN * deflection.max()
    backwards = start > end and start > force.max() / 2
    if zero is None and travel.is_height:
        raise InputError(f"{place} holds heights, not deflections. {advice}")
    if backwards and travel.is_height and direction > 0:
        raise InputError(
            f"{place} has heights under load that are above --zero ({touch:g} mm). Give the free"
            ' height, with its unit if that is not mm: --zero "0.2 in".'
        )
    if backwards and (from_zero or (zero is None and end < start / 2)):
        raise InputError(f"{place} has its largest force at its smallest reading. {advice}")
    if zero is None and direction < 0:
        notes.append("Deflection is negative in the file, and taken as compression.")
    return deflection
