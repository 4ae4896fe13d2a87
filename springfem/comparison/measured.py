"""A test machine's record as a curve in our convention: mm and N, positive in compression."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from springfem.comparison.columns import Reading, readings, require_shared_deflection
from springfem.comparison.origin import Origin, encoding_note, origin_of, rows_note
from springfem.comparison.strokes import TURN, unloading_points, with_plain_turns
from springfem.core.errors import InputError, bad_input, reason
from springfem.core.messages import Message, joined
from springfem.core.units import to_number
from springfem.inputs.tables import DataTable, read_table
from springfem.inputs.tables.quantities import DEFLECTION, FORCE

_LARGEST = 1e12  # mm or N: instruments write such numbers for "out of range"
# The smallest deflection as a fraction of the largest, less the force there as a fraction of the
# peak. A linear spring gives 0, a strongly progressive one up to about this, a position near 1.
_OFF_ZERO = 0.4


@dataclass(frozen=True, eq=False)
class MeasuredCurve:
    """The points of a compression test, in the order in which they were measured.

    `read_measured` makes one from a file. Make one yourself from arrays.

    Attributes
    ----------
    deflection : numpy.ndarray
        From first touch, in mm; positive in compression.
    force : numpy.ndarray
        In N; positive in compression.
    unloading : numpy.ndarray of bool
        True for the points on the way back.
    source : str
        The file's name, for headings and messages.
    notes : tuple of str
        How the file was read.
    warnings : tuple of str
        What was left out or is in doubt.
    origin : Origin or None
        The columns, units, lines, specimen, sheet and encoding that were taken from the file.

    Examples
    --------
    >>> import numpy as np
    >>> import springfem
    >>> curve = springfem.MeasuredCurve(
    ...     deflection=np.array([0.0, 0.3, 0.6, 0.3]),
    ...     force=np.array([0.0, 3100.0, 5900.0, 2900.0]),
    ...     unloading=np.array([False, False, False, True]),
    ... )
    >>> curve.force[curve.unloading].tolist()
    [2900.0]
    """

    deflection: np.ndarray
    force: np.ndarray
    unloading: np.ndarray
    source: str = "measured curve"
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    origin: Origin | None = None

    def __repr__(self) -> str:
        return f"<MeasuredCurve {self.source[-60:]!r}: {np.size(self.force):,} points>"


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
    specimen: int | None = None,
    encoding: str | None = None,
) -> MeasuredCurve:
    """Read a force curve from a test machine's export or a spreadsheet.

    The keywords are needed only for what the file leaves open.

    Parameters
    ----------
    path : str or path
        A CSV, TSV or XLSX file.
    deflection_column, force_column : str or int, optional
        The column's name, or its number in the file from 1.
    deflection_unit, force_unit : str, optional
        The unit of a column that states none, such as "in" or "kN".
    zero : float or str, optional
        The reading of the deflection column at first touch, for a file of heights or crosshead
        positions: in mm, or text with a unit such as "0.2 in".
    sheet : str or int, optional
        A workbook's sheet, by name or by number from 1.
    decimal : {"point", "comma"}, optional
        The decimal mark, where numbers such as 1,234 can be read in two ways.
    specimen : int, optional
        Which of several specimens to read, counted from 1 in the order of the file.
    encoding : str, optional
        The encoding of a text file, such as "cp1250" or "shift_jis".

    Returns
    -------
    MeasuredCurve
        In mm and N, positive in compression.

    Raises
    ------
    InputError
        If the file is unclear. The message names the cause, and the keyword by its flag.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import springfem
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "test.csv")
    ...     _ = file.write_text("Stroke;Load\\nmm;kN\\n0;0\\n-0,3;-3,1\\n-0,6;-5,9\\n")
    ...     curve = springfem.read_measured(file)
    >>> curve.deflection.tolist(), curve.force.tolist()
    ([0.0, 0.3, 0.6], [0.0, 3100.0, 5900.0])
    >>> curve.origin.force
    ColumnTaken(column=2, heading='Load [kN]', unit='kN')
    """
    if not isinstance(path, str | PathLike):
        raise InputError(
            f"Expected the name of a CSV, TSV or XLSX file, not a {type(path).__name__}."
        )
    table = read_table(
        Path(path),
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        specimen=specimen,
        whole_rows=specimen is None and force_column is not None,  # the column picks the specimen
    )
    warnings = list(table.notes)
    try:
        (travel,) = readings(table, DEFLECTION, deflection_column, deflection_unit, warnings)
        loads = readings(table, FORCE, force_column, force_unit, warnings)
    except InputError as error:
        if table.encoding_is_guess:
            raise InputError(joined([reason(error), encoding_note(table)])) from None
        raise
    return _curve(table, travel, loads, zero, warnings)


def _curve(
    table: DataTable,
    travel: Reading,
    loads: list[Reading],
    zero: float | str | None,
    warnings: list[str],
) -> MeasuredCurve:
    if any(load.column is travel.column for load in loads):
        raise InputError(
            f"{table.source}: {travel.column} cannot be both deflection and force."
            " Choose with --deflection-column and --force-column."
        )
    if len(loads) == 2:
        require_shared_deflection(table, loads)
    warnings += _gaps(table.lines, travel, loads)

    position = np.tile(travel.values, len(loads))
    force = np.concatenate([load.values for load in loads])
    whole = ~np.isnan(position) & ~np.isnan(force)
    position, force, lines = position[whole], force[whole], np.tile(table.lines, len(loads))[whole]
    _check_values(table.source, position, force, lines)

    origin = origin_of(table, travel, loads, np.unique(lines))
    notes = [f"Deflection is {travel.column}, in {travel.unit}."]
    notes += [f"Force is {load.column}, in {load.unit}." for load in loads]
    notes += [rows_note(origin, table.title), *table.passed_over]
    if table.encoding_is_guess:
        notes.append(encoding_note(table))
    if _sign(force) < 0:
        force = 0.0 - force
        notes.append("Force is negative in the file, and taken as compression.")
    deflection = _deflection(travel, position, force, zero, notes)
    if zero is None:
        warnings += _far_from_zero(travel, deflection, force)
    if len(loads) == 2:
        unloading = np.repeat([False, True], len(table.lines))[whole]
    else:
        deflection, force = with_plain_turns(deflection, force, notes)
        unloading = unloading_points(deflection, warnings)
    return MeasuredCurve(
        deflection, force, unloading, table.source, tuple(notes), tuple(warnings), origin
    )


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
        notes.append(Message("Deflection counts from the reading {touch_mm:g}.", touch_mm=touch))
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
        raise bad_input(
            "{place} has heights under load that are above --zero ({touch_mm:g}). Give the free"
            ' height, with its unit if that is not mm: --zero "0.2 in".',
            place=place,
            touch_mm=touch,
        )
    if backwards and (from_zero or (zero is None and end < start / 2)):
        raise InputError(f"{place} has its largest force at its smallest reading. {advice}")
    if zero is None and direction < 0:
        notes.append("Deflection is negative in the file, and taken as compression.")
    return deflection


def _far_from_zero(travel: Reading, deflection: np.ndarray, force: np.ndarray) -> list[str]:
    least = deflection.argmin()
    start = deflection[least] / deflection.max()
    if start - max(force[least] / force.max(), 0) < _OFF_ZERO:
        return []
    warning = Message(
        "The deflection in {column} starts at {start_mm:g}, with a force of only {force_N:g}. If"
        " these are crosshead positions, give the reading at first touch with --zero (in Python,"
        " zero=).",
        column=str(travel.column),
        start_mm=deflection[least],
        force_N=force[least],
    )
    return [warning]
