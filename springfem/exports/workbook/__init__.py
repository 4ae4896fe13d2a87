"""An Excel workbook: a live calculator for discs, and the results as values for other springs."""

import io

from springfem.analysis import solve
from springfem.analysis.result import Result
from springfem.core.amounts import System
from springfem.core.files import replacing
from springfem.exports.job import ExportJob
from springfem.exports.workbook.batch import write_batch
from springfem.exports.workbook.calculations import Calculations
from springfem.exports.workbook.charts import write_charts
from springfem.exports.workbook.checks import live_checks
from springfem.exports.workbook.database import write_database
from springfem.exports.workbook.fields import case_values
from springfem.exports.workbook.inputs import write_inputs
from springfem.exports.workbook.results import write_live_curves, write_results
from springfem.exports.workbook.sheet import Book, Sheet
from springfem.exports.workbook.sources import write_sources
from springfem.exports.workbook.values import write_case, write_curves, write_figures
from springfem.springs.duty import preload_deflection

_CALCULATOR = (
    *("Input", "Results", "Charts", "Batch", "Curves", "Calculations", "Database"),
    *("Finite elements", "Sources"),
)
_RECORD = ("Input", "Results", "Charts", "Curves", "Sources")


def write_workbook(job: ExportJob) -> list[str]:
    result = solve(job.case, progress=job.progress)
    standard = job.case.family.handbook and job.case.family.handbook.standard
    live, content = (
        bool(standard and standard.is_plain and not job.case.inputs.has_job),
        io.BytesIO(),
    )
    with Book(content, {"in_memory": True}) as book:
        sheets = {name: Sheet(book, name) for name in (_CALCULATOR if live else _RECORD)}
        (_calculator if live else _record)(sheets, result, job.units)
        write_sources(sheets["Sources"], job.case, live)
    with replacing(job.path) as scratch:
        scratch.write_bytes(content.getvalue())
    notes = [
        "A calculator with live formulas; the finite-element results beside them are values."
        if live
        else "Inputs, results and charts as values: only like discs, flattened at their edges, "
        "have live formulas, and not with a window, a housing or an impact."
    ]
    if result.status != "ok":
        notes.append(f"The solve is incomplete. {result.assessment.shortfall}")
    return notes


def _calculator(sheets: dict[str, Sheet], result: Result, units: System) -> None:
    case, top = result.case, result.answers.top
    assert result.fem is not None
    materials, sizes = write_database(sheets["Database"], case.material)
    reached = result.answers.reaches_load(result.fem)
    values = case_values(
        case, top, preload_deflection(case.family, result.fem if reached else None, top)
    )
    inputs = write_inputs(sheets["Input"], case.heading, values, units, materials, sizes)
    calc = Calculations(sheets["Calculations"], inputs)
    title = "Finite elements: values, for the inputs as exported"
    solved = write_figures(sheets["Finite elements"], result, "mm", title)
    write_results(sheets["Results"], calc, live_checks(calc, case.family), solved)
    write_charts(sheets["Charts"], write_live_curves(sheets["Curves"], calc, result.fem))
    write_batch(sheets["Batch"], inputs, materials, values)


def _record(sheets: dict[str, Sheet], result: Result, units: System) -> None:
    write_case(sheets["Input"], result.case, units)
    write_figures(sheets["Results"], result, units, "Results")
    write_charts(sheets["Charts"], write_curves(sheets["Curves"], result, units))
