"""A result for the terminal: the overview on the first screen, and the details under it."""

from springfem.core.amounts import System, figure
from springfem.core.errors import printable
from springfem.core.messages import Reader
from springfem.report import overview, summary
from springfem.report.summary import paragraphs, text_table
from springfem.results import ResultData


def as_text(result: ResultData, system: System) -> str:
    assessment, scatter = result.assessment, summary.scatter_rows(result, system)
    checks, reason = (
        summary.check_rows(result, Reader(system)),
        overview.verdict_reason(assessment, system),
    )
    about = paragraphs([overview.description(result.case, system)])
    remarks = summary.check_remarks(result, system) + summary.scatter_lines(result)
    points = text_table(overview.point_rows(result, system))
    parts = [
        f"{printable(summary.heading(result, system))}\n{about}",
        paragraphs([reason], f"{assessment.verdict}: ", system),
        f"{points}\n{paragraphs([overview.point_note(result, system)])}",
        paragraphs(assessment.warnings, "Warning: ", system),
        assessment.notes and "Assumed:\n" + paragraphs(assessment.notes, "- ", system),
        checks and text_table([row[:4] for row in checks]),
        text_table(summary.comparison_rows(result, system)),
        text_table(summary.curve_rows(result, system, most=5)),
        scatter and text_table(scatter),
        paragraphs([*remarks, *summary.mesh_lines(result, system)], system=system),
    ]
    return "\n\n".join(part for part in parts if part)


def one_line(result: ResultData) -> str:
    assessment = result.assessment
    by = "the formula" if assessment.by_formula else "finite elements"
    point = next((each for each in assessment.points if each.is_main), assessment.points[-1])
    return (
        f"<Result {result.case.heading[:40]!r}: {figure(point.force)} N at {point.deflection:.4g} "
        f"mm by {by}, {assessment.verdict}>"
    )
