"""A result for the terminal: the overview on the first screen, and the details under it."""

from springfem.core.amounts import System
from springfem.core.errors import printable
from springfem.report import overview, summary
from springfem.report.summary import paragraphs, text_table
from springfem.results import ResultData


def as_text(result: ResultData, system: System) -> str:
    checks, scatter = summary.check_rows(result, system), summary.scatter_rows(result, system)
    _, word, reason = overview.verdict(result, system)
    about = paragraphs([overview.description(result.case, system)])
    remarks = summary.check_remarks(result, system) + summary.scatter_lines(result)
    points = text_table(overview.point_rows(result, system))
    parts = [
        f"{printable(summary.heading(result, system))}\n{about}",
        paragraphs([f"{word}: {reason}"]),
        f"{points}\n{paragraphs([overview.point_note(result, system)])}",
        paragraphs(result.warnings, "Warning: ", system),
        result.notes and "Assumed:\n" + paragraphs(result.notes, "- ", system),
        checks and text_table([row[:4] for row in checks]),
        text_table(summary.comparison_rows(result, system)),
        text_table(summary.curve_rows(result, system, most=5)),
        scatter and text_table(scatter),
        paragraphs([*remarks, *summary.mesh_lines(result, system)], system=system),
    ]
    return "\n\n".join(part for part in parts if part)


def one_line(result: ResultData) -> str:
    curve = overview.governing(result)
    by = "the formula" if curve is result.formula else "finite elements"
    force, at = curve.spring_force[curve.reversal], curve.deflection.max()
    if result.case.family.has_own_stroke:  # it does not work at the end of its curve
        _, at, force, *_ = overview.working_points(result)[0]
    return (
        f"<Result {result.case.heading[:40]!r}: {summary.figure(force)} N at {at:.4g} mm by {by}, "
        f"{overview.verdict(result, 'mm').word}>"
    )
