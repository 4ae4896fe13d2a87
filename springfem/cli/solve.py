import sys

from springfem.cli import shared
from springfem.core.files import require_folder


def solve(
    case: shared.CaseFile,
    out: shared.Out = None,
    as_json: shared.Json = False,
    settings: shared.Settings = None,
    units: shared.Display = shared.Units.mm,
) -> None:
    """Finite elements with their error estimate, beside the formula."""
    with shared.loading():
        from springfem import analysis

        loaded = shared.load_case(case, settings)
    if out:
        require_folder(out)
    with shared.progress_line() as progress:
        with shared.loading():
            from springfem.simulation import solution  # noqa: F401
        result = analysis.solve(loaded, progress=progress)
    shared.print_result(result, as_json, units)
    if out:
        with shared.progress_line() as progress:
            progress("Writing the report")
            result.save(out, units=units.value)
        print(f"Report: {out / 'report.html'}", file=sys.stderr if as_json else sys.stdout)
    raise shared.exit_status(result)
