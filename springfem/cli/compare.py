import sys
from pathlib import Path
from typing import Annotated

import typer

from springfem.cli import shared
from springfem.cli.shared import option
from springfem.core.files import require_folder

Text = str | None
_COLUMN = "The column, by name or by number from 1."
_FIT = "Calibrate a key such as thickness, modulus, friction or offset. Repeatable."
_SPECIMEN = "Which of the file's specimens, counted from 1."
_ENCODING = "A text file's encoding, as cp1250 or shift_jis."
_ZERO = "The reading at first touch, where the file holds heights or positions."


def compare(
    case: shared.CaseFile,
    measured: Annotated[Path, typer.Argument(metavar="MEASURED", help="A CSV, TSV or XLSX file.")],
    fit: Annotated[list[str] | None, option("KEY", _FIT)] = None,
    up_to: Annotated[Text, option("LENGTH", "Leave out larger deflections.")] = None,
    deflection_column: Annotated[Text, option("NAME", _COLUMN)] = None,
    force_column: Annotated[Text, option("NAME", _COLUMN)] = None,
    deflection_unit: Annotated[Text, option("UNIT", "As mm or in.")] = None,
    force_unit: Annotated[Text, option("UNIT", "As N, kN or lbf.")] = None,
    zero: Annotated[Text, option("LENGTH", _ZERO)] = None,
    sheet: Annotated[Text, option("NAME", "A workbook's sheet, or its number.")] = None,
    decimal: Annotated[Text, option("point|comma", "The decimal mark.")] = None,
    specimen: Annotated[int | None, option("N", _SPECIMEN)] = None,
    encoding: Annotated[Text, option("NAME", _ENCODING)] = None,
    out: shared.Out = None,
    as_json: shared.Json = False,
    settings: shared.Settings = None,
    units: shared.Display = shared.Units.mm,
) -> None:
    """Both models against a measured curve, and their calibration."""
    from springfem.comparison.measured import read_measured

    tables = shared.read_tables(case, settings)
    if out:
        require_folder(out)
    curve = read_measured(
        measured,
        deflection_column=deflection_column,
        force_column=force_column,
        deflection_unit=deflection_unit,
        force_unit=force_unit,
        zero=zero,
        sheet=sheet,
        decimal=decimal,
        specimen=specimen,
        encoding=encoding,
    )
    from springfem.comparison import run, summary

    loaded = run.case_of_test(tables, case, curve)
    with shared.progress_line() as progress:
        comparison = run.compare(loaded, curve, fit=fit or (), up_to=up_to, progress=progress)
    if as_json:
        shared.print_json(comparison.to_dict())
    else:
        print(summary.as_text(comparison, units.value))
    if out:
        comparison.save(out, units=units.value)
        print(f"Report: {out / 'report.html'}", file=sys.stderr if as_json else sys.stdout)
    raise typer.Exit(int(comparison.status != "ok"))
